"""Read a file of postings: a row for each, or a column for each product."""

import re
import unicodedata
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import islice
from zoneinfo import ZoneInfo

from assessor.tables.files import File
from assessor.tables.layout import sort_rows
from assessor.tables.numbers import Amount, scaled
from assessor.tables.questions import Undecided, Unreadable, quoted
from assessor.tables.table import Table
from assessor.tables.vectors import integers
from deals.postings.fields import MOMENT, money
from deals.postings.grouped import Column, GroupedSheet
from deals.postings.layouts import Layout
from deals.postings.names import LONGEST, PARTS, Name, name_of
from deals.postings.rows import RowBuilder, Saying, Who
from deals.sheets.cells import PLACEHOLDERS
from deals.sheets.fates import Bad, LeftOut, Reading, Skipped
from deals.sheets.fields import Field
from deals.sheets.mapping import Mapping, Series
from deals.sheets.matching import column_of, index_of, match, suggest
from deals.sheets.price_units import is_price_unit
from deals.sheets.reading import open_table
from deals.sheets.sheet import Corrections, Values

_PRODUCT = PARTS.index("product")
_SAMPLED_ROWS = 2000
_WITH_UNIT = re.compile(r"(.+?)\s*[(\[]([^()\[\]]+)[)\]]|(.+)\s+(\S+/\S+|cpg)", re.IGNORECASE)
_FIGURE = re.compile(r"[\W\s]*\d[\d\W\s]*(e[-+]?\d+)?", re.IGNORECASE)
_HAS_MONEY = re.compile(r"[$¢€£]|/ ?(gal|bbl)\b", re.IGNORECASE)
_NO_PRODUCT = re.compile(
    r"\b(change|chg|move|diff|previous|prev|id|code|number|zip|tcn|total)\b|^(no\.?|#|gross|net)$", re.I
)


@dataclass
class Cargo:
    """All that a file posts, a column at a time."""

    layout: Layout
    rows: "array[int]"
    who: Column
    when: Column
    says: Column
    products: dict[str, str]  # in a wide file, each product's field by its code

    @property
    def row(self) -> int:
        """Its last, as for a kind whose file is a list of rows."""
        return self.rows[-1]

    def only(self, places: Sequence[int]) -> "Cargo":
        who, when, says = (
            Column([each.values[each.places[at]] for at in places], integers(range(len(places))))
            for each in (self.who, self.when, self.says)
        )
        return replace(self, rows=integers(self.rows[at] for at in places), who=who, when=when, says=says)

    def value_field(self, place: int) -> str:
        product = self.who.values[self.who.places[place]][_PRODUCT]
        return self.products.get(product.code) or self.layout.saying[0].name


def fields_of(layout: Layout, mapping: Mapping) -> list[Field]:
    """Where products have columns, those take the place of the product and the price."""
    gone = (layout.names["product"], layout.value) if layout.is_wide and mapping.series else ()
    return [field for field in layout.fields if field not in gone]


def read_postings(
    layout: Layout,
    file: File,
    mapping: Mapping,
    corrections: Corrections,
    defaults: dict[str, str],
    *,
    zone: ZoneInfo,
    now: datetime,
) -> Reading[Cargo]:
    """Its one row is the whole cargo. Raises `Unreadable` if the file as a whole cannot be read."""
    try:
        table = open_table(file, layout.fields, mapping)
    except Undecided as doubt:
        return Reading(mapping=mapping, questions=(doubt.question,))
    if defaults:  # they are for blank cells, so a column is looked for before they become constants
        columns = suggest(table, fields_of(layout, mapping), mapping).columns
        found = {name: column for name, column in columns.items() if name in defaults}
        mapping = mapping.changed(columns=found | mapping.columns, constants=defaults | mapping.constants)
    series = (mapping.series or _recognised_series(layout, table, mapping)) if layout.is_wide else ()
    products = _products(layout, series)
    mapping = mapping.changed(series=series, columns=mapping.columns | {one.symbol: one.column for one in series})
    kept = fields_of(layout, mapping)
    groups = [[field for field in group if field in kept] for group in (layout.naming, layout.timing, layout.saying)]
    groups[-1] += [money(one.symbol, label=one.symbol) for one in series]
    sheet = GroupedSheet(table, groups, mapping, corrections)
    reading: Reading[Cargo] = Reading(
        mapping=sheet.mapping, headings=sheet.match.header.headings, questions=sheet.questions, ignored=sheet.ignored
    )
    if sheet.questions:
        return reading
    written_in = ZoneInfo(mapping.zone) if mapping.zone else zone
    builder = RowBuilder(layout, zone, written_in, _headed(sheet, series), now)

    def across(values: Values) -> list[tuple[Name, Saying]]:
        for one in series:
            if one.factor != 1 and one.symbol in values:
                values[one.symbol] = Amount(scaled(values[one.symbol].number, one.factor), "")
        return [(name, builder.saying(values, field)) for field, name in products.items() if field in values]

    rows, (who, when, says), others = sheet.read([builder.who, builder.when, across if series else builder.saying])
    cargo = Cargo(layout, rows, who, when, says, {name.code: field for field, name in products.items()})
    if series:
        others += [
            Skipped(row, "no price") for row, place in zip(rows, says.places, strict=True) if not says.values[place]
        ]
        cargo = _lengthened(cargo)
        sheet.notes[f"Each of these columns was read as a product: {', '.join(products)}."] = None
    if layout.timing == MOMENT:
        sheet.notes[f"Times without an offset were read in {written_in.key}."] = None
    reading.rows, reading.notes = [cargo] if cargo.rows else [], tuple(sheet.notes)
    reading.bad = [each for each in others if isinstance(each, Bad)]
    reading.left_out = [each for each in others if isinstance(each, LeftOut)]
    reading.skipped = [each for each in others if isinstance(each, Skipped)]
    return reading


