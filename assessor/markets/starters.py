"""Templates for a new market: the least that each method needs, to be filled in."""

from typing import Any

from assessor.engine.methodology import Methodology
from assessor.markets import catalogue
from assessor.markets.access import Right, markets_for
from assessor.markets.models import Report
from assessor.markets.rulebook import Rulebook
from assessor.people.models import User
from assessor.refusals import Invalid

Keys = dict[str, Any]

_TRADED = {"volume_unit": "bbl", "hours": {"opens": "09:00:00", "closes": "17:00:00"}}
_DERIVED = {"hours": {"closes": "17:00:00"}}
_MONTHS = [{"kind": "month", "code": f"M{ahead + 1}", "ahead": ahead} for ahead in range(3)]

TEMPLATES: dict[str, tuple[str, Keys]] = {
    "range": ("Low and high of the day's deals", _TRADED),
    "weighted": ("Volume-weighted average of deals", _TRADED),
    "window": ("Mean of the deals in a short window", _TRADED),
    "time-weighted": ("Mean of a mark for every minute", _TRADED),
    "close": ("The last deal, or a firm quote past it", _TRADED),
    "thin-range": ("A range for a market that seldom trades", _TRADED),
    "curve": ("Forward months from brokers' marks", _TRADED | {"periods": _MONTHS}),
    "formula": ("Arithmetic over other prices", _DERIVED),
    "average": ("Another price, averaged over time", _DERIVED),
    "voyage": ("Freight from a ship's daily earnings", _DERIVED),
}


def from_template(method: str, report: Report) -> Keys:
    place = {"unit": "$/bbl", "zone": report.zone, "calendar": report.calendar}
    return {**place, "method": {"name": method}, **TEMPLATES[method][1]}


def original(code: str, user: User) -> Methodology:
    """The newest rules of a market that is to be copied: the desk's own, else the catalogue's."""
    market = markets_for(user, Right.RULES).filter(code=code).first()
    if market and (versions := Rulebook([market]).versions(market)):
        return versions[0].rules
    try:
        return catalogue.market(code).versions[-1][1]
    except KeyError:
        raise Invalid(copy=f'Neither the desk nor the catalogue has a market "{code}".') from None
