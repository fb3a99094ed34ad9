"""Dates and times as people write them."""

import calendar
import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from assessor.tables.questions import Choice, Question, Topic, Undecided, quoted


class DateOrder(StrEnum):
    DAY_FIRST = "day-first"
    MONTH_FIRST = "month-first"


class Stamp(NamedTuple):
    """A date, a time of day, or both. The time carries an offset if one was written."""

    day: date | None
    clock: time | None


YEARS = range(1900, 2200)

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {spelling: number for number, name in enumerate(_MONTH_NAMES.split(), 1) for spelling in (name, name[:3])} | {
    "sept": 9
}
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_WEEKDAY = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)(?:day|s|sday|nesday|r|rs|rsday|urday)?\.?,? ")
_DAY, _YEAR, _NAME = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<year>\d{4}|\d\d)", r"(?P<month>[a-z]{3,9})\.?"
_PLAIN_DATES = tuple(
    re.compile(pattern, re.ASCII)
    for pattern in (
        r"(?P<year>\d{4})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?)",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        rf"{_DAY}\.?[-/ ]?{_NAME},?[-/ ]?{_YEAR}",
        rf"{_NAME}[-/ ]{_DAY}(?:, ?|[-/ ]){_YEAR}",
        rf"(?P<year>\d{{4}})[-/ ]{_NAME}[-/ ]{_DAY}",
    )
)
# With dashes a short year is refused, because 26-03-04 is as often written year first.
_NUMERIC_DATE = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|(?<!-)\d\d)(?!\d)", re.ASCII)
_LEADING_NUMERIC_DATE = re.compile(r"\D{0,12}" + _NUMERIC_DATE.pattern, re.ASCII)
_WHOLE_MONTHS = (
    re.compile(rf"{_NAME}[-/ ']?{_YEAR}", re.ASCII),
    re.compile(r"(?P<year>\d{4})[-/](?P<month>\d\d)", re.ASCII),
    re.compile(r"(?P<month>\d\d?)[-/](?P<year>\d{4})", re.ASCII),
)
_CLOCK = re.compile(
    r"(?:^|,? (?:at )?|(?<=\d)t)(?P<hour>\d\d?)(?=:| ?[ap]\.?m)"
    r"(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?)?"
    r"(?: ?(?P<half>[ap])\.?m\.?)? ?(?P<zone>[-+a-z].*)?$",
    re.ASCII,
)
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+])(0?\d|1[0-4])(?::?([0-5]\d))?", re.ASCII)
_ISO_MINUTE = re.compile(r"20\d\d-\d\d-\d\d[ T](?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d)?", re.ASCII)


def read_stamp(text: str, order: DateOrder | None = None) -> Stamp:
    """Read a date, a time or both. With no order given, `03/04/2026` is refused and `13/04/2026` is not."""
    if _ISO_MINUTE.fullmatch(text):
        return Stamp(_day(text[:10], None), time.fromisoformat(text[11:]))
    words = _tidy(text)
    found = _CLOCK.search(words)
    if not found:
        return Stamp(_day(words, order), None)
    written_day = words[: found.start()]
    return Stamp(_day(written_day, order) if written_day else None, _clock(found, text))


def read_date(text: str, order: DateOrder | None = None) -> date:
    """Read a date. Midnight may follow it, as spreadsheets write it."""
    day, clock = read_stamp(text, order)
    if day is None or (clock and clock.replace(tzinfo=None) != time.min):
        raise ValueError(f"{quoted(text)} is not a plain date. Write it like 2026-03-31.")
    return day


def read_days(text: str, order: DateOrder | None = None) -> tuple[date, date]:
    """The first and last day of a date, or of a month such as `Apr-26`."""
    words = _tidy(text)
    for pattern in _WHOLE_MONTHS:
        if found := pattern.fullmatch(words):
            first = _date(text, found["year"], found["month"], "1")
            return first, first.replace(day=calendar.monthrange(first.year, first.month)[1])
    day = read_date(text, order)
    return day, day


def read_moment(text: str, zone: tzinfo, order: DateOrder | None = None, *, day: date | None = None) -> datetime:
    """Read a date and time, in `zone` unless it has an offset. A bare time of day falls on `day`."""
    stamp = read_stamp(text, order)
    day = stamp.day or day
    if day is None or stamp.clock is None:
        raise ValueError(f"{quoted(text)} needs both a date and a time of day, like 2026-03-31 14:05.")
    return place(day, stamp.clock, zone)


def place(day: date, clock: time, zone: tzinfo) -> datetime:
    """The moment at which clocks in `zone` showed this, refusing one that they showed twice or skipped."""
    if clock.tzinfo:
        return datetime.combine(day, clock)
    moment = datetime.combine(day, clock, zone)
    before, after = moment.utcoffset(), moment.replace(fold=1).utcoffset()
    if before is None or after is None or before == after:
        return moment
    what = "came twice" if before > after else "never came"
    raise ValueError(
        f"{moment:%Y-%m-%d %H:%M} {what} in {zone}, because the clocks changed. "
        f"Add its offset, {moment:%z} or {moment.replace(fold=1):%z}."
    )


