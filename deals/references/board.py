"""One day's reference prices, as the page for keying them in lists them."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from assessor.engine.errors import EngineError
from assessor.markets.access import Right, markets_for
from assessor.markets.locks import code_of
from assessor.markets.rulebook import Rulebook
from assessor.people.models import User
from deals.references.models import ReferencePrice, Series
from deals.references.queries import in_force, latest_before
from deals.references.series import known_series


@dataclass(frozen=True)
class Line:
    series: Series
    price: ReferencePrice | None
    previous: ReferencePrice | None
    is_missing: bool  # no value, on a day when its calendar is open

    @property
    def before(self) -> Decimal | None:
        return self.previous.mean if self.previous else None

    @property
    def change(self) -> Decimal | None:
        value = self.price.mean if self.price else None
        return None if value is None or self.before is None else value - self.before


def board(user: User, day: date, *, first: str = "", also: Collection[str] = ()) -> list[Line]:
    """The series that the user's markets read, and `also` these. Missing ones lead, after the one asked for `first`."""
    known = known_series()
    markets = markets_for(user, Right.DESK).filter(dependencies__reads__in=set(map(code_of, known))).distinct()
    rulebook = Rulebook(markets)
    read = {symbol for market in markets if (rules := rulebook.rules_on(market, day)) for symbol in rules.reads()}
    symbols = [symbol for symbol in known if symbol in read or symbol in (first, *also)]
    found = in_force().filter(series__symbol__in=symbols, date=day).select_related("by", "made_final")
    prices, previous = {price.series.symbol: price for price in found}, latest_before(symbols, day)
    lines = [
        Line(
            known[each],
            prices.get(each),
            previous.get(each),
            each not in prices and _is_due(known[each], day, rulebook),
        )
        for each in symbols
    ]
    return sorted(lines, key=lambda line: (line.series.symbol != first, not line.is_missing))


def _is_due(series: Series, day: date, rulebook: Rulebook) -> bool:
    try:
        return rulebook.almanac.is_open(series.calendar, day)
    except EngineError:  # a year that the calendar does not cover
        return True
