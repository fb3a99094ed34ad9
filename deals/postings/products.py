"""The columns of a wide file that hold products' prices."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

from assessor.tables.layout import sort_rows
from assessor.tables.numbers import DecimalMark
from assessor.tables.price_units import read_price
from assessor.tables.questions import Unreadable, quoted
from assessor.tables.table import ERRORS, Table
from deals.postings.layouts import Layout
from deals.postings.names import LONGEST, Name, name_of
from deals.postings.units import split_heading, whole_unit_in
from deals.sheets.cells import PLACEHOLDERS
from deals.sheets.mapping import Mapping, Series
from deals.sheets.matching import column_of, match

_SAMPLED_ROWS = 2000
_HAS_MONEY = re.compile(r"[$¢€£]|/ ?(gal|bbl|l|litre|liter)\b", re.IGNORECASE)
_SAYS_PRICE = re.compile(r"(precio|prix|preço|preco|prezzo|preis)[ _]+(?=\w)", re.IGNORECASE)
_NO_PRODUCT = re.compile(
    r"\b(change|chg|move|diff|previous|prev|id|uuid|code|number|zip|tcn|total|flag|phone|tel|year|count|rank"
    r"|lat|lon|lng|latitude?|longitude?|latitudine|longitudine|postal|postcode|postleitzahl|plz|cep|c p|cp"
    r"|n[uú]mero|hausnummer|c[oó]digo|address|rupture|maj)\b"
    r"|(change|flag|zipcode|postalcode)d?$|^(no|#|gross|net|cap)$|^(is|has) |^%",
    re.IGNORECASE,
)
_WORD_BREAK = re.compile(r"[_.\s]+|(?<=[a-z])(?=[A-Z])")


def recognised_series(layout: Layout, table: Table, mapping: Mapping) -> tuple[Series, ...]:
    """In a file that names no product, the further columns that hold prices."""
    found = match(table, layout.fields, mapping)
    if not found.header.row or {layout.names["product"].name, "price"} & {*found.indexes, *mapping.constants}:
        return ()
    sample = [cells for _, cells, filler in islice(sort_rows(table, found.header), _SAMPLED_ROWS) if not filler]
    series = []
    for index in found.unused:
        name, unit = split_heading(found.header.headings[index])
        unit = unit or whole_unit_in("".join(found.header.units[index : index + 1]))
        filled = [cells[index] for cells in sample if index < len(cells) and cells[index].lower() not in PLACEHOLDERS]
        is_named_otherwise = _NO_PRODUCT.search(_WORD_BREAK.sub(" ", name).strip())
        if name and not is_named_otherwise and (unit or _are_prices(filled, layout)):
            said = _SAYS_PRICE.match(name)
            series.append(Series(column=column_of(found.header, index), symbol=name[said.end() :] if said else name))
    return tuple(series)


def _are_prices(cells: Sequence[str], layout: Layout) -> bool:
    """Whole numbers of which none has a price's size are flags if they are tiny, and postcodes if they are long."""
    if cells and all(cell.isascii() and cell.isdigit() and len(cell) < 20 for cell in cells):
        low, high = layout.usual or (10, 9999)
        if all(cell in ("0", "1") for cell in cells) or any(len(cell) > 3 and cell[0] == "0" for cell in cells):
            return False
        return any(low <= int(cell) <= high or 1 < len(cell) < 4 for cell in cells)
    return sum(map(_is_a_price, cells)) * 2 >= len(cells)


def _is_a_price(cell: str) -> bool:
    for mark in DecimalMark:
        with suppress(ValueError):
            return bool(read_price(cell, mark))
    return cell in ERRORS


def products_of(layout: Layout, series: Sequence[Series]) -> dict[str, Name]:
    """By the name of each one's field."""
    try:
        products = {one.symbol: name_of(one.symbol, LONGEST["product"]) for one in series}
    except ValueError as error:
        raise Unreadable(f"In a product's heading: {error}") from None
    if len({name.code for name in products.values()}) < len(series):
        raise Unreadable("Two columns are for the same product. Ignore one, or name them apart in the mapping.")
    if priced := [name for name in products if _HAS_MONEY.search(name)]:
        raise Unreadable(
            f"The unit in the heading {quoted(priced[0])} is not understood. Write it like Diesel ({layout.unit})."
        )
    if taken := products.keys() & {field.name for field in layout.fields}:
        raise Unreadable(f"A product cannot be named {min(taken)}.")
    if wrong := [one.symbol for one in series if one.to_unit not in ("", layout.unit)]:
        raise Unreadable(
            f"{layout.title} are kept in {layout.unit}, so {wrong[0]} cannot be converted to another unit."
        )
    return products
