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
from assessor.tables.numbers import Amount, scaled
from assessor.tables.questions import quoted
from deals.postings.fields import MOMENT
from deals.postings.layouts import FUEL, Layout
from deals.postings.names import LONGEST, NO_NAME, PARTS, Name, name_of
from deals.sheets.fates import Faults
from deals.sheets.fields import FLAGS
from deals.sheets.price_units import compare, is_price_unit
from deals.sheets.sheet import Values

Who = tuple[Name, ...]
"""In the order of `PARTS`."""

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
    """`headed` has the units that headings give, by field."""

    def __init__(self, layout: Layout, zone: ZoneInfo, written_in: ZoneInfo, headed: Mapping[str, str], now: datetime):
        self._layout, self._zone, self._written_in, self._headed, self._now = layout, zone, written_in, headed, now
        self._names = [layout.names[part].name if part in layout.names else "" for part in PARTS]
        self._has_state = len(layout.naming) > len(layout.names)
        self._factors: dict[str, int] = {}

    def who(self, values: Values) -> Who:
        names: Who = tuple(map(values.get, self._names, _NAMELESS))
        if self._has_state and (state := values.get("state")) and not names[0].text.endswith(f" {state.text}"):
            try:
                return name_of(f"{names[0].text}, {state.text}", LONGEST["place"]), *names[1:]
            except ValueError as error:
                raise Faults({self._names[0]: str(error)}) from None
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
        value = self._figure(field, values) if field in values else None
        if field and (cause := value_problem(layout, value, tags)):
            raise Faults({field: cause})
        details = {each.name: self._detail(each.name, values) for each in layout.details if each.name in values}
        if (
            layout.sort is Sort.TEMPERATURE
            and not _COLDEST <= values["low"].number <= values["high"].number <= _HOTTEST
        ):
            raise Faults({"high": f"The low must not be above the high, and both from {_COLDEST} to {_HOTTEST} F."})
        return Saying.of(value, tags, details)

    def _detail(self, name: str, values: Values) -> str:
        value = values[name]
        if isinstance(value, Amount):
            return spell(value.number if name in ("gravity", "high", "low") else self._figure(name, values))
        return value.code if isinstance(value, Name) else str(value)

    def _figure(self, name: str, values: Values) -> Decimal:
        """Suppliers post in dollars as often as in cents, so a unit is converted, and a bare `$` is not guessed at."""
        amount: Amount = values[name]
        own = self._layout.unit
        if "/" not in own:
            if amount.currency:
                raise Faults({name: "This is not an amount of money."})
            return amount.number
        factors = {self._factor(unit, name) for unit in (self._headed.get(name), values.get("unit")) if unit}
        if len(factors) > 1:
            raise Faults({"unit": f"The heading says {self._headed[name]}, and the row says {values['unit']}."})
        if not factors and any(self._factor(unit, name) != 1 for unit in self._headed.values()):
            raise Faults({name: "Another heading is in dollars, and this one has no unit. Give it one."})
        factor = factors.pop() if factors else 1
        if amount.currency and (amount.currency != "$" or (own == FUEL and factor == 1)):
            hint = " If it is in dollars, give the unit $/gal." if own == FUEL else ""
            raise Faults({name: f"It is marked {amount.currency}, but is read in {own}.{hint}"})
        return amount.number if factor == 1 else scaled(amount.number, factor)

    def _factor(self, unit: str, name: str) -> int:
        if unit not in self._factors:
            own = self._layout.unit
            wanted = {own: 1} | ({"$/gal": 100} if own == FUEL else {})
            if not (fitting := [factor for each, factor in wanted.items() if _is_in(unit, each)]):
                raise Faults({name: f"The unit {quoted(unit)} is not {' or '.join(wanted)}."})
            self._factors[unit] = fitting[0]
        return self._factors[unit]


def _is_in(written: str, unit: str) -> bool:
    """A bare `$` is written on prices in cents too, so it needs its `/gal`."""
    try:
        is_bare = "/" not in written and " per " not in written.lower()
        return is_price_unit(written) and not compare(written, unit) and not (unit == "$/gal" and is_bare)
    except ValueError:
        return False


def value_problem(layout: Layout, value: Decimal | None, tags: frozenset[str]) -> str:
    assert layout.value is not None
    if value is None:
        return "" if tags & NEEDS_NO_VALUE else f"The {layout.value.label.lower()} is missing."
    return f"It cannot be below {layout.least}." if layout.least is not None and value < layout.least else ""
