"""Pipeline cycles: the desk's schedule where it has one, and nominal cycles where it does not."""

from collections.abc import Iterator
from datetime import date

from assessor.engine.almanac import Almanac, Cycle
from assessor.engine.months import DAY, month_end, month_start

NOMINAL = "Nominal cycle"


def cycles_from(schedule: str, a_month: int, day: date, almanac: Almanac, *, trades_into: int = 0) -> Iterator[Cycle]:
    """The cycle that is prompt on this day, then each one after it."""
    cycle = almanac.trading_cycle(schedule, day) or _nominal_after(schedule, a_month, day - DAY * trades_into)
    while True:
        yield cycle
        recorded = almanac.trading_cycle(schedule, cycle.last_trading_day + DAY)
        cycle = recorded if recorded and recorded.start > cycle.start else _nominal_after(schedule, a_month, cycle.end)


def opens_its_month(cycle: Cycle, a_month: int) -> bool:
    """Whether no other cycle fits between the start of the month and this one's middle."""
    return middle(cycle).day <= 30 // a_month


def middle(cycle: Cycle) -> date:
    """A cycle that straddles two months belongs to the one that holds this day."""
    return cycle.start + (cycle.end - cycle.start) // 2


def _nominal_after(schedule: str, a_month: int, day: date) -> Cycle:
    """Nominal cycles split each month evenly, the last takes the odd days, and each trades until the day before."""
    length = 30 // a_month
    place = (day.day - 1) // length + 1
    start = month_start(day) + DAY * place * length
    if place >= a_month or start.month != day.month:
        place, start = 0, month_start(day, 1)
    end = month_end(start) if place == a_month - 1 else min(start + DAY * (length - 1), month_end(start))
    return Cycle(schedule, NOMINAL, start, end, start - DAY)
