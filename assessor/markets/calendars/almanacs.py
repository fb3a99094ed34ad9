"""The engine's almanac, made from the desk's records as they stand now or stood at some moment."""

from bisect import bisect_left
from collections.abc import Collection, Iterable
from datetime import date, datetime
from functools import lru_cache

from django.db import connection

from assessor.engine.almanac import Almanac, Closure, MovedRoll
from assessor.markets.models import CalendarDay, CycleSchedule, DayState, RollDecision

Change = CalendarDay | CycleSchedule | RollDecision

_NEWEST_SEALS = "SELECT " + ", ".join(
    f"(SELECT seal FROM {model._meta.db_table} ORDER BY id DESC LIMIT 1)"
    for model in (CalendarDay, CycleSchedule, RollDecision)
)


class DeskAlmanac(Almanac):
    def __init__(self, changes: Iterable[Change] = ()) -> None:
        self.days: dict[tuple[str, date], CalendarDay] = {}
        self.schedules: dict[str, CycleSchedule] = {}
        self.moves: dict[tuple[str, date], MovedRoll] = {}
        for change in changes:
            if isinstance(change, CalendarDay):
                self.days[change.calendar, change.date] = change
            elif isinstance(change, CycleSchedule):
                self.schedules[change.code] = change
            else:
                move = change.move
                self.moves |= {(code, move.usual): MovedRoll(code, move.usual, move.moved_to) for code in move.markets}
        self.days = {key: day for key, day in self.days.items() if day.state != DayState.USUAL}
        self.moves = {key: move for key, move in self.moves.items() if move.moved_to != move.usual}
        shortened = (day for day in self.days.values() if day.state != DayState.OPEN)
        super().__init__(
            (Closure(day.calendar, day.date, day.closes) for day in shortened),
            (cycle for schedule in self.schedules.values() for cycle in schedule.cycles),
            self.moves.values(),
        )

    def _find_state(self, calendar: str, day: date) -> str:
        own = self.days.get((calendar, day))
        if own is None or own.state != DayState.OPEN:
            return super()._find_state(calendar, day)
        return own.closes.isoformat() if own.closes else "open"


class History:
    """Every change, oldest first."""

    def __init__(self, changes: Iterable[Change]) -> None:
        self._changes = sorted(changes, key=lambda change: (change.at, change.pk))
        self._times = [change.at for change in self._changes]
        self._made: dict[int, DeskAlmanac] = {}

    @property
    def is_empty(self) -> bool:
        return not self._changes

    def latest(self) -> DeskAlmanac:
        return self._after(len(self._changes))

    def before(self, moment: datetime, *, without: Collection[object] = ()) -> DeskAlmanac:
        count = bisect_left(self._times, moment)
        if without:
            return DeskAlmanac(change for change in self._changes[:count] if change not in without)
        return self._after(count)

    def between(self, start: datetime, end: datetime) -> list[Change]:
        return self._changes[bisect_left(self._times, start) : bisect_left(self._times, end)]

    def _after(self, count: int) -> DeskAlmanac:
        if count not in self._made:
            self._made[count] = DeskAlmanac(self._changes[:count])
        return self._made[count]


def history() -> History:
    """One small query, unless something has changed. Writers hold every market's lock, so ids commit in order."""
    with connection.cursor() as cursor:
        cursor.execute(_NEWEST_SEALS)
        return _history(cursor.fetchone())


@lru_cache(maxsize=1)
def _history(newest_seals: tuple[str | None, ...]) -> History:
    if not any(newest_seals):
        return History([])
    moves = RollDecision.objects.filter(approved=True).select_related("move")
    return History([*CalendarDay.objects.all(), *CycleSchedule.objects.all(), *moves])
