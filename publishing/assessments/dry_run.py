"""Assess a market from files alone: no database, and nothing stored."""

from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta

from assessor.engine.almanac import Almanac
from assessor.engine.assess import assess
from assessor.engine.calendars import UnknownYear
from assessor.engine.facts import Facts
from assessor.engine.hours import day_of, log_span, publishes_on, trade_date
from assessor.engine.inputs import Input
from assessor.engine.market_days import closing_days, why_no_market_day
from assessor.engine.methodology import Methodology
from assessor.engine.methods.average import why_not_counted
from assessor.engine.periods import periods_on
from assessor.engine.prices import FIGURES, KnownPrice, MemoryBook
from assessor.engine.results import Basis, Fate, Outcome, Result, Treatment
from assessor.engine.schema.fields import market_of
from assessor.engine.schema.methods import Average
from assessor.markets import catalogue
from assessor.markets.plausible import implausible_range
from assessor.tables.layout import fold
from deals.log.sheet_rows import InputRow


@dataclass(frozen=True, slots=True)
class Rules:
    """The catalogue, in which a methodology from a file takes the place of the market with its code."""

    own: Methodology | None = None

    def on(self, code: str, day: date) -> Methodology | None:
        if self.own and code == self.own.code:
            return self.own
        try:
            return catalogue.market(code).on(day)
        except KeyError:
            return self.own if self.own and code in self.own.log_markets else None

    def latest(self, code: str) -> Methodology | None:
        return self.on(code, date.max)


@dataclass(frozen=True, slots=True)
class Line:
    """One symbol and date, with its inputs by name."""

    result: Result
    treatments: dict[str, Treatment]

    def named(self, fate: Fate) -> dict[str, Treatment]:
        return {name: treatment for name, treatment in self.treatments.items() if treatment.fate is fate}


