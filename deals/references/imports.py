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
from assessor.markets.rulebook import Rulebook
from assessor.people.models import User
from assessor.tables.files import File
from assessor.tables.table import Table
from deals.references import checks, ecb, exchanges, plausible, product_codes
from deals.references.access import require_keyer
from deals.references.actions import SUPERSEDES, SUPERSEDES_PRELIMINARY
from deals.references.models import MadeFinal, ReferencePrice, Series
from deals.references.queries import final_value
from deals.references.series import hold, known_series, units, unknown, usual_tolerance
from deals.references.sheet_rows import KeptAs, PriceRow, fields_for, read_prices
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
    preliminary: bool = False
    made_final: int | None = None
    id: int = 0

    @property
    def mean(self) -> Decimal | None:
        return ReferencePrice.midpoint(self.low, self.high)

    @property
    def awaits_final(self) -> bool:
        return self.preliminary and not self.made_final

    @property
    def gives_way(self) -> str:
        """Why another value replaces it with no reason asked, if it does."""
        return SUPERSEDES if self.substitute else SUPERSEDES_PRELIMINARY if self.awaits_final else ""


@dataclass(slots=True)
class Incoming:
    row: int
    price: KnownPrice
    replaces: Recorded | None
    before: Decimal | None = None  # the series' latest earlier value, in the file or on record
    big_move: bool = False
    implausible: bool = False
    preliminary: bool = False
    makes_final: bool = False  # it is the preliminary value on record, unchanged
    contract: str = ""

    @property
    def needs_reason(self) -> bool:
        return self.replaces is not None and not self.replaces.gives_way


@dataclass(kw_only=True)
class PriceSifting(Sifting[Incoming]):
    doubt: str = ""  # what a person at the page has to confirm. A program is not asked, and the prices are marked