def decide_order(values: Iterable[str], column: str, fallback: DateOrder | None = None) -> DateOrder | None:
    """The order of a whole column's dates, or none if it makes no difference. `fallback` is what the rest of the
    file suggests."""
    proofs, doubtful = order_evidence(values)
    if len(proofs) == 1:
        return next(iter(proofs))
    if proofs:
        day_first, month_first = quoted(proofs[DateOrder.DAY_FIRST]), quoted(proofs[DateOrder.MONTH_FIRST])
        text = f"Column {column} has both {day_first} and {month_first}. Does the day or the month come first?"
    elif doubtful and fallback is None:
        text = f"In column {column}, {quoted(doubtful)} can be read two ways. Does the day or the month come first?"
    else:
        return fallback
    choices = Choice("day-first", "The day: 03/04 is 3 April"), Choice("month-first", "The month: 03/04 is 4 March")
    raise Undecided(Question(Topic.DATE_ORDER, text, choices))


def order_evidence(values: Iterable[str]) -> tuple[dict[DateOrder, str], str]:
    """For each order a value that only it can read, and a value that the two read differently."""
    proofs: dict[DateOrder, str] = {}
    doubtful = ""
    for value in values:
        if not value[:4].isdigit() and (found := _LEADING_NUMERIC_DATE.match(value)):
            first, second = int(found[1]), int(found[3])
            if 1 <= second <= 12 < first <= 31:
                proofs.setdefault(DateOrder.DAY_FIRST, value)
            elif 1 <= first <= 12 < second <= 31:
                proofs.setdefault(DateOrder.MONTH_FIRST, value)
            elif first != second and max(first, second) <= 12:
                doubtful = doubtful or value
    return proofs, doubtful


def _tidy(text: str) -> str:
    if len(text) > 80:
        raise ValueError(f"{quoted(text)} is not a date or time.")
    return " ".join(text.lower().replace("\u2212", "-").split())


@lru_cache(maxsize=4096)
def _day(words: str, order: DateOrder | None) -> date:
    if weekday := _WEEKDAY.match(words):
        day = _day(words[weekday.end() :], order)
        if _WEEKDAYS[day.weekday()] != weekday[1]:
            raise ValueError(f"{quoted(words)} names the wrong weekday: {day} is a {day:%A}.")
        return day
    for pattern in _PLAIN_DATES:
        if found := pattern.fullmatch(words):
            return _date(words, found["year"], found["month"], found["day"])
    if found := _NUMERIC_DATE.fullmatch(words):
        first, _, second, year = found.groups()
        if order is None and int(first) != int(second) and max(int(first), int(second)) <= 12:
            raise ValueError(f"{quoted(words)} can be read day first or month first. Write it like 2026-03-31.")
        if order is DateOrder.MONTH_FIRST or (order is None and int(second) > 12):
            return _date(words, year, first, second, order)
        return _date(words, year, second, first, order)
    if re.fullmatch(r"\d{5}([.,]\d+)?|0[.,]\d+", words):
        raise ValueError(f"{quoted(words)} is a spreadsheet's serial number. Format the column as dates or times.")
    raise ValueError(f"{quoted(words)} is not a date or time. Write it like 2026-03-31 or 2026-03-31 14:05.")


def _date(text: str, year: str, month: str, day: str, order: DateOrder | None = None) -> date:
    full_year = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 70 else 1900)
    if full_year not in YEARS:
        raise ValueError(f"{quoted(text)} is not between the years {YEARS[0]} and {YEARS[-1]}.")
    try:
        return date(full_year, _MONTHS.get(month) or int(month), int(day))
    except ValueError:
        raise ValueError(f"{quoted(text)} is not a date in the calendar{f', read {order}' if order else ''}.") from None


def _clock(found: re.Match[str], text: str) -> time:
    hour, minute, second = int(found["hour"]), int(found["minute"] or 0), int(found["second"] or 0)
    if hour > 23 or minute > 59 or second > 59 or (found["half"] and not 1 <= hour <= 12):
        raise ValueError(f"{quoted(text)} is not a time on the clock.")
    if found["half"]:
        hour = hour % 12 + (12 if found["half"] == "p" else 0)
    elif found["minute"] is None:
        raise ValueError(f"{quoted(text)} is not a time on the clock.")
    microsecond = int((found["fraction"] or "").ljust(6, "0")[:6])
    return time(hour, minute, second, microsecond, _offset(found["zone"], text) if found["zone"] else None)


def _offset(zone: str, text: str) -> tzinfo:
    if zone in {"z", "utc", "gmt"}:
        return UTC
    if found := _OFFSET.fullmatch(zone):
        size = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
        return timezone(-size if found[1] == "-" else size)
    raise ValueError(f"{quoted(text)} ends in {quoted(zone.upper())}. Give a zone as an offset, like -05:00, or UTC.")
