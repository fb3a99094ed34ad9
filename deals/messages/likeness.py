"""Which logged deals a reported one may be."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Q

from assessor.engine.doubts import is_differential
from assessor.engine.inputs import Flag, Kind, Terms
from assessor.engine.methodology import Methodology
from assessor.markets.models import Market
from deals.log.models import Input
from deals.messages.models import Citation
from deals.sources.models import Source

NEAR = timedelta(hours=2)  # two reports further apart than this are not taken for one deal without asking


@dataclass(frozen=True)
class Like:
    row: Input
    is_certain: bool


def deals_like(
    market: Market, rules: Methodology, terms: Terms, parties: dict[str, str], source: Source | None
) -> list[Like]:
    """The nearest in time first. The whole day is searched, since a recap comes hours after its deals."""
    when = Q(trade_date=terms.time.astimezone(rules.tz).date()) | Q(time__range=(terms.time - NEAR, terms.time + NEAR))
    found = []
    alike = Input.objects.current().filter(when, market=market, kind=Kind.DEAL.value, price=terms.price)
    for row in alike.select_related("buyer", "seller", "source"):
        logged = row.terms
        pairs = [(parties.get(side), getattr(row, side)) for side in ("buyer", "seller")]
        agreed = [name == party.name for name, party in pairs if name and party]
        has_both = len(agreed) == len(pairs)
        is_other_size = _unit(rules, logged) == _unit(rules, terms) and terms.volume not in (None, logged.volume)
        if (
            Flag.VOID in logged.flags
            or logged.price != terms.price
            or is_differential(rules, logged) != is_differential(rules, terms)
            or (logged.period and terms.period and logged.period != terms.period)
            or not all(agreed)
            or (is_other_size and not has_both)
        ):
            continue
        is_certain = (
            has_both
            and abs(row.time - terms.time) <= NEAR
            and source not in (None, row.source)
            and terms.flags <= logged.flags
            and _particulars(rules, terms) == _particulars(rules, logged)
            and not Citation.objects.filter(input=row.key, message__closure__source=source).exists()
        )
        found.append(Like(row, is_certain))
    return sorted(found, key=lambda it: (not it.is_certain, abs(it.row.time - terms.time), it.row.key))


def _unit(rules: Methodology, terms: Terms) -> str:
    return terms.unit or rules.volume_unit


def _particulars(rules: Methodology, terms: Terms) -> tuple[object, ...]:
    period = terms.period or (None if terms.delivery_start else rules.period_codes[0])
    return period, terms.delivery_start, terms.delivery_end, terms.against, terms.volume, _unit(rules, terms)
