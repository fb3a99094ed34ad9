"""Dated facts that an assessment depends on: open days, pipeline cycles and moved rolls.

Every answer passes through `_ask` as text, so that an assessment can keep the answers it was given and a replay can
do without the holiday library and the desk's later edits.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, time, timedelta

from assessor.engine.calendars import CALENDARS, is_business_day
from assessor.engine.errors import EngineError

__all__ = ["CALENDARS", "Almanac", "Closure", "Cycle", "MovedRoll", "NotingAlmanac"]

_OPEN, _CLOSED, _NONE = "open", "closed", "none"

# A cycle that trades for longer than this is not the next one: the schedule has a hole before it.
_CYCLE_REACH = timedelta(days=15)


@dataclass(frozen=True, slots=True)
class Closure:
    calendar: str
    date: date
    closes: time | None = None  # an early close, in each market's own zone; None is closed all day


@dataclass(frozen=True, slots=True)
class Cycle:
    schedule: str
    name: str
    start: date
    end: date
    last_trading_day: date


@dataclass(frozen=True, slots=True)
class MovedRoll:
    market: str
    usual: date  # the first day on which the new periods would have been assessed
    moved_to: date


class Almanac:
    def __init__(
        self, closures: Iterable[Closure] = (), cycles: Iterable[Cycle] = (), rolls: Iterable[MovedRoll] = ()
    ) -> None:
        latest_first = sorted(closures, key=lambda closure: closure.closes or time.min, reverse=True)
        self._closures = {(closure.calendar, closure.date): closure for closure in latest_first}
        self._cycles = sorted(cycles, key=lambda cycle: (cycle.last_trading_day, cycle.start, cycle.name))
        self._rolls = sorted(rolls, key=lambda roll: (roll.usual, roll.moved_to))

    @staticmethod
    def recorded(consulted: Mapping[str, str], *, otherwise: "Almanac | None" = None) -> "Almanac":
        """An almanac that repeats an outcome's answers. A correction may need new ones, which `otherwise` gives."""
        return _RecordedAlmanac(consulted, otherwise)

    def is_open(self, calendar: str, day: date) -> bool:
        return self._state(calendar, day) != _CLOSED

    def early_close(self, calendar: str, day: date) -> time | None:
        state = self._state(calendar, day)
        return None if state in (_OPEN, _CLOSED) else time.fromisoformat(state)

    def next_open(self, calendar: str, day: date) -> date:
        return self.shift(calendar, day, 1)

    def previous_open(self, calendar: str, day: date) -> date:
        return self.shift(calendar, day, -1)

    def shift(self, calendar: str, day: date, open_days: int) -> date:
        """The day that many open days later, or earlier if negative."""
        step = timedelta(days=1 if open_days > 0 else -1)
        for _ in range(abs(open_days)):
            day += step
            while not self.is_open(calendar, day):
                day += step
        return day

    def trading_cycle(self, schedule: str, day: date) -> Cycle | None:
        """The earliest cycle on record that still trades on this day."""
        answer = self._ask(f"cycle {schedule} {day}", lambda facts: facts._find_cycle(schedule, day))
        if answer == _NONE:
            return None
        *days, name = answer.split(" ", 3)
        return Cycle(schedule, name, *map(date.fromisoformat, days))

    def moved_roll(self, market: str, day: date) -> MovedRoll | None:
        """The move, if any, that puts this day on the other side of a roll."""
        answer = self._ask(f"roll {market} {day}", lambda facts: facts._find_roll(market, day))
        return None if answer == _NONE else MovedRoll(market, *map(date.fromisoformat, answer.split()))

    def _state(self, calendar: str, day: date) -> str:
        return self._ask(f"calendar {calendar} {day}", lambda facts: facts._find_state(calendar, day))

    def _ask(self, question: str, find: "_Find") -> str:
        return find(self)

    def _find_state(self, calendar: str, day: date) -> str:
        if not is_business_day(calendar, day):
            return _CLOSED
        closure = self._closures.get((calendar, day))
        if closure is None:
            return _OPEN
        return _CLOSED if closure.closes is None else closure.closes.isoformat()

    def _find_cycle(self, schedule: str, day: date) -> str:
        for cycle in self._cycles:
            if cycle.schedule == schedule and day <= cycle.last_trading_day <= day + _CYCLE_REACH:
                return f"{cycle.start} {cycle.end} {cycle.last_trading_day} {cycle.name}"
        return _NONE

    def _find_roll(self, market: str, day: date) -> str:
        for roll in self._rolls:
            if roll.market == market and min(roll.usual, roll.moved_to) <= day < max(roll.usual, roll.moved_to):
                return f"{roll.usual} {roll.moved_to}"
        return _NONE


_Find = Callable[[Almanac], str]


class NotingAlmanac(Almanac):
    """Asks another almanac, and keeps every answer."""

    def __init__(self, asked: Almanac) -> None:
        super().__init__()
        self._asked = asked
        self.answers: dict[str, str] = {}

    def _ask(self, question: str, find: _Find) -> str:
        if question not in self.answers:
            self.answers[question] = self._asked._ask(question, find)
        return self.answers[question]


class _RecordedAlmanac(Almanac):
    def __init__(self, answers: Mapping[str, str], otherwise: Almanac | None) -> None:
        super().__init__()
        self._answers = answers
        self._otherwise = otherwise

    def _ask(self, question: str, find: _Find) -> str:
        if question in self._answers:
            return self._answers[question]
        if self._otherwise is None:
            raise EngineError(f"The record of this assessment holds no answer for '{question}'.")
        return self._otherwise._ask(question, find)
