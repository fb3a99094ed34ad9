"""How figures, dates and lists are written in explanations and statements."""

from collections.abc import Iterable
from datetime import date, time
from decimal import Decimal

from assessor.engine.arithmetic import CONTEXT, tidy

# Spelled out because strftime follows the process's locale, and these words are signed.
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

_SHOWN = Decimal("0.000001")


def figure(value: Decimal, *, signed: bool = False) -> str:
    return format(tidy(value, _SHOWN), "+f" if signed and value else "f")


def quantity(value: Decimal) -> str:
    return format(tidy(value, Decimal("0.01")).normalize(CONTEXT), ",f")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def listed(words: Iterable[str], joint: str = "and") -> str:
    *others, last = words
    return f"{', '.join(others)} {joint} {last}" if others else last


def between(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


def clock(moment: time) -> str:
    """A time of day. The last instant of a minute goes by that minute's name."""
    whole_minute = not moment.second or (moment.second, moment.microsecond) == (59, 999_999)
    return moment.isoformat("minutes" if whole_minute else "seconds")


def month_name(day: date) -> str:
    return f"{MONTHS[day.month - 1]} {day.year}"


def day_name(day: date) -> str:
    return f"{day.day} {month_name(day)}"


def days_name(first: date, last: date) -> str:
    if first != last and (first.year, first.month) == (last.year, last.month):
        return f"{first.day}-{day_name(last)}"
    return between(day_name(first), day_name(last))
