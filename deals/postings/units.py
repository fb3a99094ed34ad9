"""A file's figures in the unit that their pool is kept in. The rules for prices are those of every other sheet."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from decimal import Decimal

from assessor.engine.errors import EngineError
from assessor.engine.postings import Sort
from assessor.engine.units import convert
from assessor.tables.numbers import Amount, find_volume_unit, read_unit, scaled, trimmed
from assessor.tables.price_units import find_unit, is_price_unit
from assessor.tables.questions import Choice, Question, Topic, Undecided, Unreadable, quoted
from assessor.tables.table import Table
from deals.postings.fields import CURRENCY, UNIT
from deals.postings.layouts import Layout
from deals.sheets.fates import Faults
from deals.sheets.fields import Field
from deals.sheets.mapping import Mapping as FileMapping
from deals.sheets.mapping import Series
from deals.sheets.matching import column_of
from deals.sheets.price_units import CONVERTED_PLACES, Converter, converter, kept_in
from deals.sheets.sheet import Sheet, Values

ROW = "#row"
"""Among a row's values where it is read by itself: a section's title may give its unit."""

_OF_GAS = ("m3", "kg")
_LONGEST_HEADING = 200
_GAP = re.compile(r"[\s_,]+|(?=[(\[])")
_CELSIUS = re.compile(r"(?<![a-z])(c|deg ?c|celsius|centigrade)(?![a-z])", re.IGNORECASE)
_CELSIUS_IN_A_TITLE = re.compile(r"celsius|centigrade|(°|deg(rees)?) ?c\b", re.IGNORECASE)


class Figures:
    def __init__(self, layout: Layout, sheet: Sheet, series: Sequence[Series] = ()) -> None:
        self._layout, self._sheet = layout, sheet
        self._checked: set[tuple[str, ...]] = set()
        self._mapped = {one.symbol: _as_mapped(one, layout.unit) for one in series if one.unit or one.factor != 1}
        # A column with no unit is in doubt beside one that has another.
        sheet.units.hint(text for name in sheet.match.indexes for text in self._over(name))
        self._measured = self._measures()

    @classmethod
    def under(cls, layout: Layout, units: Mapping[str, str]) -> "Figures":
        """For values that come from no sheet, given the unit of each field that has one."""
        fields = [Field(name=name, label=name) for name in units]
        columns = {name: number for number, name in enumerate(units, start=1)}
        table = Table(rows=lambda: iter([(1, list(units.values()))]))
        return cls(layout, Sheet(table, fields, FileMapping(header_row=1, columns=columns)))

    def read(self, name: str, values: Values) -> Decimal:
        """Raises `Undecided` if a person has to say what the unit is."""
        amount: Amount = values[name]
        if not self._layout.is_money or name == "gravity":
            if amount.currency:
                raise Faults({name: "This is not an amount of money."})
            return self._measured[name](amount.number) if name in self._measured else amount.number
        if name in self._mapped and not whole_unit_in(amount.currency):
            return self._mapped[name](amount.number)
        beside = values.get(UNIT.name, ""), values.get(CURRENCY.name, "")
        if (key := (name, amount.currency, *beside)) not in self._checked:
            self._require_own_quantity(name, amount.currency, *beside)
            self._checked.add(key)
        try:
            return self._sheet.units.convert(name, amount, self._layout.unit, row=values.get(ROW, 0), beside=beside)
        except Undecided:
            raise
        except ValueError as error:
            raise Faults({name: str(error)}) from None

    def _require_own_quantity(self, name: str, sign: str, in_column: str, currency: str) -> None:
        """A price by the litre among gallons is likelier another country's, and one by the cubic metre is of gas."""
        sheet, unit = self._sheet, self._layout.unit
        stated, own = sheet.units.stated(name, unit, beside=(sign, in_column, currency)), kept_in(unit)
        agreed = find_unit(sheet.mapping.units.get(unit, ""))
        if not (stated and stated.per and own) or stated.per in (own.per, agreed and agreed.per):
            return
        text = f"Prices are marked {quoted(in_column or stated.text)}, but are kept in {unit}."
        if in_column and UNIT.name in sheet.match.indexes and stated.per in _OF_GAS:
            column = column_of(sheet.match.header, sheet.match.indexes[UNIT.name])
            rule: dict[str, object] = {"why": f"Priced in {in_column}", "column": column, "values": [in_column]}
            text += " Those rows need a market that keeps their unit."
            raise Undecided(Question(Topic.IGNORE, text, (Choice(rule, "Leave those rows out"),)))
        try:
            converter(stated, unit)
        except ValueError:
            return  # the conversion itself says why
        if unit in sheet.mapping.units:
            raise Faults({name: f"{text} The mapping converts {sheet.mapping.units[unit]}."})
        text += " Check that the file is for this market. Are they to be converted?"
        raise Undecided(Question(Topic.UNIT, text, (Choice(stated.text, f"Convert {stated.text} to {unit}"),), unit))

    def _over(self, name: str) -> list[str]:
        header, index = self._sheet.match.header, self._sheet.match.indexes.get(name)
        return [] if index is None else [header.headings[index], *header.units[index : index + 1]]

    def _measures(self) -> dict[str, Converter]:
        titles, found = [cell for cells in self._sheet.match.header.titles for cell in cells], dict[str, Converter]()
        if self._layout.sort is Sort.TEMPERATURE:
            for name in ("high", "low"):
                if any(map(_CELSIUS.search, self._over(name))) or any(map(_CELSIUS_IN_A_TITLE.search, titles)):
                    found[name] = lambda degrees: trimmed(degrees * Decimal("1.8") + 32)
                    self._sheet.notes["Degrees Celsius were converted to Fahrenheit."] = None
        if self._layout.sort is Sort.VOLUME:
            texts = [*reversed(self._over("gallons")), *titles]
            written = next(filter(None, map(find_volume_unit, texts)), "gal")
            if read_unit(written) != ("gal", 1):
                found["gallons"] = _to_gallons(written)
                self._sheet.notes[f"Volumes in {written} were converted to gallons."] = None
        return found


