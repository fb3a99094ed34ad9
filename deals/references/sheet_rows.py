"""Read a file of prices: a row for each symbol and date, or a column for each symbol."""

import re
from functools import partial

from assessor.tables.files import File
from assessor.tables.layout import find_header, fold
from assessor.tables.price_units import is_price_unit
from assessor.tables.questions import Unreadable
from assessor.tables.table import Table
from deals.references import ecb
from deals.references.price_builder import KeptAs, Lookup, PriceBuilder, PriceRow, in_the_catalogue
from deals.references.sheet_fields import DATE, FIELDS, SYMBOL, UNITS, figure
from deals.sheets.fates import Reading
from deals.sheets.fields import Field
from deals.sheets.mapping import Mapping, Series
from deals.sheets.matching import match
from deals.sheets.reading import open_table, read
from deals.sheets.sheet import Corrections, Sheet

__all__ = ["FIELDS", "KeptAs", "PriceRow", "fields_for", "read_prices"]

_SYMBOL_AND_MORE = re.compile(r"([A-Z][A-Z0-9]*-[A-Z0-9.-]*[A-Z0-9])(.*)", re.DOTALL)
_OF_EVERY_ROW = frozenset(fold(name) for field in (DATE, *UNITS) for name in field.names)


def read_prices(
    file: File,
    mapping: Mapping | None = None,
    *,
    corrections: Corrections | None = None,
    kept_as: Lookup = in_the_catalogue,
) -> Reading[PriceRow]:
    """The prices come in the units that `kept_as` gives their symbols. Where each symbol has a column, it is its own
    field. Raises `Unreadable` if the file as a whole cannot be read."""
    given = mapping or Mapping()
    return read(lambda: _open(file, given, corrections), partial(PriceBuilder, kept_as=kept_as), given)


def fields_for(mapping: Mapping) -> tuple[Field, ...]:
    """Those that a person maps. A series' own column is set among the mapping's series."""
    return (DATE, *UNITS) if mapping.series else FIELDS


def _open(file: File, mapping: Mapping, corrections: Corrections | None) -> Sheet:
    table = ecb.xml_table(file.content) if ecb.is_xml(file.content) else open_table(file, FIELDS, mapping)
    series = mapping.series or _recognised_series(table, mapping)
    if not series:
        return Sheet(table, FIELDS, _with_last_as_price(table, mapping), corrections)
    columns = {one.symbol: one.column for one in series}
    if len(columns) < len(series) or not all(map(SYMBOL.fullmatch, columns)):
        raise Unreadable("Each series needs a symbol of its own, in capitals, such as NYMEX-RB.M1.")
    fields = [DATE, *UNITS, *(figure(symbol, symbol) for symbol in columns)]
    return Sheet(table, fields, mapping.changed(series=series, columns=mapping.columns | columns), corrections)


def _with_last_as_price(table: Table, mapping: Mapping) -> Mapping:
    """For a file whose only figure is headed Last."""
    found = match(table, FIELDS, mapping)
    columns = found.completing(mapping).columns
    if "last" not in columns or {"price", "low"} & columns.keys() or "last" in mapping.columns:
        return mapping
    asked = (question for question in found.questions if question.field == "price")
    is_absent = any(question.text.startswith("No heading") for question in asked)
    return mapping.changed(columns=mapping.columns | {"price": columns["last"]}) if is_absent else mapping


def _recognised_series(table: Table, mapping: Mapping) -> tuple[Series, ...]:
    """The columns of a central bank file, or of a file whose headings are a date and symbols."""
    if "symbol" in {*mapping.columns, *mapping.constants}:
        return ()
    header = find_header(table, lambda cell: fold(cell) in _OF_EVERY_ROW or bool(_symbol_in(cell)), mapping.header_row)
    others = [heading for heading in header.headings if heading and fold(heading) not in _OF_EVERY_ROW]
    if ecb.is_header(header.headings):
        return tuple(Series(column=currency, symbol=ecb.symbol(currency)) for currency in others)
    return (
        tuple(Series(column=each, symbol=_symbol_in(each)) for each in others) if all(map(_symbol_in, others)) else ()
    )


def _symbol_in(heading: str) -> str:
    """Of a heading that is a symbol, with or without a unit."""
    found = _SYMBOL_AND_MORE.fullmatch(heading)
    return found[1] if found and SYMBOL.fullmatch(found[1]) and (not found[2] or is_price_unit(found[2])) else ""
