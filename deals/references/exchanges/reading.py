"""From an exchange's file to the prices of the desk's series. A contract's month decides its series, never its row."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from collections.abc import Mapping as Lookup
from contextlib import suppress
from datetime import date
from decimal import Decimal

from assessor.engine.almanac import Almanac
from assessor.engine.errors import EngineError
from assessor.engine.months import month_start, months_apart
from assessor.engine.prices import KnownPrice
from assessor.engine.wording import between, counted, day_name, listed, month_name
from assessor.tables.files import File
from assessor.tables.questions import Unreadable, quoted
from deals.references.exchanges.opening import open_report
from deals.references.exchanges.products import Product
from deals.references.exchanges.report import Entry, Report, Sort, contract_month, trade_date
from deals.references.exchanges.settlements import Expired, SettlementRow, Settlements
from deals.sheets.fates import Bad, Faults, LeftOut, Problem, Skipped
from deals.sheets.mapping import Mapping
from deals.sheets.sheet import Corrections

_UNKNOWN = "a product that has no code here"
_UNWANTED = "a month that no series takes"
_UNSETTLED = "a month without a settlement"
_SKIPPED = {
    Sort.OPTION: "of options",
    Sort.BY_DAY: "of balance-of-month and other contracts that are not for one month",
    _UNKNOWN: "of products that have no code here",
    _UNWANTED: "of months that no series takes",
    _UNSETTLED: "without a settlement",
}
_PRICE = re.compile(r"([-+]?(?:\d{1,9}(?:\.\d{0,20})?|\.\d{1,20})(?:[eE][-+]?0?\d)?)[AB]?")
_DATE_IN_NAME = re.compile(r"(?<!\d)(20\d\d)[-_]?(\d\d)[-_]?(\d\d)(?!\d)")


def read_settlements(
    file: File,
    mapping: Mapping | None = None,
    *,
    products: Sequence[Product],
    units: Lookup[str, str],
    almanac: Almanac,
    corrections: Corrections | None = None,
) -> Settlements | None:
    """None if the file is not an exchange's. `units` has the unit of every series. Raises `Unreadable`."""
    mapping = mapping or Mapping()
    report = open_report(file, mapping)
    if report is None:
        return None
    reader = _Reader(report, mapping, products, units, almanac)
    aside = {row: rule.why for rule in mapping.leave_out for row in rule.rows}
    for entry in report.entries():
        if entry.row in aside:
            reader.reading.left_out.append(LeftOut(entry.row, aside[entry.row]))
        else:
            reader.take(_corrected(entry, corrections) if corrections else entry)
    return reader.finish(file.name)


def _corrected(entry: Entry, corrections: Corrections) -> Entry:
    if (price := corrections.get((entry.row, "price"))) is not None:
        entry = entry._replace(price=price, damage="")
    return entry._replace(day=corrections.get((entry.row, "date"), entry.day))