def _recognised_series(layout: Layout, table: Table, mapping: Mapping) -> tuple[Series, ...]:
    """In a file that names no product, the further columns that hold prices."""
    found = match(table, layout.fields, mapping)
    if not found.header.row or {layout.names["product"].name, "price"} & {*found.indexes, *mapping.constants}:
        return ()
    sample = [cells for _, cells, filler in islice(sort_rows(table, found.header), _SAMPLED_ROWS) if not filler]
    series = []
    for index in found.unused:
        heading = found.header.headings[index]
        filled = [cells[index] for cells in sample if index < len(cells) and cells[index].lower() not in PLACEHOLDERS]
        figures = sum(bool(_FIGURE.fullmatch(cell)) for cell in filled)
        if heading and not _NO_PRODUCT.search(heading) and (_split(heading)[1] or figures * 2 >= len(filled)):
            series.append(Series(column=column_of(found.header, index), symbol=_split(heading)[0]))
    return tuple(series)


def _split(heading: str) -> tuple[str, str]:
    """A product, and the unit that its heading gives."""
    heading = " ".join(unicodedata.normalize("NFKC", heading).split())
    found = _WITH_UNIT.fullmatch(heading[:200])
    name, unit = (part for part in found.groups() if part) if found else (heading, "")
    return (name, unit) if is_price_unit(unit) else (heading, "")


def _products(layout: Layout, series: Sequence[Series]) -> dict[str, Name]:
    try:
        products = {one.symbol: name_of(one.symbol, LONGEST["product"]) for one in series}
    except ValueError as error:
        raise Unreadable(f"In a product's heading: {error}") from None
    if len({name.code for name in products.values()}) < len(series):
        raise Unreadable("Two columns are for the same product. Ignore one, or name them apart in the mapping.")
    if priced := [name for name in products if _HAS_MONEY.search(name)]:
        raise Unreadable(f"The unit in the heading {quoted(priced[0])} is not understood. Write it like ULSD ($/gal).")
    if taken := products.keys() & {field.name for field in layout.fields}:
        raise Unreadable(f"A product cannot be named {min(taken)}.")
    if wrong := [one.symbol for one in series if one.unit and one.to_unit != layout.unit]:
        raise Unreadable(
            f"{layout.title} are kept in {layout.unit}, so {wrong[0]} cannot be converted to another unit."
        )
    return products


def _headed(sheet: GroupedSheet, series: Sequence[Series]) -> dict[str, str]:
    header = sheet.match.header
    units = {name: _split(header.headings[index])[1] for name, index in sheet.match.indexes.items()}
    units |= {name: unit for name, unit in sheet.match.qualifiers.items() if is_price_unit(unit)}
    for one in series:
        written = one.unit or _split(header.headings[index_of(header, one.column)])[1]
        units[one.symbol] = written if one.factor == 1 else ""
    return {name: unit for name, unit in units.items() if unit}


def _lengthened(wide: Cargo) -> Cargo:
    rows, who, when, says = integers(), Column(), Column(wide.when.values), Column()
    whos: dict[tuple[int, Name], int] = {}
    for row, who_at, when_at, says_at in zip(
        wide.rows, wide.who.places, wide.when.places, wide.says.places, strict=True
    ):
        for product, saying in wide.says.values[says_at]:
            if (who_at, product) not in whos:
                names: Who = wide.who.values[who_at]
                whos[who_at, product] = len(who.values)
                who.values.append((*names[:_PRODUCT], product, *names[_PRODUCT + 1 :]))
            rows.append(row)
            who.places.append(whos[who_at, product])
            when.places.append(when_at)
            says.places.append(len(says.values))
            says.values.append(saying)
    return replace(wide, rows=rows, who=who, when=when, says=says)