class PriceFiles(Kind[PriceRow, Incoming]):
    purpose, noun, route = Purpose.REFERENCES, "price", "reference-upload"
    figures = ("value", "on record", "previous")
    has_series = True

    def require_uploader(self, user: User) -> None:
        require_keyer(user)

    def fields(self, mapping: Mapping) -> Sequence[Field]:
        return fields_for(mapping)

    def table(self, file: File, mapping: Mapping) -> Table:
        if report := exchanges.open_report(file, mapping):
            return report.table
        return ecb.xml_table(file.content) if ecb.is_xml(file.content) else super().table(file, mapping)

    def read(
        self, file: File, mapping: Mapping, corrections: Corrections, defaults: dict[str, str]
    ) -> Reading[PriceRow]:
        products, almanac = list(product_codes.in_force()), Rulebook([]).almanac
        settlements = exchanges.read_settlements(
            file, mapping, products=products, units=units(), almanac=almanac, corrections=corrections
        )
        if settlements is None:
            kept = {symbol: KeptAs(unit, is_market=False) for symbol, unit in units().items()}
            return read_prices(file, mapping, corrections=corrections, kept_as=kept.get)
        exchanges.add_expired(settlements, final_value)
        return settlements

    def lock(self, reading: Reading[PriceRow], by: User) -> None:
        hold(_series_in(reading).values())

    def sift(self, reading: Reading[PriceRow], by: User) -> Sifting[Incoming]:
        series, today, sifting = _series_in(reading), checks.latest_day(), PriceSifting()
        recorded = _recorded(series)
        published = reading if isinstance(reading, exchanges.Settlements) else None
        preliminary, overtaken = bool(published and published.preliminary), 0
        mapped = {} if published else {each.symbol: each.to_unit for each in reading.mapping.series}
        for row in reading.rows:
            if faults := dict(fault for price in row.prices for fault in _faults(price, series, mapped, today)):
                sifting.faults[row.row] = faults
                continue
            for price in row.prices:
                old = recorded[price.symbol].get(price.date)
                item = Incoming(row.row, price, old, preliminary=preliminary)
                if isinstance(row, exchanges.SettlementRow):
                    item.contract = row.contract
                if old and (old.low, old.high, old.substitute) == (price.low, price.high, None):
                    item.makes_final = old.awaits_final and bool(published) and not preliminary
                    if not item.makes_final:
                        sifting.known += 1
                        continue
                elif preliminary and old and old.low is not None and not old.gives_way:
                    overtaken += 1
                    continue
                else:
                    item.implausible = not plausible.holds(series[price.symbol], price.low, price.high)
                sifting.new.append(item)
        if overtaken:
            sifting.known += overtaken
            sifting.notes.append(
                f"Preliminary prices that are not taken, since a final one is on record: {overtaken:,}."
            )
        _mark_big_moves(sifting.new, series, recorded)
        sifting.notes += checks.on_closed_days((each.price for each in sifting.new), series)
        sifting.new.sort(
            key=lambda each: (each.replaces is None or each.makes_final, not (each.big_move or each.implausible))
        )
        if changed := sum(each.needs_reason for each in sifting.new):
            sifting.asks_reason = f"Prices that change what is on record: {changed:,}. Say why."
        _ask_confirmation(sifting, series, published)
        return sifting

    def fingerprint(self, item: Incoming) -> object:
        return (
            item.row,
            item.price.symbol,
            item.replaces.revision if item.replaces else 0,
            item.big_move,
            item.price.mean,
            item.implausible,
        )

    def lines(self, items: Sequence[Incoming]) -> list[Line]:
        kept_in = units()
        return [_line(item, kept_in.get(item.price.symbol, "")) for item in items]

    def store(self, items: Sequence[Incoming], intake: Intake, assent: Assent) -> Iterable[Model]:
        series = Series.objects.in_bulk({item.price.symbol for item in items}, field_name="symbol")
        prices = (
            ReferencePrice(
                series_id=series[item.price.symbol].pk,
                date=item.price.date,
                revision=item.replaces.revision + 1 if item.replaces else 1,
                low=item.price.low,
                high=item.price.high,
                reason=assent.reason if item.needs_reason else item.replaces.gives_way if item.replaces else "",
                big_move=item.big_move,
                implausible=item.implausible,
                preliminary=item.preliminary,
                intake_id=intake.pk,
                by_id=intake.by_id,
                at=intake.at,
            )
            for item in items
            if not item.makes_final
        )
        unchanged = [item.replaces.id for item in items if item.replaces and item.makes_final]
        MadeFinal.store_all([MadeFinal(price_id=pk, intake_id=intake.pk) for pk in unchanged])
        while batch := list(islice(prices, 20_000)):
            ReferencePrice.store_all(batch)
        return series.values()


def _ask_confirmation(
    sifting: PriceSifting, series: dict[str, Series], published: exchanges.Settlements | None
) -> None:
    """One question, whatever the number of prices."""
    doubts = plausible.doubts((each.price for each in sifting.new if each.implausible), series)
    sifting.notes += doubts
    if doubts:
        count = sum(each.implausible for each in sifting.new)
        sifting.doubt = (
            f"Prices outside their plausible range: {count:,}. I have checked their unit, and they are right."
        )
    asked = []
    if published and published.cautions:
        asked = [*published.cautions, "Take the file as it is."]
    if moves := sum(each.big_move for each in sifting.new):
        asked.append(f"Big moves: {moves:,}, listed first among the prices to add. They are right.")
    if doubts and (asked or published):
        asked.append(sifting.doubt)
    sifting.asks_confirmation = " ".join(asked)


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
                if new.before is not None and not new.makes_final:
                    new.big_move = checks.is_big_move(series[symbol], new.before, before)
            elif (value := recorded[symbol][day].mean) is not None:
                before = value


def _line(item: Incoming, unit: str) -> Line:
    price = item.price
    cells: dict[str, object] = {
        "symbol": price.symbol,
        **({"contract": item.contract} if item.contract else {}),
        "date": price.date,
        "value": price.mean,
        "unit": unit,
        "previous": item.before,
        "on record": item.replaces.mean if item.replaces else None,
    }
    remarks = {
        "revision": item.replaces and not item.makes_final,
        "now final": item.makes_final,
        "preliminary": item.preliminary,
        "implausible": item.implausible,
        "big move": item.big_move,
        f"{price.low} to {price.high}": price.low != price.high,
    }
    return Line(item.row, cells, ", ".join(remark for remark, applies in remarks.items() if applies))