class _Reader:
    def __init__(
        self, report: Report, mapping: Mapping, products: Iterable[Product], units: Lookup[str, str], almanac: Almanac
    ) -> None:
        self._report, self._units, self._almanac = report, units, almanac
        self.reading = Settlements(
            mapping=mapping, headings=report.headings, preliminary=report.preliminary, cautions=list(report.cautions)
        )
        self._products: dict[str, list[Product]] = defaultdict(list)
        self._places: dict[Product, dict[int, str]] = {}
        for product in products:
            if product.exchange == report.exchange:
                self._products[product.code].append(product)
                self._places[product] = product.places(units)
        self._first_months: dict[tuple[Product, date], date] = {}
        self._taken: dict[tuple[str, date], tuple[int, Decimal]] = {}
        self._namesakes: dict[str, None] = {}

    def take(self, entry: Entry) -> None:
        try:
            fate = self._fate(entry)
        except Faults as faults:
            [(name, cause)] = faults.causes.items()
            column, value = (self._report.price_heading, entry.price) if name else ("", "")
            self.reading.bad.append(
                Bad(entry.row, tuple(entry.cells), (Problem(entry.row, name, column, value, cause),))
            )
        else:
            if isinstance(fate, Skipped):
                self.reading.skipped.append(fate)
            else:
                self.reading.rows.append(fate)

    def _fate(self, entry: Entry) -> SettlementRow | Skipped:
        if entry.sort is not Sort.FUTURE:
            return Skipped(entry.row, entry.sort)
        coded = self._products.get(entry.code.upper(), [])
        if not (products := [product for product in coded if product.is_named(entry.name)]):
            if coded:
                self._namesakes[f"{entry.code} ({entry.name})"] = None
            return Skipped(entry.row, _UNKNOWN, f"{entry.code} {entry.name}".strip())
        if entry.damage and not entry.day:
            raise Faults({"": entry.damage})
        day, month = self._dates(entry)
        contract = f"{entry.code.upper()} {month_name(month)}"
        symbols = {}
        for product in products:
            if symbol := self._places[product].get(months_apart(self._first_month(product, day), month) + 1):
                symbols[symbol] = product
            self._check_expiry(entry, product, day, month)
        if not symbols:
            return Skipped(entry.row, _UNWANTED, contract)
        if (price := _price(entry)) is None:
            return Skipped(entry.row, _UNSETTLED, contract)
        for symbol in symbols:
            first, earlier = self._taken.setdefault((symbol, day), (entry.row, price))
            if earlier != price:
                raise Faults({"price": f"Row {first} has another price for {contract}."})
        if first != entry.row:
            return Skipped(entry.row, f"repeats row {first}")
        values = {symbol: product.converted(price, self._units[symbol]) for symbol, product in symbols.items()}
        prices = (KnownPrice(symbol=name, date=day, low=one, high=one, mean=one) for name, one in values.items())
        return SettlementRow(row=entry.row, prices=tuple(prices), contract=contract)

    def _dates(self, entry: Entry) -> tuple[date, date]:
        """A file whose dates or months are written another way has that fault in every row, so it is said once."""
        try:
            return trade_date(entry.day), contract_month(entry.month)
        except ValueError as error:
            if not self._first_months:
                raise Unreadable(f"This is {self._report.title}, but in row {entry.row}: {error}") from None
            raise Faults({"": str(error)}) from None

    def _first_month(self, product: Product, day: date) -> date:
        if (product, day) not in self._first_months:
            try:
                self._first_months[product, day] = product.first_month(day, self._almanac)
            except EngineError as error:
                raise Unreadable(f"The front month on {day_name(day)} cannot be worked out. {error}") from None
        return self._first_months[product, day]

    def _check_expiry(self, entry: Entry, product: Product, day: date, month: date) -> None:
        """An exchange can move an expiry. That matters only if it changes which month is the front one."""
        first = self._first_months[product, day]
        if not entry.expires or month > first or product.strip or product.days_after != 1:
            return
        with suppress(ValueError):
            expires = trade_date(entry.expires)
            if (expires >= day) != (month == first):
                self.reading.cautions.append(
                    f"The file has {product.code} {month_name(month)} expiring on {day_name(expires)}, but by the "
                    f"expiry rule the front month on {day_name(day)} is {month_name(first)}. The rule was followed."
                )

    def finish(self, file_name: str) -> Settlements:
        reading, days = self.reading, sorted({day for _, day in self._first_months})
        when = f" for {between(day_name(days[0]), day_name(days[-1]))}" if days else ""
        notes = [f"Read as {self._report.title}{when}.", *self._report.notes]
        if not days:
            notes.append(f"It has none of the products that have a code here: {listed(self._products)}.")
        notes += self._conversions() + self._gaps()
        counts = Counter(row.why for row in reading.skipped)
        if parts := [f"{counted(counts[why], 'row')} {words}" for why, words in _SKIPPED.items() if counts[why]]:
            notes.append(f"Skipped {'; '.join(parts)}.")
        if self._namesakes:
            notes.append(f"Not read, having a known code but another product's name: {listed(self._namesakes)}.")
        reading.notes = tuple(notes)
        if reading.preliminary:
            reading.cautions.insert(0, "These settlements are preliminary. The exchange's final file supersedes them.")
        with suppress(ValueError):
            if len(days) == 1 and (found := _DATE_IN_NAME.search(file_name)):
                named = date.fromisoformat("".join(found.groups()))
                if named != days[0]:
                    reading.cautions.append(f"The file is named for {day_name(named)}, but its prices are{when}.")
        return reading

    def _conversions(self) -> list[str]:
        codes: dict[str, dict[str, None]] = defaultdict(dict)
        for product, day in self._first_months:
            for symbol in self._places[product].values():
                if (symbol, day) in self._taken and self._units[symbol] != product.unit:
                    codes[f"from {product.unit} to {self._units[symbol]}"][product.code] = None
        return [f"Converted {listed(each)} {how}." for how, each in codes.items()]

    def _gaps(self) -> list[str]:
        """Series of the products in the file that it has no price for. No other month stands in."""
        notes: list[str] = []
        for (product, day), first in self._first_months.items():
            places = self._places[product].items()
            gaps = {symbol: month_start(first, n - 1) for n, symbol in places if (symbol, day) not in self._taken}
            if product.strip:
                gaps = {
                    symbol: month for symbol, month in gaps.items() if not self._expire(product, symbol, month, day)
                }
            if gaps:
                months, symbols = _few([month_name(month) for month in gaps.values()]), _few(list(gaps))
                note = f"No settlement for {product.code} {months} on {day_name(day)}, so nothing for {symbols}."
                (self.reading.cautions if first in gaps.values() and not product.strip else notes).append(note)
        return notes

    def _expire(self, product: Product, symbol: str, month: date, day: date) -> bool:
        """Whether this month of a strip has expired. If so, it is noted for `add_expired`."""
        if months_apart(day, month) > 2 or (last_day := product.last_trading_day(month, self._almanac)) >= day:
            return False
        days = dict.fromkeys((last_day, max(last_day, self._almanac.previous_open(product.calendar, day))))
        held_by = (
            (self._places[each].get(months_apart(each.first_month(on, self._almanac), month) + 1, ""), on)
            for on in days
            for each in self._products[product.code]
            if each.name == product.name
        )
        alike = tuple((name, on) for name, on in held_by if self._units.get(name) == self._units[symbol])
        self.reading.expired.append(Expired(symbol, day, f"{product.code} {month_name(month)}", last_day, alike))
        return True


def _price(entry: Entry) -> Decimal | None:
    if entry.damage:
        raise Faults({"price": entry.damage})
    if not entry.price.strip("-"):
        return None
    if found := _PRICE.fullmatch(entry.price):
        return Decimal(f"{Decimal(found[1]):f}")
    raise Faults({"price": f"{quoted(entry.price)} is not a settlement price."})


def _few(words: list[str]) -> str:
    return listed(words) if len(words) <= 3 else f"{words[0]} and {len(words) - 1} more"
