"""A file's past prices, held against the markets and the record."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from assessor.audit import archive
from assessor.canonical import digest
from assessor.engine.errors import EngineError
from assessor.engine.facts import CLOSE
from assessor.engine.prices import FIGURES, KnownPrice
from assessor.engine.results import Basis
from assessor.markets.access import Right, markets_for
from assessor.markets.locks import code_of
from assessor.markets.models import Market
from assessor.markets.plausible import implausible_range
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from assessor.tables.files import File
from deals.references.sheet_rows import KeptAs, PriceRow, read_prices
from deals.sheets.fates import Reading
from deals.sheets.kinds import Sifting
from deals.sheets.mapping import LeaveOut, Mapping
from deals.sheets.models import Intake
from deals.sheets.sheet import Corrections
from publishing.assessments.models import Assessment, Result
from publishing.releases.opening.as_written import read_as_written

MOST_PRICES = 100_000
STATEMENT = "Loaded from the agency's records of the time before this desk."
CARRIED_OVER = ("symbol", "date", "delivery_start", "delivery_end", *FIGURES)


@dataclass(frozen=True, slots=True)
class Past:
    row: int
    market: Market
    unit: str
    price: KnownPrice

    def as_result(self) -> Result:
        figures = {name: getattr(self.price, name) for name in CARRIED_OVER}
        return Result(**figures, edition=CLOSE, unit=self.unit, basis=Basis.LOADED, statement=STATEMENT)


def read(file: File, mapping: Mapping, corrections: Corrections) -> Reading[PriceRow]:
    return read_prices(file, mapping, corrections=corrections, kept_as=_kept_as)


def _kept_as(symbol: str) -> KeptAs | None:
    market = Market.objects.filter(code=code_of(symbol)).first()
    versions = Rulebook([market]).versions(market) if market else ()
    return KeptAs(versions[0].rules.unit, is_market=True) if versions else None


def reread(intake: Intake) -> Reading[PriceRow]:
    """The archived file, just as it was read when it was committed."""
    heeded_units = all("unit" in symbol for symbol in intake.history.symbols) if hasattr(intake, "history") else True
    return (read if heeded_units else read_as_written)(*as_committed(intake))


def as_committed(intake: Intake) -> tuple[File, Mapping, Corrections]:
    mapping = Mapping.model_validate(intake.mapping)
    aside = (LeaveOut(rows=(int(row),), why=why) for row, why in intake.set_aside.items())
    fixes = {(int(row), name): text for row, cells in intake.fixes.items() for name, text in cells.items()}
    file = File(intake.file.name, archive.read(intake.file))
    return file, mapping.changed(leave_out=(*mapping.leave_out, *aside)), fixes


def figures_of(price: KnownPrice | Result) -> list[object]:
    return [getattr(price, name) for name in CARRIED_OVER]


def digest_of(items: Iterable[Past]) -> str:
    return digest([[*figures_of(each.price), each.unit] for each in items])


def markets_in(reading: Reading[PriceRow], by: User) -> list[Market]:
    codes = {code_of(price.symbol) for row in reading.rows for price in row.prices}
    return list(markets_for(by, Right.ASSESS).filter(code__in=codes))


def sift(reading: Reading[PriceRow], by: User) -> Sifting[Past]:
    markets = markets_in(reading, by)
    shelf, sifting = _Shelf(markets), Sifting[Past]()
    units = {each.symbol: each.to_unit for each in reading.mapping.series}
    for row in reading.rows:
        if faults := dict(fault for price in row.prices for fault in shelf.faults(price, units)):
            sifting.faults[row.row] = faults
            continue
        for price in row.prices:
            if shelf.has(price):
                sifting.known += 1
            else:
                sifting.new.append(Past(row.row, *shelf.symbols[price.symbol], price))
    for extra in sifting.new[MOST_PRICES:]:
        sifting.faults[extra.row] = {"": f"A batch holds at most {MOST_PRICES:,} prices. Split the file."}
    if sifting.new:
        sifting.asks_reason = "Where do these prices come from? A supervisor approves them before they are published."
    if odd := [each for each in sifting.new if shelf.is_off_day(each)]:
        sifting.asks_confirmation = (
            f"Prices dated on a day when their market does not publish: {len(odd):,}. The first is "
            f"{odd[0].price.symbol} on {odd[0].price.date:%A %Y-%m-%d}, in row {odd[0].row}. These dates are right."
        )
    if doubted := [(each, doubt) for each in sifting.new if (doubt := shelf.doubt(each))]:
        first, doubt = doubted[0]
        sifting.asks_confirmation = (
            f"{sifting.asks_confirmation} Prices that are not plausible: {len(doubted):,}. The first is "
            f"{first.price.symbol}, in row {first.row}: {doubt} These prices, and their unit, are right."
        ).strip()
    return sifting


class _Shelf:
    def __init__(self, markets: Sequence[Market]) -> None:
        self._rulebook = rulebook = Rulebook(markets)
        self.symbols = {
            symbol: (market, rulebook.versions(market)[0].rules.unit)
            for market in markets
            for symbol in rulebook.symbols(market)
            if not rulebook.versions(market)[0].rules.is_freeze  # its history is loaded as postings
        }
        self._today = {market.pk: rulebook.today(market) for market in markets}
        self._assessed: set[tuple[int, date]] = set(
            Assessment.objects.filter(market__in=markets, edition=CLOSE).values_list("market", "date")
        )
        loaded = Result.objects.filter(symbol__in=self.symbols, basis=Basis.LOADED, version__corrects=None)
        self._loaded = {tuple(row) for row in loaded.values_list(*CARRIED_OVER)}

    def has(self, price: KnownPrice) -> bool:
        return tuple(figures_of(price)) in self._loaded

    def doubt(self, past: Past) -> str:
        return implausible_range(self._rulebook.versions(past.market)[0].rules, past.price)

    def is_off_day(self, past: Past) -> bool:
        """It may be an old calendar, or a day and month swapped. Without rules or holidays there is no telling."""
        day = MarketDay(past.market, past.price.date)
        try:
            return self._rulebook.rules_on(day.market, day.date) is not None and not self._rulebook.publishes(day)
        except EngineError:
            return False

    def faults(self, price: KnownPrice, units: dict[str, str]) -> Iterator[tuple[str, str]]:
        own = price.symbol if units else "symbol"
        if price.symbol not in self.symbols:
            yield own, f'"{price.symbol}" is not a symbol of a market that you assess.'
            return
        market, unit = self.symbols[price.symbol]
        if units.get(price.symbol) not in (None, "", unit):
            yield own, f"The mapping converts to {units[price.symbol]}, but {market} is priced in {unit}."
        if not date(1900, 1, 1) <= price.date < self._today[market.pk]:
            yield "date", "History is of days that are over, since 1900."
        elif (market.pk, price.date) in self._assessed and not self.has(price):
            yield (
                "date",
                f"{market} has an assessment for this day already. A published price is changed by correction.",
            )
