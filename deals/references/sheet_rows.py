"""Read a file of prices: a row for each symbol and date, or a column for each symbol."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial

from assessor.engine.errors import EngineError
from assessor.engine.prices import FIGURES, KnownPrice
from assessor.engine.units import PriceUnit, rescale
from assessor.tables.files import File
from assessor.tables.layout import find_header, fold
from assessor.tables.numbers import Amount, scaled, trimmed
from assessor.tables.questions import Unreadable, quoted
from assessor.tables.table import Table
from deals.references import ecb
from deals.sheets.fates import Faults, Reading, Repeat
from deals.sheets.fields import Field, Shape, words
from deals.sheets.mapping import Mapping, Series
from deals.sheets.reading import open_table, read
from deals.sheets.sheet import Builder, Corrections, Sheet, Values

_SYMBOL = re.compile(r"[A-Z0-9]+([-.][A-Z0-9]+)*")
_CONVERTED_PLACES = 8

_Converter = Callable[[Decimal], Decimal]


def _symbol(text: str) -> str:
    if not _SYMBOL.fullmatch(text.upper()):
        raise ValueError(f"{quoted(text)} is not a symbol, such as NYMEX-RB.M1.")
    return text.upper()


_DATE = Field(
    name="date",
    label="Date",
    synonyms=words("day, trade date, price date, settlement date, settle date, as of"),
    required=True,
    shape=Shape.DATE,
)
FIELDS = (
    Field(name="symbol", label="Symbol", synonyms=words("code, ticker, series"), required=True, parse=_symbol),
    _DATE,
    Field(name="low", label="Low", synonyms=words("lo, min"), required=True, unless="price", shape=Shape.NUMBER),
    Field(name="high", label="High", synonyms=words("hi, max"), shape=Shape.NUMBER),
    Field(
        name="price", label="Price", synonyms=words("value, settle, settlement, close, rate, px"), shape=Shape.NUMBER
    ),
    Field(name="mean", label="Mean", synonyms=words("mid, midpoint"), shape=Shape.NUMBER),
    Field(name="last", label="Last", shape=Shape.NUMBER),
    Field(name="weighted_average", label="Weighted average", synonyms=words("vwa, vwap"), shape=Shape.NUMBER),
    Field(name="differential_low", label="Differential low", synonyms=("diff low",), shape=Shape.NUMBER),
    Field(name="differential_high", label="Differential high", synonyms=("diff high",), shape=Shape.NUMBER),
    Field(name="delivery_start", label="Delivery start", shape=Shape.DATE),
    Field(name="delivery_end", label="Delivery end", shape=Shape.DATE),
)


@dataclass(frozen=True, slots=True)
class PriceRow:
    row: int
    prices: tuple[KnownPrice, ...]  # one, or in a file with a column for each symbol, as many as are not blank


def read_prices(
    file: File, mapping: Mapping | None = None, *, corrections: Corrections | None = None
) -> Reading[PriceRow]:
    """Raises `Unreadable` if the file as a whole cannot be read. Where each symbol has a column, it is its own
    field."""
    given = mapping or Mapping()
    return read(lambda: _open(file, given, corrections), _builder, given)


def _open(file: File, mapping: Mapping, corrections: Corrections | None) -> Sheet:
    table = ecb.xml_table(file.content) if ecb.is_xml(file.content) else open_table(file, FIELDS, mapping)
    series = mapping.series or _recognised_series(table, mapping)
    if not series:
        return Sheet(table, FIELDS, mapping, corrections)
    columns = {one.symbol: one.column for one in series}
    if len(columns) < len(series) or not all(map(_SYMBOL.fullmatch, columns)):
        raise Unreadable("Each series needs a symbol of its own, in capitals, such as NYMEX-RB.M1.")
    fields = [_DATE, *(Field(name=symbol, label=symbol, shape=Shape.NUMBER) for symbol in columns)]
    return Sheet(table, fields, mapping.changed(series=series, columns=mapping.columns | columns), corrections)


def _recognised_series(table: Table, mapping: Mapping) -> tuple[Series, ...]:
    """The columns of a central bank file, or of a file whose headings are a date and symbols."""
    if "symbol" in {*mapping.columns, *mapping.constants}:
        return ()
    dates = {fold(name) for name in (_DATE.name, *_DATE.synonyms)}
    headings = find_header(table, lambda cell: fold(cell) in dates or _is_symbol(cell), mapping.header_row).headings
    others = [heading for heading in headings if heading and fold(heading) not in dates]
    if ecb.is_header(headings):
        return tuple(Series(column=currency, symbol=ecb.symbol(currency)) for currency in others)
    return tuple(Series(column=symbol, symbol=symbol) for symbol in others) if all(map(_is_symbol, others)) else ()


def _is_symbol(heading: str) -> bool:
    return "-" in heading and heading[0].isalpha() and bool(_SYMBOL.fullmatch(heading))


def _builder(sheet: Sheet) -> Builder[PriceRow]:
    converters = {series.symbol: _converter(series) for series in sheet.mapping.series}
    seen: dict[tuple[str, date], tuple[int, KnownPrice]] = {}

    def build(row: int, values: Values) -> PriceRow:
        if any(isinstance(value, Amount) and value.currency for value in values.values()):
            sheet.notes["Prices with a currency sign were read as they stand, in each symbol's own unit."] = None
        new, repeated, faults = [], [], {}
        for price in _across(values, converters) if converters else [_single(values)]:
            first, earlier = seen.setdefault((price.symbol, price.date), (row, price))
            if first == row:
                new.append(price)
            elif earlier == price:
                repeated.append(first)
            else:
                cause = f"Row {first} has another price for {price.symbol} on {price.date}."
                faults[price.symbol if converters else "symbol"] = cause
        if faults:
            for price in new:
                del seen[price.symbol, price.date]
            raise Faults(faults)
        if repeated and not new:
            raise Repeat(repeated[0])
        return PriceRow(row, tuple(new))

    return build


def _converter(series: Series) -> _Converter:
    if not series.unit:
        return partial(scaled, factor=series.factor)
    try:
        given, wanted = PriceUnit.parse(series.unit), PriceUnit.parse(series.to_unit)
        if given.currency != wanted.currency:
            raise EngineError(f"A price in {series.unit} needs an exchange rate to become {series.to_unit}.")
        rescale(Decimal(1), given, wanted, None)
    except EngineError as error:
        raise Unreadable(f"In the mapping's series {series.symbol}: {error}") from None
    return lambda price: trimmed(round(rescale(price, given, wanted, None), _CONVERTED_PLACES))


def _across(values: Values, converters: dict[str, _Converter]) -> list[KnownPrice]:
    figures = {symbol: convert(values[symbol].number) for symbol, convert in converters.items() if symbol in values}
    return [KnownPrice(symbol=name, date=values["date"], low=one, high=one, mean=one) for name, one in figures.items()]


def _single(values: Values) -> KnownPrice:
    figures = {name: values[name].number for name in (*FIGURES, "price") if name in values}
    faults = {}
    if "price" in figures and figures.keys() & {"low", "high"}:
        faults["price"] = "The row has both a single price and a low or high. Ignore the column that is not meant."
    if "differential_high" in figures and "differential_low" not in figures:
        faults["differential_low"] = "The differential low is blank, though its high is not."
    figures.setdefault("low", figures.pop("price", None))
    for low, high in (("low", "high"), ("differential_low", "differential_high")):
        if low in figures and figures.setdefault(high, figures[low]) < figures[low]:
            faults[high] = f"The high, {figures[high]}, is below the low, {figures[low]}."
    if not faults and not figures["low"] <= figures.setdefault("mean", _midpoint(figures)) <= figures["high"]:
        faults["mean"] = "The mean is not between the low and the high."
    if faults:
        raise Faults(faults)
    delivery: Values = {name: values.get(name) for name in ("delivery_start", "delivery_end")}
    return KnownPrice(symbol=values["symbol"], date=values["date"], **delivery, **figures)


def _midpoint(figures: dict[str, Decimal]) -> Decimal:
    return (figures["low"] + figures["high"]) / 2