def _to_gallons(written: str) -> Converter:
    unit, scale = read_unit(written)
    try:
        size = convert(Decimal(scale), unit or "gal", "gal")
    except EngineError as error:
        raise Unreadable(str(error)) from None
    return lambda volume: trimmed(round(volume * size, CONVERTED_PLACES))


def _as_mapped(series: Series, unit: str) -> Converter:
    """A mapping that converts does so in place of the file's own words, and never as well as them."""
    if not series.unit:
        return lambda price: scaled(price, series.factor)
    if not (stated := find_unit(series.unit)):
        raise Unreadable(f"In the mapping of {series.symbol}: {quoted(series.unit)} is not a unit, such as {unit}.")
    try:
        return converter(stated, unit)
    except ValueError as error:
        raise Unreadable(f"In the mapping of {series.symbol}: {error}") from None


def split_heading(heading: str) -> tuple[str, str]:
    """A product, and the unit that its heading ends in."""
    heading = " ".join(unicodedata.normalize("NFKC", heading).split())
    for gap in _GAP.finditer(heading[:_LONGEST_HEADING]) if find_unit(heading) else ():
        name, rest = heading[: gap.start()].rstrip(" -:"), heading[gap.end() :]
        if name and is_price_unit(rest):
            return name, rest
    return heading, ""


def whole_unit_in(text: str) -> str:
    stated = find_unit(text) if text else None
    return text if stated and stated.is_whole else ""


def fits(written: str, unit: str) -> bool:
    """Whether the two are by the same quantity, and in the same currency. Plain cents fit only a pool in cents."""
    stated, own = find_unit(written), kept_in(unit)
    if not (stated and own and stated.per == own.per):
        return False
    if stated.currencies and own.currencies:
        return bool(stated.currencies & own.currencies)
    return stated.worth == own.worth