class DryRun:
    """Also the book that its assessments read: supplied prices first, then its own results.

    Another market is assessed when its price is first looked for. One that trades is assessed on every day from
    its first input in the sheet, so that each day has the one before it.
    """

    def __init__(self, code: str, rules: Rules, rows: Iterable[InputRow], supplied: Iterable[KnownPrice]) -> None:
        self._code, self._rules = code, rules
        self._supplied = MemoryBook(supplied)
        self._almanac = Almanac()
        self._rows: dict[str, list[InputRow]] = defaultdict(list)
        for row in rows:
            self._rows[row.reported.market].append(row)
        self._logs: dict[str, dict[date, list[InputRow]]] = {}
        self._begun: set[tuple[str, date]] = set()
        self._under_way: set[str] = set()  # a market that reads itself, or its sibling, must not start itself again
        self._next_day: dict[str, date] = {}
        self._prices: dict[tuple[str, date], KnownPrice] = {}
        self._priced_days: dict[str, list[date]] = defaultdict(list)
        self.rows_read: set[int] = set()
        self.notional: dict[tuple[str, date], str] = {}  # other markets' prices that were read and rest on no deal
        self.outside_calendar: dict[tuple[str, date], str] = {}  # by market and day, what could not be known
        self.symbols_read: set[str] = set()  # those that some assessment looked for, or might have
        self.symbols_missed: set[str] = set()  # those for want of which a period has no price
        self._days: set[date] = set()
        self._span = (date.max, date.min)
        self._used: set[tuple[str, date]] = set()
        self._passed_over: dict[tuple[str, date], str] = {}

    def days_with_inputs(self) -> list[date]:
        """The market's own, or for one that is calculated, those of any market."""
        codes = [self._code] if self._log(self._code) else list(self._rows)
        return sorted({day for code in codes for day in self._log(code)})

    def with_closing_days(self, days: Iterable[date]) -> list[date]:
        """Add the day on which each of their weeks or months is due, whether or not a row is dated so.

        A market that publishes daily is not taken past the last of the days.
        """
        found, methodology = set(days), self._rules.latest(self._code)
        if not found or methodology is None:
            return sorted(found)
        last = date.max if isinstance(methodology.method, Average) and not methodology.method.daily else max(found)
        return sorted(found | {day for day in closing_days(methodology, found, self._almanac) if day <= last})

    def lines(self, days: Iterable[date]) -> list[Line]:
        """Raises `UnknownYear` only if the calendars know none of the days."""
        days = sorted(days)
        self._days.update(days)
        self._span = (min(self._days, default=date.max), max(self._days, default=date.min))
        lines = [line for day in days for line in self._assess(self._code, day)]
        if days and all((self._code, day) in self.outside_calendar for day in days):
            raise UnknownYear(self.outside_calendar[self._code, days[0]])
        return lines

    def why_unused(self, price: KnownPrice) -> str:
        """Why a supplied price is behind none of the run's. Blank if it is behind one."""
        key = (price.symbol, price.date)
        if key in self._used:
            return ""
        if key in self._passed_over:
            return self._passed_over[key]
        if market_of(price.symbol) == self._code and price.date in self._days:
            return f"the run works out {self._code} for that day itself"
        if price.symbol not in self.symbols_read:
            return "nothing in this run reads the symbol"
        return self._why_idle(self._code, price.date) or "no assessment of that day needed it"

    def why_unread(self, row: InputRow) -> str:
        """Why no assessment saw an input."""
        code, terms = row.reported.market, row.reported.terms
        own = self._rules.latest(self._code)
        reader = own if own and code in own.log_markets else self._rules.latest(code)
        if reader is None or (reader is not own and self.symbols_read.isdisjoint(reader.symbols)):
            return f"nothing in this run reads {code}"
        return self._why_idle(reader.code, day_of(reader, terms)) or f"{reader.code} was not assessed for that day"

    def _why_idle(self, code: str, day: date) -> str:
        if not self._span[0] <= day <= self._span[1]:
            return "the date is outside the days assessed"
        if (methodology := self._rules.on(code, day)) is None:
            return f"{code} has no methodology for the date"
        if (code, day) not in self.outside_calendar:
            with suppress(UnknownYear):
                return why_no_market_day(methodology, day, self._almanac)
        return "a calendar's holidays are not known for the date"

    def on(self, symbol: str, day: date) -> KnownPrice | None:
        self.symbols_read.add(symbol)
        if supplied := self._supplied.on(symbol, day):
            return supplied
        self._assess_other(market_of(symbol), day)
        return self._own_price(symbol, day)

    def before(self, symbol: str, day: date) -> KnownPrice | None:
        self.symbols_read.add(symbol)
        supplied = self._supplied.before(symbol, day)
        self._assess_other(market_of(symbol), day - timedelta(days=1))
        days = self._priced_days[symbol]
        place = bisect_left(days, day)
        if place and (supplied is None or supplied.date < days[place - 1]):
            return self._own_price(symbol, days[place - 1])
        return supplied

    def _own_price(self, symbol: str, day: date) -> KnownPrice | None:
        price = self._prices.get((symbol, day))
        if price and market_of(symbol) != self._code and price.basis in (Basis.CARRIED, Basis.SPREAD):
            self.notional[symbol, day] = price.basis
        return price

    def _assess_other(self, code: str, day: date) -> None:
        methodology = self._rules.on(code, day)
        if methodology is None or code == self._code or code in self._under_way or (code, day) in self._begun:
            return
        if not methodology.log_market:
            self._assess(code, day)
        elif log := self._log(code):
            while (due := self._next_day.get(code) or min(log)) <= day:
                self._next_day[code] = due + timedelta(days=1)
                self._assess(code, due)

    def _assess(self, code: str, day: date) -> list[Line]:
        self._begun.add((code, day))
        methodology = self._rules.on(code, day)
        if methodology is None:
            return []
        self.symbols_read.update(methodology.reads(), methodology.symbols)
        try:
            if publishes_on(methodology, day, self._almanac):
                return self._assessed(methodology, day)
            return [Line(result, {}) for result in self._closed(methodology, day)]
        except UnknownYear as unknown:
            self.outside_calendar[code, day] = str(unknown)
            return [Line(_unpriced(methodology, each, day, str(unknown)), {}) for each in methodology.period_codes]

    def _assessed(self, methodology: Methodology, day: date) -> list[Line]:
        rows = self._inputs(methodology, day)
        facts = Facts(methodology=methodology, date=day, inputs=tuple(map(_input, rows)))
        self._under_way.add(methodology.code)
        try:
            outcome = assess(facts, self, self._almanac)
        finally:
            self._under_way.remove(methodology.code)
        self.rows_read.update(row.row for row in rows)
        self._note_use(methodology, day, outcome)
        for result in outcome.results:
            self._keep(result)
        names = _names(rows)
        return [
            Line(result, {names[one.input]: one for one in outcome.treatments if one.period == result.period})
            for result in (_with_range_warning(methodology, each) for each in outcome.results)
        ]

    def _note_use(self, methodology: Methodology, day: date, outcome: Outcome) -> None:
        method = methodology.method
        self.symbols_missed.update(symbol for result in outcome.results for symbol, _ in result.missing)
        priced = any(result.basis is not Basis.NONE for result in outcome.results)
        for price in outcome.read:
            why = "" if priced else f"{methodology.code} lacked something else, and has no price"
            if priced and isinstance(method, Average):
                why = why_not_counted(method, methodology, price.date, day, self._almanac)
            if why:
                self._passed_over[price.symbol, price.date] = why
            else:
                self._used.add((price.symbol, price.date))

    def _closed(self, methodology: Methodology, day: date) -> list[Result]:
        problem = f"{methodology.code} does not publish on {day:%A} {day}."
        return [
            replace(
                _unpriced(methodology, period.code, day, problem), delivery_start=period.start, delivery_end=period.end
            )
            for period in periods_on(methodology, day, self._almanac)
        ]

    def _inputs(self, methodology: Methodology, day: date) -> list[InputRow]:
        log = self._log(methodology.code)
        first, last = log_span(methodology, day)
        days = [day] if first == last == day else [one for one in log if (first or one) <= one <= last]
        return [row for one in days for row in log.get(one, ())]

    def _log(self, code: str) -> dict[date, list[InputRow]]:
        """The inputs that a market reads, by the day that they belong to."""
        if code not in self._logs:
            log = self._logs[code] = {}
            if latest := self._rules.latest(code):
                for row in (row for logged in latest.log_markets for row in self._rows.get(logged, ())):
                    methodology = self._rules.on(code, trade_date(latest, row.reported.terms)) or latest
                    log.setdefault(day_of(methodology, row.reported.terms), []).append(row)
        return self._logs[code]

    def _keep(self, result: Result) -> None:
        if result.basis is not Basis.NONE:
            shared = {name: getattr(result, name) for name in (*FIGURES, "delivery_start", "delivery_end", "basis")}
            self._prices[result.symbol, result.date] = KnownPrice(symbol=result.symbol, date=result.date, **shared)
            insort(self._priced_days[result.symbol], result.date)


