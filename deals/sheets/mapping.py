"""How to read one sender's files. Whatever a mapping leaves unsaid is worked out from the file, or asked."""

import codecs
from datetime import date, time
from decimal import Decimal
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictInt, field_validator, model_validator

from assessor.tables import limits
from assessor.tables.dates import DateOrder
from assessor.tables.numbers import DecimalMark
from assessor.tables.price_units import is_price_unit
from assessor.tables.questions import Answer, Question, Topic


def _as_text(value: object) -> object:
    return str(value) if isinstance(value, int | Decimal | date | time) and not isinstance(value, bool) else value


Text = Annotated[str, BeforeValidator(_as_text)]
Column = Annotated[str, Field(min_length=1)] | Annotated[StrictInt, Field(ge=1, le=limits.MAX_COLUMNS)]
"""A heading, or a position counted from 1."""


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class FlagRule(_Part):
    """Sets a flag from another column. A value in neither list makes the row bad."""

    column: Column
    flag: str
    when: tuple[Text, ...] = ("Y", "yes", "true", "1")
    unless: tuple[Text, ...] = ("", "N", "no", "false", "0")


class LeaveOut(_Part):
    """Rows that are not to be read: by number, or by what a column holds."""

    why: Annotated[str, Field(min_length=1)]
    rows: tuple[StrictInt, ...] = ()
    column: Column | None = None
    values: tuple[Text, ...] = ()
    other_than: tuple[Text, ...] = ()

    @model_validator(mode="after")
    def _has_one_test(self) -> Self:
        tests = bool(self.rows) + bool(self.values) + bool(self.other_than)
        if tests != 1 or bool(self.rows) != (self.column is None):
            raise ValueError("give either rows, or a column with one of values and other_than")
        return self


class Series(_Part):
    """A column that holds one symbol's prices, in a file with a column for each."""

    column: Column
    symbol: Annotated[str, Field(min_length=1)]
    factor: Annotated[Decimal, Field(gt=0, max_digits=20)] = Decimal(1)
    unit: str = ""  # of the column
    to_unit: str = ""  # blank: the symbol's own

    @model_validator(mode="after")
    def _converts_one_way(self) -> Self:
        if (self.to_unit and not self.unit) or (self.unit and self.factor != 1):
            raise ValueError("give either a factor, or a unit with or without to_unit")
        return self


class Mapping(_Part):
    format: Literal[1] = 1
    worksheet: str = ""
    header_row: Annotated[StrictInt, Field(ge=0, le=10_000)] | None = None  # 0: there is no header
    encoding: str = ""
    separator: Literal["", ",", ";", "\t", "|"] = ""
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    zone: str = ""  # of times without an offset; blank is each market's own
    ignore: tuple[Column, ...] = ()
    columns: dict[str, Column] = {}
    constants: dict[str, Text] = {}  # for a field with no column, and for its blank cells
    translations: dict[str, dict[str, Text]] = {}
    flags: tuple[FlagRule, ...] = ()
    leave_out: tuple[LeaveOut, ...] = ()
    series: tuple[Series, ...] = ()
    units: dict[str, str] = {}  # by the desk's unit: what such prices are written in, where the file leaves that open

    @field_validator("units")
    @classmethod
    def _units_are_known(cls, units: dict[str, str]) -> dict[str, str]:
        if unknown := [written for kept, written in units.items() if written != kept and not is_price_unit(written)]:
            raise ValueError(f"{unknown[0]!r} is not a unit; name one like $/gal")
        return units

    @field_validator("zone")
    @classmethod
    def _zone_exists(cls, name: str) -> str:
        try:
            ZoneInfo(name or "UTC")
        except (KeyError, ValueError, OSError):
            raise ValueError(f"{name!r} is not a time zone; name one like Europe/London") from None
        return name

    @field_validator("encoding")
    @classmethod
    def _encoding_exists(cls, name: str) -> str:
        try:
            "a,1".encode(codecs.lookup(name or "utf-8").name)
        except (LookupError, ValueError):
            raise ValueError(f"{name!r} is not an encoding; name one like cp1252") from None
        return name

    def changed(self, **settings: Any) -> "Mapping":
        return Mapping.model_validate(self.model_dump() | settings)

    def answered(self, question: Question, value: Answer) -> "Mapping":
        """This mapping with the value of one of the question's choices."""
        if question.topic is Topic.COLUMN:
            return self.changed(columns=self.columns | {question.field: value})
        if question.topic is Topic.UNIT:
            return self.changed(units=self.units | {question.field: value})
        if question.topic is Topic.IGNORE and isinstance(value, dict):
            return self.changed(leave_out=(*self.leave_out, value))
        if question.topic is Topic.IGNORE:
            return self.changed(ignore=(*self.ignore, value))
        return self.changed(**{question.topic.value: value})

    def as_json(self) -> dict[str, Any]:
        """For a JSON column. `Mapping.model_validate` reads it back."""
        return {"format": self.format} | self.model_dump(mode="json", exclude_defaults=True)
