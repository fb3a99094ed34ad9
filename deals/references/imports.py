"""Files of reference prices in the upload workflow."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from django.db.models import Model

from assessor.engine.formulas.currencies import EURO
from assessor.engine.prices import KnownPrice
from assessor.people.models import User
from assessor.tables.files import File
from assessor.tables.table import Table
from deals.references import checks, ecb
from deals.references.access import require_keyer
from deals.references.actions import SUPERSEDES
from deals.references.models import ReferencePrice, Series
from deals.references.series import hold, known_series, unknown, usual_tolerance
from deals.references.sheet_rows import FIELDS, PriceRow, read_prices
from deals.sheets.fates import Reading
from deals.sheets.fields import Field
from deals.sheets.kinds import Assent, Kind, Line, Sifting
from deals.sheets.mapping import Mapping
from deals.sheets.models import Intake, Purpose
from deals.sheets.sheet import Corrections


class Recorded(NamedTuple):
    """The latest revision for a series and date."""

    revision: int
    low: Decimal | None
    high: Decimal | None
    substitute: int | None

    @property
    def mean(self) -> Decimal | None:
        return ReferencePrice.midpoint(self.low, self.high)


@dataclass(slots=True)
class Incoming:
    row: int
    price: KnownPrice
    replaces: Recorded | None
    before: Decimal | None = None  # the series' latest earlier value, in the file or on record
    big_move: bool = False

    @property
    def needs_reason(self) -> bool:
        return self.replaces is not None and not self.replaces.substitute


class PriceFiles(Kind[PriceRow, Incoming]):
    purpose, noun, route = Purpose.REFERENCES, "price", "reference-upload"
    figures = ("value", "on record", "previous")
    has_series = True

    def require_uploader(self, user: User) -> None:
        require_keyer(user)

    def fields(self, mapping: Mapping) -> Sequence[Field]:
        return [field for field in FIELDS if field.name == "date"] if mapping.series else FIELDS

    def table(self, file: File, mapping: Mapping) -> Table:
        return ecb.xml_table(file.content) if ecb.is_xml(file.content) else super().table(file, mapping)

    def read(
        self, file: File, mapping: Mapping, corrections: Corrections, defaults: dict[str, str]
    ) -> Reading[PriceRow]:
        return read_prices(file, mapping, corrections=corrections)

    def lock(self, reading: Reading[PriceRow], by: User) -> None:
        hold(_series_in(reading).values())

    def sift(self, reading: Reading[PriceRow], by: User) -> Sifting[Incoming]:
        series, today, sifting = _series_in(reading), checks.latest_day(), Sifting[Incoming]()
        recorded = _recorded(series)
        units = {each.symbol: each.to_unit for each in reading.mapping.series}
        for row in reading.rows:
            if faults := dict(fault for price in row.prices for fault in _faults(price, series, units, today)):
                sifting.faults[row.row] = faults
                continue
            for price in row.prices:
                old = recorded[price.symbol].get(price.date)
                if old and (old.low, old.high, old.substitute) == (price.low, price.high, None):
                    sifting.known += 1
                else:
                    sifting.new.append(Incoming(row.row, price, old))
        _mark_big_moves(sifting.new, series, recorded)
        sifting.new.sort(key=lambda each: (each.replaces is None, not each.big_move))
        if changed := sum(each.needs_reason for each in sifting.new):
            sifting.asks_reason = f"Prices that change what is on record: {changed:,}. Say why."
        if moves := sum(each.big_move for each in sifting.new):
            sifting.asks_confirmation = f"Big moves: {moves:,}, listed first among the prices to add. They are right."
        return sifting

    def fingerprint(self, item: Incoming) -> object:
        return item.row, item.price.symbol, item.replaces.revision if item.replaces else 0, item.big_move

    def lines(self, items: Sequence[Incoming]) -> list[Line]:
        units = {symbol: series.unit for symbol, series in known_series().items()}
        return [_line(item, units.get(item.price.symbol, "")) for item in items]

    def store(self, items: Sequence[Incoming], intake: Intake, assent: Assent) -> Iterable[Model]:
        series = Series.objects.in_bulk({item.price.symbol for item in items}, field_name="symbol")
        prices = (
            ReferencePrice(
                series_id=series[item.price.symbol].pk,
                date=item.price.date,
                revision=item.replaces.revision + 1 if item.replaces else 1,
                low=item.price.low,
                high=item.price.high,
                reason=assent.reason if item.needs_reason else SUPERSEDES if item.replaces else "",
                big_move=item.big_move,
                intake_id=intake.pk,
                by_id=intake.by_id,
                at=intake.at,
            )
            for item in items
        )
        while batch := list(islice(prices, 20_000)):
            ReferencePrice.store_all(batch)
        return series.values()


def _series_in(reading: Reading[PriceRow]) -> dict[str, Series]:
    """The central bank's files bring their own series, since its currencies come and go."""
    currencies = [each.column for each in reading.mapping.series if each.symbol == ecb.symbol(str(each.column))]
    offered = {series.symbol: series for series in map(_euro_rate, map(str, currencies))} | known_series()
    symbols = {price.symbol for row in reading.rows for price in row.prices}
    return {symbol: series for symbol, series in offered.items() if symbol in symbols}


