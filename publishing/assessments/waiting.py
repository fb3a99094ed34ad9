"""What a proposal without a price is waiting for."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from assessor.engine.facts import CLOSE
from assessor.markets.locks import code_of
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay, written
from publishing.assessments.book import VISIBLE
from publishing.assessments.evidence import Working
from publishing.assessments.versions import assessments_of


@dataclass(frozen=True)
class Wait:
    symbol: str
    date: date
    upstream: MarketDay | None  # none: a reference price, or a market that this desk does not assess
    until: str

    def __str__(self) -> str:
        return f"{self.symbol} for {written(self.date)} to be {self.until}"


def waits(workings: Iterable[Working]) -> Mapping[MarketDay, list[Wait]]:
    return waits_for({working.evidence.day: working.missing for working in workings})


def waits_for(missing: Mapping[MarketDay, Sequence[tuple[str, date]]]) -> Mapping[MarketDay, list[Wait]]:
    """A missing price is waited for until its own day has been signed without it."""
    codes = {code_of(symbol) for wanted in missing.values() for symbol, _ in wanted}
    markets = Market.objects.in_bulk(codes, field_name="code")

    def upstream(day: MarketDay, symbol: str, on: date) -> MarketDay | None:
        market = markets.get(code_of(symbol))
        return MarketDay(market, on, day.edition if on == day.date else CLOSE) if market else None

    sought = {(day, symbol, on): upstream(day, symbol, on) for day, wanted in missing.items() for symbol, on in wanted}
    assessments = assessments_of(filter(None, sought.values()))
    found: dict[MarketDay, list[Wait]] = {day: [] for day in missing}
    for (day, symbol, on), source in sought.items():
        if source is None:
            found[day].append(Wait(symbol, on, None, "keyed in"))
            continue
        if source.market == day.market:  # its own past: with nothing to carry, there is nothing to wait for
            continue
        together = on == day.date and source.market.report_id == day.market.report_id
        assessment = assessments.get(source)
        if not (assessment and (assessment.is_released or (together and assessment.status in VISIBLE))):
            found[day].append(Wait(symbol, on, source, "submitted" if together else "released"))
    return found
