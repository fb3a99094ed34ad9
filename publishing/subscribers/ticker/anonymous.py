"""Deals and quotes as subscribers may see them one by one. Only the fields here ever leave the desk."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from assessor.engine.almanac import Almanac
from assessor.engine.inputs import Flag, Kind, Pricing
from assessor.engine.results import Fate
from assessor.engine.terms import is_part_floating
from assessor.markets.models import Dependency, Market
from assessor.markets.rulebook import MarketDay, Rulebook
from publishing.assessments.evidence import Working
from publishing.assessments.views.labels import labels_of
from publishing.releases.withholding.rules import blends_inputs, secrets_in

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
    return {
        working.evidence.day: list(_shown(working, secrets))
        for working, secrets in zip(workings, secrets_in(workings), strict=True)
    }


def _closed_periods(working: Working, secrets: set[str]) -> set[str]:
    """Those in which the open inputs, taken from a published mean, would leave a secret one."""
    treatments = working.outcome.treatments
    periods = {each.period for each in treatments if each.input in secrets and each.fate is not Fate.EXCLUDED}
    if not periods or blends_inputs(working.evidence.methodology.rules):
        return periods
    day = working.evidence.day
    readers = list(Market.objects.filter(pk__in=Dependency.objects.filter(reads=day.market.code).values("market")))
    rulebook = Rulebook(readers)
    theirs = filter(None, (rulebook.rules_on(market, day.date) for market in readers))
    return periods if any(day.market.code in each.log_markets and blends_inputs(each) for each in theirs) else set()


def _shown(working: Working, secrets: set[str]) -> Iterator[Reported]:
    day, rules = working.evidence.day, working.evidence.methodology.rules
    closed = _closed_periods(working, secrets)
    labels = labels_of(rules, day.date, Almanac.recorded(working.outcome.consulted, otherwise=Rulebook([]).almanac))
    for treatment in working.outcome.treatments:
        row = working.standings[treatment.input].input
        terms = row.terms
        if treatment.fate is Fate.EXCLUDED or treatment.input in secrets or treatment.period in closed:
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