def _unpriced(methodology: Methodology, period: str, day: date, problem: str) -> Result:
    return Result(
        symbol=methodology.symbol(period),
        period=period,
        date=day,
        unit=methodology.unit,
        basis=Basis.NONE,
        problem=problem,
        explanation=(problem,),
    )


def _with_range_warning(methodology: Methodology, result: Result) -> Result:
    """Not the engine's own, since a warning is part of what a released version signed."""
    doubt = implausible_range(methodology, result)
    return replace(result, warnings=(*result.warnings, doubt)) if doubt else result


def _id(row: InputRow) -> str:
    """Sorts as the rows do."""
    return f"{row.row:09}"


def _input(row: InputRow) -> Input:
    reported = row.reported
    return Input(
        id=_id(row),
        terms=reported.terms,
        received=reported.terms.time,
        buyer=fold(reported.buyer),
        seller=fold(reported.seller),
        source=fold(reported.source),
    )


def _names(rows: list[InputRow]) -> dict[str, str]:
    """Each input's reference, with its source and then its row where that is needed to tell two apart."""
    names = {_id(row): row.reported.reference or f"row {row.row}" for row in rows}
    for more in (lambda row: row.reported.source, lambda row: f"row {row.row}"):
        counts = Counter(names.values())
        names |= {_id(row): f"{names[_id(row)]} ({more(row)})" for row in rows if counts[names[_id(row)]] > 1}
    return names