def _euro_rate(currency: str) -> Series:
    symbol, name = ecb.symbol(currency), f"{currency} to the euro, ECB reference rate"
    return Series(
        symbol=symbol, name=name, unit=f"{currency}/{EURO}", calendar="ECB", tolerance=usual_tolerance(symbol)
    )


def _recorded(symbols: Iterable[str]) -> dict[str, dict[date, Recorded]]:
    revisions = ReferencePrice.objects.filter(series__symbol__in=list(symbols)).order_by("revision")
    found: dict[str, dict[date, Recorded]] = defaultdict(dict)
    for symbol, day, *revision in revisions.values_list("series__symbol", "date", *Recorded._fields):
        found[symbol][day] = Recorded._make(revision)
    return found


def _faults(
    price: KnownPrice, series: dict[str, Series], units: dict[str, str], today: date
) -> Iterator[tuple[str, str]]:
    """Each with its field. `units` has the symbols that have a column, and so a field, of their own."""
    own = price.symbol if units else ""
    if price.symbol not in series:
        yield own or "symbol", unknown(price.symbol)
    elif (unit := units.get(price.symbol)) and unit != series[price.symbol].unit:
        yield own, f"The mapping converts to {unit}, but {price.symbol} is kept in {series[price.symbol].unit}."
    for name, cause in checks.problems(price.symbol, price.date, price.low, today).items():
        yield name if name == "date" else own or "price", cause
    if not own and price.mean != ReferencePrice.midpoint(price.low, price.high):
        yield "mean", "A reference price's mean is the middle of its low and high. Ignore this column."


def _mark_big_moves(
    items: Iterable[Incoming], series: dict[str, Series], recorded: dict[str, dict[date, Recorded]]
) -> None:
    arriving: dict[str, dict[date, Incoming]] = defaultdict(dict)
    for item in items:
        arriving[item.price.symbol][item.price.date] = item
    for symbol, days in arriving.items():
        before = None
        for day in sorted(days.keys() | recorded[symbol].keys()):
            if new := days.get(day):
                new.before, before = before, new.price.mean
                new.big_move = new.before is not None and checks.is_big_move(series[symbol], new.before, before)
            elif (value := recorded[symbol][day].mean) is not None:
                before = value


def _line(item: Incoming, unit: str) -> Line:
    price = item.price
    cells: dict[str, object] = {
        "symbol": price.symbol,
        "date": price.date,
        "value": price.mean,
        "unit": unit,
        "previous": item.before,
        "on record": item.replaces.mean if item.replaces else None,
    }
    remarks = {
        "revision": item.replaces,
        "big move": item.big_move,
        f"{price.low} to {price.high}": price.low != price.high,
    }
    return Line(item.row, cells, ", ".join(remark for remark, applies in remarks.items() if applies))
