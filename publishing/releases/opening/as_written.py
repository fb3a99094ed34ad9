"""History that release 0.1.0 loaded is held against its file as that release read it: by the mapping alone, with no
regard to the units that the file states or to the kind of its table. Such a price is put right by a correction."""

from dataclasses import replace
from decimal import Decimal

from assessor.engine.prices import FIGURES, KnownPrice
from assessor.tables.files import File
from assessor.tables.questions import Topic
from deals.references import ecb
from deals.references.price_builder import PriceRow, own_conversion, price_of
from deals.references.sheet_fields import FIELDS, figure
from deals.sheets.fates import Reading
from deals.sheets.mapping import Mapping
from deals.sheets.price_units import as_it_stands
from deals.sheets.reading import open_table, read
from deals.sheets.sheet import Builder, Corrections, Sheet, Values


def read_as_written(file: File, mapping: Mapping, corrections: Corrections) -> Reading[PriceRow]:
    """`mapping` is an intake's, which names every column that was read."""
    return read(lambda: _open(replace(file, as_stored=True), mapping, corrections), _builder, mapping)


def _open(file: File, mapping: Mapping, corrections: Corrections) -> Sheet:
    named = {*mapping.columns, *mapping.constants, *mapping.translations, *(name for _, name in corrections)}
    fields = [
        *(replace(field, required=False, in_titles=None) for field in FIELDS if field.name in named),
        *(figure(series.symbol, series.symbol) for series in mapping.series),
    ]
    table = ecb.xml_table(file.content) if ecb.is_xml(file.content) else open_table(file, FIELDS, mapping)
    sheet = Sheet(table, fields, mapping, corrections)
    sheet.questions = tuple(question for question in sheet.questions if question.topic is not Topic.IGNORE)
    return sheet


def _builder(sheet: Sheet) -> Builder[PriceRow]:
    converters = {series.symbol: own_conversion(series) or as_it_stands for series in sheet.mapping.series}

    def single(symbol: str, values: Values, value: Decimal) -> KnownPrice:
        return price_of({"price": converters[symbol](value)}, {"symbol": symbol, "date": values["date"]})

    def build(row: int, values: Values) -> PriceRow:
        if "date" not in values or not (converters or "symbol" in values):
            return PriceRow(row, ())
        prices = [single(symbol, values, values[symbol].number) for symbol in converters if symbol in values]
        if not converters:
            prices = [price_of({name: values[name].number for name in (*FIGURES, "price") if name in values}, values)]
        return PriceRow(row, tuple(prices))

    return build
