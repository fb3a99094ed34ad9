"""A row's three parts: what it is posted for, when it takes effect, and what it says."""

import json
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from decimal import Decimal
from typing import NamedTuple
from zoneinfo import ZoneInfo

from assessor.canonical import spell
from assessor.engine.postings import NEEDS_NO_VALUE, Sort
from assessor.tables.dates import Stamp, place
from assessor.tables.numbers import Amount
from deals.postings.fields import MOMENT, PRICE, SERVICE, STATE
from deals.postings.layouts import Layout
from deals.postings.names import LONGEST, NO_NAME, PARTS, Name, name_of
from deals.postings.units import Figures
from deals.sheets.fates import Faults, NoRecord
from deals.sheets.fields import FLAGS
from deals.sheets.sheet import Values

Who = tuple[Name, ...]
"""In the order of `PARTS`."""

NO_PRICE = "no price"

_COLDEST, _HOTTEST = -80, 135
_NAMELESS = (NO_NAME,) * len(PARTS)


class Saying(NamedTuple):
    """As it is stored."""

    value: Decimal | None
    tags: str
    details: str

    @classmethod
    def of(cls, value: Decimal | None, tags: Iterable[str], details: Mapping[str, str]) -> "Saying":
        written = json.dumps(details, sort_keys=True, separators=(",", ":")) if details else ""
        return cls(value, " ".join(sorted(tags)), written)


class RowBuilder:
    """`headed` knows the units of the figures, or is each field's unit."""

    def __init__(
        self, layout: Layout, zone: ZoneInfo, written_in: ZoneInfo, headed: Figures | Mapping[str, str], now: datetime
    ):
        figures = headed if isinstance(headed, Figures) else Figures.under(layout, headed)
        self._layout, self._zone, self._written_in, self._figures, self._now = layout, zone, written_in, figures, now
        self._names = [layout.names[part].name if part in layout.names else "" for part in PARTS]
        self._has_state = STATE in layout.naming
        self._details = [each.name for each in layout.details]
        self.met_bare_date = False

    def who(self, values: Values) -> Who:
        names: Who = tuple(map(values.get, self._names, _NAMELESS))
        if self._has_state and (state := values.get("state")) and not names[0].text.endswith(f" {state.text}"):
            names = name_of(f"{names[0].text}, {state.text}", LONGEST["place"]), *names[1:]
        if SERVICE.name in values:
            names = names[0], name_of(f"{names[1].text} {values[SERVICE.name]}", LONGEST["product"]), *names[2:]
        return names

    def when(self, values: Values) -> datetime:
        layout, field = self._layout, "time" if "time" in values else "date"
        if layout.timing == MOMENT:
            moment = self._moment(values.get("time", Stamp(None, None)), values.get("date", Stamp(None, None)))
        elif "date" in values:
            moment = datetime.combine(values["date"], layout.day_counts_from, self._zone)
        else:
            moment = self._now
        if moment > self._now + layout.ahead:
            limit = f"more than {layout.ahead.days} days ahead" if layout.ahead.days else "still to come, or not over"
            raise Faults({field: f"That is {limit}. Check the date and the time zone."})
        return moment.astimezone(UTC)

    def _moment(self, time: Stamp, date: Stamp) -> datetime:
        if any(one is not None and other is not None and one != other for one, other in zip(time, date, strict=True)):
            raise Faults({"time": "The date and the time disagree."})
        day, clock = time.day or date.day, date.clock if time.clock is None else time.clock
        if day is not None and clock is None and self._layout.is_survey:
            self.met_bare_date = True
            return datetime.combine(day, self._layout.day_counts_from, self._written_in)
        if day is None or clock is None:
            raise Faults({"time": "It needs both a date and a time of day, like 2026-03-31 18:00."})
        try:
            return place(day, clock, self._written_in)
        except ValueError as error:
            raise Faults({"time": str(error)}) from None

    def saying(self, values: Values, field: str = "") -> Saying:
        """`field` is a product's own column, in a file with one for each."""
        layout, tags = self._layout, values.get(FLAGS, frozenset())
        field = field or (layout.value.name if layout.value else "")
        if foreign := tags.difference(layout.tags):
            raise Faults({FLAGS: f"{layout.title} cannot be {min(foreign)}."})
        if layout.value is PRICE and not tags and self.is_unpriced(field, values):
            raise NoRecord(NO_PRICE)
        value = self._figures.read(field, values) if field in values else None
        if field and (cause := value_problem(layout, value, tags)):
            raise Faults({field: cause})
        details = {name: self._said(name, values[name], values) for name in self._details if name in values}
        if (
            layout.sort is Sort.TEMPERATURE
            and not _COLDEST <= Decimal(details["low"]) <= Decimal(details["high"]) <= _HOTTEST
        ):
            raise Faults({"high": f"The low must not be above the high, and both from {_COLDEST} to {_HOTTEST} F."})
        return Saying.of(value, tags, details)

    def _said(self, name: str, value: object, values: Values) -> str:
        if isinstance(value, Amount):
            return spell(self._figures.read(name, values))
        return value.code if isinstance(value, Name) else str(value)

    def is_unpriced(self, field: str, values: Values) -> bool:
        """Surveys write a zero for a fuel that the station does not sell."""
        return field not in values or (self._layout.is_survey and not values[field].number)


def value_problem(layout: Layout, value: Decimal | None, tags: frozenset[str]) -> str:
    assert layout.value is not None
    if value is None:
        return "" if tags & NEEDS_NO_VALUE else f"The {layout.value.label.lower()} is missing."
    return f"It cannot be below {layout.least}." if layout.least is not None and value < layout.least else ""
