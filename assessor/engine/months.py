"""Arithmetic on calendar months, each named by its first day."""

from datetime import date, timedelta

DAY = timedelta(days=1)


def month_start(day: date, ahead: int = 0) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + ahead, 12)
    return date(year, month + 1, 1)


def month_end(day: date, ahead: int = 0) -> date:
    return month_start(day, ahead + 1) - DAY


def months_apart(earlier: date, later: date) -> int:
    return (later.year - earlier.year) * 12 + later.month - earlier.month


def days_from(first: date, last: date) -> list[date]:
    return [first + DAY * offset for offset in range((last - first).days + 1)]


def months_after(day: date, months: int) -> date:
    """The same day of a later month, or its last day if it is shorter."""
    return min(month_start(day, months) + DAY * (day.day - 1), month_end(day, months))
