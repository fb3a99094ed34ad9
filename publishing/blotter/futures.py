"""What differentials are over, as nearly as is known. An outright implied from it is shown, and never stored."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property

from assessor.engine.almanac import Almanac
from assessor.engine.labels import futures_label
from assessor.engine.rolls import futures_month
from assessor.markets.rulebook import MarketDay
from deals.references import queries as references
from publishing.assessments.summary import Line, Summary
from publishing.subscribers.models import Tick

_TICK_SERVES = timedelta(days=5)  # a day that is left open over a long weekend
_DEEPEST = 4  # a regrade over a grade over futures, and some to spare


@dataclass(frozen=True, slots=True)
class Quote:
    symbol: str
    label: str
    value: Decimal | None = None
    ticked_at: datetime | None = None
    settled_on: date | None = None


class Futures:
    def __init__(self, summaries: Mapping[MarketDay, Summary], almanac: Almanac) -> None:
        self._almanac = almanac
        self._lines = {(line.symbol, day.date, day.edition): line for day, it in summaries.items() for line in it.lines}
        self._quotes: dict[tuple[str, date], Quote] = {}

    @property
    def quotes(self) -> list[Quote]:
        """Those that were asked for, and are futures or have a value."""
        return [each for _, each in sorted(self._quotes.items()) if each.value is not None or each.label != each.symbol]

    def label(self, line: Line, day: MarketDay) -> str:
        is_a_row = (line.reference, day.date, day.edition) in self._lines
        return line.reference.partition(".")[0] if is_a_row else self._quote(line.reference, day).label

    def implied(self, line: Line, day: MarketDay, depth: int = 0) -> Decimal | None:
        if line.outright is not None or not line.reference or line.middle is None or depth > _DEEPEST:
            return line.outright
        over = self._lines.get((line.reference, day.date, day.edition))
        base = self.implied(over, day, depth + 1) if over else self._quote(line.reference, day).value
        return None if base is None else base + line.middle

    def _quote(self, symbol: str, day: MarketDay) -> Quote:
        if (symbol, day.date) not in self._quotes:
            self._quotes[symbol, day.date] = self._best_known(symbol, day)
        return self._quotes[symbol, day.date]

    def _best_known(self, symbol: str, day: MarketDay) -> Quote:
        label, traded = futures_label(symbol, day.date, self._almanac), symbol.replace("-MIDDAY", "")
        if settled := references.keyed_on([symbol], day.date).get(symbol):
            return Quote(symbol, label, settled.price.mean, settled_on=day.date)
        month = futures_month(traded, day.date, self._almanac)
        if tick := self._ticks.get(traded):
            ticked_on = tick.at.astimezone(day.market.report.tz).date()
            is_fresh = day.date <= ticked_on <= day.date + _TICK_SERVES
            if is_fresh and futures_month(traded, ticked_on, self._almanac) == month:
                return Quote(symbol, label, tick.value, ticked_at=tick.at)
        # After an expiry, the contract's last settlement is under the next month's symbol.
        family, _, place = traded.partition(".M")
        candidates = [traded, f"{family}.M{int(place) + 1}"] if month else [traded]
        for name, earlier in references.latest_before(candidates, day.date).items():
            if futures_month(name, earlier.date, self._almanac) == month:
                return Quote(symbol, label, earlier.mean, settled_on=earlier.date)
        return Quote(symbol, label)

    @cached_property
    def _ticks(self) -> dict[str, Tick]:
        return {tick.series.symbol: tick for tick in Tick.objects.select_related("series")}
