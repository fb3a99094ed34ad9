"""The kinds of value that a methodology holds."""

import re
from datetime import date, time
from decimal import Decimal
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, StrictInt

from assessor.engine.arithmetic import LARGEST
from assessor.engine.calendars import CALENDARS

_CODE = r"[A-Z0-9]+(?:-[A-Z0-9]+)*"
SYMBOL = re.compile(rf"{_CODE}(?:\.(?:{_CODE}|\*(?:\+[1-9])?))?")
_LATER_PERIOD = re.compile(r"\.\*\+([1-9])")


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


def in_period(symbol: str, period: str) -> str:
    """The symbol with `*` replaced by the period being priced, and `*+1` by the one numbered after it."""
    if "*" not in symbol:
        return symbol
    stem = period.rstrip("0123456789")
    if number := period[len(stem) :]:
        symbol = _LATER_PERIOD.sub(lambda later: f".{stem}{int(number) + int(later[1])}", symbol)
    return symbol.replace(".*", f".{period}" if period else "")


def market_of(symbol: str) -> str:
    return symbol.partition(".")[0]


def _matching(pattern: str | re.Pattern[str], wanted: str) -> AfterValidator:
    def check(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError(f"'{text}' is not {wanted}")
        return text

    return AfterValidator(check)


def _exact(value: object) -> object:
    if isinstance(value, float | bool):
        raise ValueError("must be a decimal number, given exactly")
    return value


def _written_out(value: Decimal) -> Decimal:
    if value.copy_abs() >= LARGEST or value.adjusted() < -12:
        raise ValueError("is too large or too fine a number")
    return Decimal(format(value, "f"))


def _not_a_number(value: object) -> object:
    # Left alone, pydantic would read 1700 as so many seconds.
    if not isinstance(value, str | date | time) or (isinstance(value, str) and not re.search(r"\d[-:]\d", value)):
        raise ValueError("must be written like 17:15:00 for a time or 2026-03-31 for a date")
    return value


def _local(value: time) -> time:
    if value.tzinfo is not None:
        raise ValueError("takes no offset: it is in the market's zone")
    return value


def _zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(f"'{name}' is not a time zone such as Europe/London") from None
    return name


def _calendar(code: str) -> str:
    if code not in CALENDARS:
        raise ValueError(f"'{code}' is not one of the calendars {', '.join(CALENDARS)}")
    return code


def _day_of_year(text: str) -> str:
    try:
        return date.fromisoformat(f"2001-{text}").isoformat()[5:]
    except ValueError:
        raise ValueError(f"'{text}' is not a day of every year, written month first like 09-15") from None


Number = Annotated[
    Decimal,
    BeforeValidator(_exact),
    AfterValidator(_written_out),
    PlainSerializer(lambda value: format(value, "f"), when_used="json"),
]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
Percent = Annotated[Number, Field(ge=0, le=100)]
Days = Annotated[StrictInt, Field(ge=0, le=366)]
Minutes = Annotated[StrictInt, Field(ge=0, le=1440)]
Text = Annotated[str, Field(min_length=1, max_length=200)]
Clock = Annotated[time, BeforeValidator(_not_a_number), AfterValidator(_local)]
Day = Annotated[date, BeforeValidator(_not_a_number)]
DayOfYear = Annotated[str, AfterValidator(_day_of_year)]
Zone = Annotated[str, AfterValidator(_zone)]
Calendar = Annotated[str, AfterValidator(_calendar)]
Code = Annotated[str, Field(max_length=48), _matching(_CODE, "a code of capitals, digits and hyphens")]
PeriodCode = Annotated[str, Field(max_length=15), _matching(f"(?:{_CODE})?", "a code of capitals, digits and hyphens")]
Symbol = Annotated[str, _matching(SYMBOL, "a symbol such as NYMEX-RB.M1")]
EditionName = Annotated[str, _matching(r"[a-z][a-z-]{0,15}", "a lower-case name such as midday")]
Name = Annotated[str, _matching(r"[a-z][a-z0-9_]*", "a name of lower-case letters, digits and underscores")]
Figure = Literal["low", "high", "mean", "last", "weighted_average", "differential_low", "differential_high"]
