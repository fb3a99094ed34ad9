"""The days on which a market is assessed, and the days that an average spans."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from typing import get_args

from assessor.engine.almanac import Almanac
from assessor.engine.calendars import UnknownYear
from assessor.engine.errors import EngineError
from assessor.engine.methodology import Methodology
from assessor.engine.months import DAY, days_from, month_end, month_start
from assessor.engine.rolls import last_trading_day
from assessor.engine.schema.methods import Average
from assessor.engine.schema.periods import MonthlyDay, Weekday

_FRIDAY = 4
_LONGEST_SILENCE = 800  # days


def is_market_day(methodology: Methodology, day: date, almanac: Almanac) -> bool:
    if methodology.season and not methodology.season.holds(day.month, day.day):
        return False
    if not almanac.is_open(methodology.calendar, day):
        return False
    if methodology.weekly_on is None:
        return True
    due = _latest_weekday(day, get_args(Weekday).index(methodology.weekly_on))
    return almanac.previous_open(methodology.calendar, day) < due


def why_no_market_day(methodology: Methodology, day: date, almanac: Almanac) -> str:
    """Blank on a market day. It asks the almanac only what `is_market_day` does, so any record can answer."""
    if is_market_day(methodology, day, almanac):
        return ""
    if methodology.season and not methodology.season.holds(day.month, day.day):
        return f"{methodology.code} is out of season"
    if almanac.is_open(methodology.calendar, day):
        return f"{methodology.code} takes one day a week"
    return (
        f"the {methodology.calendar} calendar is closed for {'the weekend' if day.weekday() > _FRIDAY else 'a holiday'}"
    )


def is_monthly_day(rule: MonthlyDay, calendar: str, day: date, almanac: Almanac) -> bool:
    """Whether this open day is the month's one. The other days stay market days, which an average may span."""
    if rule.contract:
        expiries = (last_trading_day(rule.contract, month_start(day, ahead), almanac) for ahead in range(4))
        # An expiry on a day when this market is closed counts from its last open day before.
        return any(almanac.shift(calendar, expiry + DAY, -1 - rule.days_before) == day for expiry in expiries)
    return almanac.shift(calendar, day, -1 if rule.day == "first" else 1).month != day.month


def previous_market_day(methodology: Methodology, day: date, almanac: Almanac) -> date:
    for back in range(1, _LONGEST_SILENCE):
        if is_market_day(methodology, day - DAY * back, almanac):
            return day - DAY * back
    raise EngineError(f"{methodology.code} has no publishing day in the two years before {day}.")


def average_span(method: Average, methodology: Methodology, day: date, almanac: Almanac) -> tuple[date, date]:
    """The first and last day of the whole span that this day's average belongs to."""
    count = method.count or 1
    match method.span:
        case "week" | "friday-to-thursday":
            first = _latest_weekday(day, 0 if method.span == "week" else _FRIDAY)
            return first, first + DAY * 6
        case "month":
            return month_start(day), month_end(day)
        case "last-calendar-days":
            return day - DAY * (count - 1), day
        case "last-days" | "prior-month-end":
            last = day if method.span == "last-days" else month_start(day) - DAY
            first = last + DAY
            for _ in range(count):
                first = previous_market_day(methodology, first, almanac)
            return first, last


def is_final(method: Average, methodology: Methodology, day: date, almanac: Almanac) -> bool:
    """Whether no publishing day of the span is still to come."""
    _, last = average_span(method, methodology, day, almanac)
    return not any(is_market_day(methodology, later, almanac) for later in days_from(day + DAY, last))


def closing_days(methodology: Methodology, days: Iterable[date], almanac: Almanac) -> set[date]:
    """For each week or month that holds one of these days, the day on which the market prices the whole of it."""
    method, monthly = methodology.method, methodology.monthly_on
    if monthly:
        spans = {(month_start(day), month_end(day)) for day in days}
    elif isinstance(method, Average) and method.has_fixed_span:
        spans = {average_span(method, methodology, day, almanac) for day in days}
    else:
        return set()
    found = set()
    for first, last in spans:
        with suppress(UnknownYear):
            due = (day for day in reversed(days_from(first, last)) if is_market_day(methodology, day, almanac))
            if monthly:
                due = (day for day in due if is_monthly_day(monthly, methodology.calendar, day, almanac))
            if closing := next(due, None):
                found.add(closing)
    return found


def _latest_weekday(day: date, weekday: int) -> date:
    return day - DAY * ((day.weekday() - weekday) % 7)
