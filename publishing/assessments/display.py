"""A working laid out for people: what `assessments/working.html` and its parts show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property

from assessor.engine import hours
from assessor.engine.inputs import Kind
from assessor.engine.methodology import Methodology
from assessor.engine.results import Fate, Result, Treatment
from assessor.markets.rulebook import Rulebook
from assessor.web.charts import Frame, Mark, Tick
from deals.log.models import Input
from deals.log.standing import Standing
from publishing.assessments.evidence import Working
from publishing.assessments.models import Adjustment
from publishing.assessments.moves import Move, moves
from publishing.assessments.proposals import Late

SHAPES = {Kind.BID: "up", Kind.OFFER: "down"}


@dataclass(frozen=True)
class PriceLine:
    result: Result
    is_notional: bool
    move: Move | None
    adjustment: Adjustment | None


@dataclass(frozen=True)
class InputLine:
    standing: Standing
    treatment: Treatment
    is_late: bool = False

    @property
    def row(self) -> Input:
        return self.standing.input


class Shown:
    """`known_moves` spares the queries where many workings are shown together."""

    def __init__(
        self,
        working: Working,
        late: Sequence[Late] = (),
        known_moves: Mapping[tuple[str, date], Move | None] | None = None,
    ) -> None:
        self.working, self._late, self._moves = working, late, known_moves
        self.day, self.rules = working.evidence.day, working.evidence.methodology.rules

    @cached_property
    def prices(self) -> list[PriceLine]:
        changes = moves([self.working]) if self._moves is None else self._moves
        adjustments = {each.period: each for each in self.working.evidence.adjustments}
        return [
            PriceLine(
                result, row.is_notional, changes.get((result.symbol, result.date)), adjustments.get(result.period)
            )
            for result, row in zip(self.working.outcome.results, self.working.results, strict=True)
        ]

    @cached_property
    def inputs(self) -> list[InputLine]:
        """Newest first."""
        lines = [InputLine(self.working.standings[each.input], each) for each in self.working.outcome.treatments]
        lines += [InputLine(each.standing, each.treatment, is_late=True) for each in self._late]
        return sorted(lines, key=lambda line: (line.row.time, line.row.key), reverse=True)

    @cached_property
    def exclusions(self) -> list[InputLine]:
        return [line for line in reversed(self.inputs) if line.treatment.fate is Fate.EXCLUDED and not line.is_late]

    @property
    def has_periods(self) -> bool:
        return len(self.rules.period_codes) > 1

    @property
    def has_last(self) -> bool:
        return any(line.result.last is not None for line in self.prices)

    @property
    def has_weighted_average(self) -> bool:
        return any(line.result.weighted_average is not None for line in self.prices)

    @cached_property
    def spans_days(self) -> bool:
        return any(line.row.trade_date != self.day.date for line in self.inputs)

    @cached_property
    def charts(self) -> list[tuple[Result, Frame]]:
        """For each period with inputs, those inputs against its range, in the way the market is quoted."""
        almanac = Rulebook([]).almanac
        window = hours.window(self.rules, self.day.date, almanac, edition=self.day.edition)
        placed = [line for line in self.inputs if line.treatment.value is not None]
        by_period = (
            (result, [line for line in placed if line.treatment.period == result.period])
            for result in self.working.outcome.results
        )
        return [(result, _chart(result, lines, self.rules, window)) for result, lines in by_period if lines]


def quoted_range(result: Result) -> tuple[Decimal, Decimal] | None:
    if result.differential_low is not None and result.differential_high is not None:
        return result.differential_low, result.differential_high
    return None if result.low is None or result.high is None else (result.low, result.high)


def _chart(result: Result, lines: Sequence[InputLine], rules: Methodology, window: hours.Window) -> Frame:
    points = [(line, line.treatment.value) for line in lines if line.treatment.value is not None]
    band = quoted_range(result)
    moments = [window.opens, window.closes, *(line.row.time for line in lines)]
    first, last = min(moments), max(moments)
    prices = [*(value for _, value in points), *(band or ())]
    frame = Frame(prices, first.timestamp(), last.timestamp(), width=460, height=190)
    if band:
        frame.draw_range([(each.timestamp(), band[0], (band[0] + band[1]) / 2, band[1]) for each in (first, last)])
    frame.times = [Tick(frame.x(each.timestamp()), label) for each, label in _round_times(first, last, rules)]
    for line, value in points:
        row, fate = line.row, line.treatment.fate
        title = f"{row.kind} at {value:f}, {row.time.astimezone(rules.tz):%H:%M}: {fate}"
        frame.marks.append(
            Mark(frame.x(row.time.timestamp()), frame.y(value), title, fate, SHAPES.get(Kind(row.kind), "circle"))
        )
    return frame


def _round_times(first: datetime, last: datetime, rules: Methodology) -> list[tuple[datetime, str]]:
    steps = [timedelta(minutes=each) for each in (10, 30, 60, 120, 240, 360)]
    step = next((each for each in steps if last - first <= each * 6), timedelta(days=(last - first).days // 5 + 1))
    midnight = first.astimezone(rules.tz).replace(hour=0, minute=0, second=0, microsecond=0)
    times = (midnight + step * place for place in range((last - midnight) // step + 1))
    return [
        (each, f"{each.day} {each:%b}" if step.days else f"{each:%H:%M}") for each in times if first <= each <= last
    ]
