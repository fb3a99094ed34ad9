"""Make a price file's rows into prices, each in its symbol's own unit."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache, partial
from typing import NamedTuple

from assessor.engine.errors import EngineError
from assessor.engine.prices import FIGURES, KnownPrice
from assessor.engine.schema.fields import market_of
from assessor.engine.units import PriceUnit, rescale
from assessor.engine.wording import counted
from assessor.markets import catalogue
from assessor.tables.layout import fold
from assessor.tables.numbers import Amount, scaled, trimmed
from assessor.tables.price_units import without_unit
from assessor.tables.questions import Undecided, Unreadable
from deals.references.sheet_fields import CLOSE, OF_A_QUOTE_TABLE, SETTLE
from deals.sheets import price_units
from deals.sheets.fates import Faults, NoRecord, Repeat
from deals.sheets.mapping import Series
from deals.sheets.price_units import CONVERTED_PLACES, Converter
from deals.sheets.sheet import Sheet, Values

NO_PRICE = "no price"
_SETTLED_ONCE_A_DAY = ("NYMEX-", "ICE-", "CME-", "FX-")
_OUTRIGHTS = ("price", "low", "high", "mean", "last", "weighted_average")
_GAPS_LISTED = 8


class KeptAs(NamedTuple):
    unit: str
    is_market: bool  # its price is an assessed range, where a reference series has one value


Lookup = Callable[[str], KeptAs | None]


@dataclass(frozen=True, slots=True)
class PriceRow:
    row: int
    prices: tuple[KnownPrice, ...]  # one, or in a file with a column for each symbol, as many as are not blank


def in_the_catalogue(symbol: str) -> KeptAs | None:
    if series := next((each for each in catalogue.series() if each.symbol == symbol), None):
        return KeptAs(series.unit, is_market=False)
    try:
        methodology = catalogue.market(market_of(symbol)).on(date.max)
    except KeyError:
        return None
    return KeptAs(methodology.unit, is_market=True) if methodology else None


class PriceBuilder:
    """It remembers the prices that it has made, and the days that had none."""

    def __init__(self, sheet: Sheet, *, kept_as: Lookup) -> None:
        self._sheet, self._kept_as = sheet, cache(kept_as)
        self._series = {series.symbol: series for series in sheet.mapping.series}
        self._by_mapping = {symbol: convert for symbol, it in self._series.items() if (convert := own_conversion(it))}
        self._is_quote_table = not {*map(fold, OF_A_QUOTE_TABLE)}.isdisjoint(
            fold(without_unit(heading)) for heading in sheet.match.header.headings
        )
        self._settle = _mapped_settlement(sheet)
        self._seen: dict[tuple[str, date], tuple[int, KnownPrice]] = {}
        self._gaps: dict[str, list[date]] = defaultdict(list)
        self._checked: set[object] = set()
        sheet.closing_notes.append(self._gaps_in_words)

    def __call__(self, row: int, values: Values) -> PriceRow:
        prices = self._across(row, values) if self._series else self._single(row, values)
        if not prices:
            raise NoRecord(NO_PRICE, str(values["date"]))
        return without_repeats(row, prices, self._seen, has_columns=bool(self._series))

    def _across(self, row: int, values: Values) -> list[KnownPrice]:
        prices, faults = [], dict[str, str]()
        for symbol in self._series:
            if symbol not in values:
                self._gaps[symbol].append(values["date"])
                continue
            try:
                value = self._in_own_unit(row, symbol, symbol, values)
                prices.append(KnownPrice(symbol=symbol, date=values["date"], low=value, high=value, mean=value))
            except Faults as found:
                faults |= found.causes
        if faults:
            raise Faults(faults)
        return prices

    def _single(self, row: int, values: Values) -> list[KnownPrice]:
        symbol = values["symbol"]
        names = self._figures_meant(symbol, values)
        if not names:
            self._gaps[symbol].append(values["date"])
            return []
        figures = {meaning: self._in_own_unit(row, name, symbol, values) for meaning, name in names.items()}
        return [price_of(figures, values)]

    def _figures_meant(self, symbol: str, values: Values) -> dict[str, str]:
        """Each figure of the price, with the field that holds it."""
        given = {name: name for name in (*FIGURES, "price") if name in values}
        kept, columns = self._kept_as(symbol), self._sheet.match.indexes
        is_series = bool(kept and not kept.is_market)
        is_quoted = self._is_quote_table and ("price" in columns or not (kept and kept.is_market))
        has_no_range = is_quoted or (is_series and symbol.startswith(_SETTLED_ONCE_A_DAY))
        best = next((name for name in (self._settle, "price", "last") if name in columns or name in values), "")
        is_ranged = "high" in values and ("low" not in values or values["high"].number != values["low"].number)
        if "price" in values and not given.keys() & {"low", "high"}:
            return given
        if best in values and (has_no_range or is_series or (best == "price" and kept is None)):
            if is_ranged and kept and kept.is_market and best in columns:
                note = f"Column {self._sheet.match.header.label(columns[best])} was read, and not the high and low."
                self._sheet.notes[note] = None
            return {"price": best} | {name: name for name in given if name.startswith("differential")}
        if has_no_range and is_ranged and not best:
            cause = f"{symbol} is never the middle of a high and a low. Add its Settle, Close or Last."
            raise Faults({"high": cause})
        return {} if has_no_range and best and (is_ranged or is_quoted) else given

    def _in_own_unit(self, row: int, name: str, symbol: str, values: Values) -> Decimal:
        amount: Amount = values[name]
        kept, units = self._kept_as(symbol), self._sheet.units
        beside = [values[each] for each in ("unit", "currency") if each in values]
        try:
            if name in self._by_mapping:
                if kept and (key := (name, amount.currency, *beside)) not in self._checked:
                    self._check_mapping(self._series[name], kept.unit, [amount.currency, *beside])
                    self._checked.add(key)
                return self._by_mapping[name](amount.number)
            if kept is None:
                if amount.currency or beside or units.stated(name, ""):
                    self._sheet.notes[f"The unit of {symbol} is not known, so its prices stand as written."] = None
                return amount.number
            if name in self._series and (written := self._series[name].unit):
                beside.append(written)
            return units.convert(
                name, amount, kept.unit, row=row, beside=beside, like=_OUTRIGHTS * (name in _OUTRIGHTS)
            )
        except Undecided:
            raise
        except ValueError as error:
            raise Faults({name: str(error)}) from None

    def _check_mapping(self, series: Series, unit: str, marks: list[str]) -> None:
        """A mapping that converts is followed, unless the file plainly says that it is for another unit."""
        if series.to_unit and series.to_unit != unit:
            raise ValueError(f"The mapping converts to {series.to_unit}, but {series.symbol} is kept in {unit}.")
        if not (stated := self._sheet.units.stated(series.symbol, unit, beside=marks)):
            return
        try:
            needed = price_units.factor(stated, unit)
        except ValueError:
            return  # only the mapping knows this conversion, such as a density
        if not needed / 2 < (used := self._by_mapping[series.symbol](Decimal(1))) < needed * 2:
            raise ValueError(
                f"The mapping multiplies by {used}, but the file says {stated.text} and {series.symbol} is kept in "
                f"{unit}. Take the conversion out of the mapping."
            )

    def _gaps_in_words(self) -> list[str]:
        notes = [
            f"No price for {symbol} on {counted(len(days), 'day')}: "
            + ", ".join(map(str, sorted(days)[:_GAPS_LISTED]))
            + (", ..." if len(days) > _GAPS_LISTED else ".")
            for symbol, days in self._gaps.items()
        ]
        if others := list(self._gaps)[_GAPS_LISTED:]:
            notes[_GAPS_LISTED:] = [f"These also have days without a price: {', '.join(others)}."]
        return notes


def _mapped_settlement(sheet: Sheet) -> str:
    """The field, other than the price, to which a mapping gives the column of settlements or closes."""
    columns, known = sheet.match.indexes, {*map(fold, (*SETTLE, *CLOSE))}
    if "low" in columns and columns["low"] == columns.get("high"):
        return "low"
    headed = (name for name in ("mean", "low") if name in columns)
    return next(
        (name for name in headed if fold(without_unit(sheet.match.header.headings[columns[name]])) in known), ""
    )


def own_conversion(series: Series) -> Converter | None:
    if not series.to_unit:
        return partial(scaled, factor=series.factor) if series.factor != 1 else None
    try:
        given, wanted = PriceUnit.parse(series.unit), PriceUnit.parse(series.to_unit)
        if given.currency != wanted.currency:
            raise EngineError(f"A price in {series.unit} needs an exchange rate to become {series.to_unit}.")
        rescale(Decimal(1), given, wanted, None)
    except EngineError as error:
        raise Unreadable(f"In the mapping's series {series.symbol}: {error}") from None
    return lambda price: trimmed(round(rescale(price, given, wanted, None), CONVERTED_PLACES))


def without_repeats(
    row: int, prices: list[KnownPrice], seen: dict[tuple[str, date], tuple[int, KnownPrice]], *, has_columns: bool
) -> PriceRow:
    new, repeated, faults = [], [], {}
    for price in prices:
        first, earlier = seen.setdefault((price.symbol, price.date), (row, price))
        if first == row:
            new.append(price)
        elif earlier == price:
            repeated.append(first)
        else:
            cause = f"Row {first} has another price for {price.symbol} on {price.date}."
            faults[price.symbol if has_columns else "symbol"] = cause
    if faults:
        for price in new:
            del seen[price.symbol, price.date]
        raise Faults(faults)
    if repeated and not new:
        raise Repeat(repeated[0])
    return PriceRow(row, tuple(new))


def price_of(figures: dict[str, Decimal], values: Values) -> KnownPrice:
    faults = {}
    if "price" in figures and figures.keys() & {"low", "high"}:
        faults["price"] = "The row has both a single price and a low or high. Ignore the column that is not meant."
    if "differential_high" in figures and "differential_low" not in figures:
        faults["differential_low"] = "The differential low is blank, though its high is not."
    if "price" in figures:
        figures.setdefault("low", figures.pop("price"))
    if "low" not in figures:
        raise Faults(faults | {"low": "The low is missing."})
    for low, high in (("low", "high"), ("differential_low", "differential_high")):
        if low in figures and figures.setdefault(high, figures[low]) < figures[low]:
            faults[high] = f"The high, {figures[high]}, is below the low, {figures[low]}."
    mean = figures.setdefault("mean", (figures["low"] + figures["high"]) / 2)
    if not faults and not figures["low"] <= mean <= figures["high"]:
        faults["mean"] = "The mean is not between the low and the high."
    if faults:
        raise Faults(faults)
    others: Values = {name: values.get(name) for name in ("symbol", "date", "delivery_start", "delivery_end")}
    others.update(figures)
    return KnownPrice(**others)
