"""Read a file of postings: a row for each, or a column for each product."""

from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from zoneinfo import ZoneInfo

from assessor.tables.files import File
from assessor.tables.questions import Undecided
from assessor.tables.vectors import integers
from deals.postings.fields import MOMENT, SERVICE, money
from deals.postings.grouped import Column, GroupedSheet
from deals.postings.layouts import Layout
from deals.postings.names import PARTS, Name
from deals.postings.products import products_of, recognised_series
from deals.postings.rows import NO_PRICE, RowBuilder, Saying, Who
from deals.postings.units import Figures
from deals.sheets.common_faults import ask_about_a_common_fault
from deals.sheets.fates import Bad, LeftOut, Reading, Skipped
from deals.sheets.fields import Field
from deals.sheets.mapping import Mapping
from deals.sheets.matching import suggest
from deals.sheets.reading import open_table
from deals.sheets.sheet import Corrections, Values

_PRODUCT = PARTS.index("product")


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
    gone = (layout.names["product"], layout.value, SERVICE) if layout.is_wide and mapping.series else ()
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
    series = (mapping.series or recognised_series(layout, table, mapping)) if layout.is_wide else ()
    products = products_of(layout, series)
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
    try:
        _read_rows(
            reading, sheet, layout, RowBuilder(layout, zone, written_in, Figures(layout, sheet, series), now), products
        )
    except Undecided as doubt:
        return Reading(mapping=sheet.mapping, headings=reading.headings, questions=(doubt.question,))
    if layout.timing == MOMENT:
        sheet.notes[f"Times without an offset were read in {written_in.key}."] = None
    reading.notes = tuple(sheet.notes)
    return reading


def _read_rows(
    reading: Reading[Cargo], sheet: GroupedSheet, layout: Layout, builder: RowBuilder, products: dict[str, Name]
) -> None:
    def across(values: Values) -> list[tuple[Name, Saying]]:
        priced = (field for field in products if not builder.is_unpriced(field, values))
        return [(products[field], builder.saying(values, field)) for field in priced]

    rows, (who, when, says), others = sheet.read([builder.who, builder.when, across if products else builder.saying])
    cargo = Cargo(layout, rows, who, when, says, {name.code: field for field, name in products.items()})
    if products:
        others += [
            Skipped(row, NO_PRICE) for row, place in zip(rows, says.places, strict=True) if not says.values[place]
        ]
        sheet.notes[f"Each of these columns was read as a product: {', '.join(products)}."] = None
        sheet.notes |= dict.fromkeys(_gaps(says, products))
        cargo = _lengthened(cargo)
    reading.rows = [cargo] if cargo.rows else []
    reading.bad = [each for each in others if isinstance(each, Bad)]
    reading.left_out = [each for each in others if isinstance(each, LeftOut)]
    reading.skipped = sorted((each for each in others if isinstance(each, Skipped)), key=lambda each: each.row)
    if not reading.rows:
        ask_about_a_common_fault(sheet, reading.bad)
    if unpriced := [each.row for each in reading.skipped if each.why == NO_PRICE]:
        sheet.notes[f"Rows with no price, which post nothing: {len(unpriced):,}. The first is row {unpriced[0]}."] = (
            None
        )
    if builder.met_bare_date:
        sheet.notes["A date without a time of day counts from the start of that day."] = None


def _gaps(says: Column, products: dict[str, Name]) -> Iterator[str]:
    posted = Counter[Name]()
    for place, rows in Counter(says.places).items():
        for product, _ in says.values[place]:
            posted[product] += rows
    gaps = {field: len(says.places) - posted[name] for field, name in products.items()}
    if counts := [f"{field} {count:,}" for field, count in gaps.items() if count]:
        yield f"Cells with no price, which post nothing: {'; '.join(counts)}."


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
