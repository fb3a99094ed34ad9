"""Deals and quotes as subscribers may see them one by one. Only the fields here ever leave the desk."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from assessor.engine.almanac import Almanac
from assessor.engine.inputs import Flag, Kind, Pricing
from assessor.engine.results import Fate
from assessor.engine.terms import is_part_floating
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay, Rulebook
from deals.log.models import Input
from deals.sources.models import Source
from publishing.assessments.evidence import Working
from publishing.assessments.views.labels import labels_of

# A methodology may switch a screening rule off, and these stay hidden all the same.
_NEVER_SHOWN = {Flag.CONFIDENTIAL, Flag.NOT_FOR_PUBLICATION, Flag.UNCONFIRMED, Flag.HELD, Flag.VOID}


@dataclass(frozen=True, kw_only=True)
class Reported:
    """As it is kept, under its market's day."""

    period: str
    kind: str
    time: datetime
    until: datetime | None
    price: Decimal
    unit: str
    over: str  # the symbol that the price is a differential to
    volume: Decimal | None
    volume_unit: str
    delivery: str = ""  # the period in the trade's words

    @property
    def quoted(self) -> str:
        return f"{self.unit} over {self.over}" if self.over else self.unit


@dataclass(frozen=True, kw_only=True)
class Anonymous(Reported):
    market: Market


def anonymous(workings: Sequence[Working]) -> list[Anonymous]:
    return [Anonymous(market=day.market, **vars(each)) for day, own in reported(workings).items() for each in own]


def reported(workings: Sequence[Working]) -> dict[MarketDay, list[Reported]]:
    """What counted, in time order within each. An input or source that has become confidential since is hidden too."""
    rows = [standing.input for working in workings for standing in working.evidence.inputs]
    confidential = set(Source.objects.filter(confidential=True).values_list("pk", flat=True))
    secret = [Flag.CONFIDENTIAL, Flag.NOT_FOR_PUBLICATION]
    flagged = Input.objects.filter(first__in={row.key for row in rows}, flags__overlap=secret)
    hidden = set(flagged.values_list("first", flat=True))
    hidden |= {row.key for row in rows if row.source_id in confidential or not set(secret).isdisjoint(row.flags)}
    return {working.evidence.day: list(_shown(working, hidden)) for working in workings}


def _shown(working: Working, hidden: set[int]) -> Iterator[Reported]:
    day, rules = working.evidence.day, working.evidence.methodology.rules
    secrets = [each.input for each in working.evidence.inputs if each.input.key in hidden or each.source_confidential]
    # Another source's report of the same trade would give a secret away, whatever screening made of the two.
    secret_trades = {_trade(row) for row in secrets if row.buyer_id and row.seller_id}
    labels = labels_of(rules, day.date, Almanac.recorded(working.outcome.consulted, otherwise=Rulebook([]).almanac))
    for treatment in working.outcome.treatments:
        row = working.standings[treatment.input].input
        terms = row.terms
        if treatment.fate is Fate.EXCLUDED or row in secrets or _trade(row) in secret_trades:
            continue
        if terms.flags & _NEVER_SHOWN or (row.market_id, row.day) != (day.market.pk, day.date):
            continue
        if terms.kind is Kind.INDICATION or terms.spread_period or is_part_floating(terms):  # not a plain price
            continue
        is_differential = (terms.pricing or rules.quoted) is Pricing.DIFFERENTIAL
        yield Reported(
            period=treatment.period,
            delivery=labels.get(treatment.period, ""),
            kind=terms.kind,
            time=terms.time,
            until=terms.until,
            price=terms.price,
            unit=rules.unit,
            over=(terms.against or rules.reference(treatment.period)) if is_differential else "",
            volume=terms.volume,
            volume_unit=terms.unit or rules.volume_unit,
        )


def _trade(row: Input) -> tuple[object, ...]:
    return row.kind, row.buyer_id, row.seller_id, row.price
