"""One assessment in progress: what a method may ask of the day."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal

from assessor.engine.almanac import Almanac
from assessor.engine.duplicates import find_duplicates
from assessor.engine.facts import Adjustment, Facts
from assessor.engine.inputs import Flag, Input, Pricing, Rule
from assessor.engine.lookups import Lookups, NoPrice
from assessor.engine.periods import Period
from assessor.engine.prices import Book
from assessor.engine.schema.methods import Curve
from assessor.engine.screening import Screen, Screened
from assessor.engine.tape import Entry, Tape, with_replacements
from assessor.engine.valuation import differential_range, is_fixed, value_of
from assessor.engine.wording import between, clock, day_name, figure


@dataclass(frozen=True, slots=True)
class _Valued:
    tape: Tape
    substitutes: frozenset[str]


class Sitting:
    def __init__(self, facts: Facts, book: Book, almanac: Almanac, screened: list[Screened] | None = None) -> None:
        """`screened` stands for the facts' inputs, and comes from another sitting of the same day."""
        self.methodology = facts.methodology
        self.day: date = facts.date
        self.almanac = almanac
        edition = self.methodology.further_edition(facts.edition)
        self._book, self._frozen = book, {each.replaces: each.symbol for each in edition.frozen} if edition else {}
        self.adjustments: dict[str, Adjustment] = {change.period: change for change in facts.adjustments}

        screen = Screen(facts, almanac)
        self.window, self.periods = screen.window, screen.periods
        if screened is None:
            screened = [screen.check(input) for input in sorted(facts.inputs, key=_time_order)]
        self._plain: dict[tuple[str, bool], Entry] = {}  # entries that took no other price to value
        self._begin(screened, find_duplicates(self.methodology, screened))

    def without(self, id: str) -> "Sitting":
        """The same day from the start, less one input. Leaving one out makes no duplicate where there was none."""
        other, rest = copy(self), [each for each in self.screened if each.input.id != id]
        other._begin(rest, find_duplicates(self.methodology, rest) if self.duplicates else {})
        return other

    def _begin(self, screened: list[Screened], duplicates: dict[str, Input]) -> None:
        self.lookups = Lookups(self._book, self._frozen)
        self.screened, self.duplicates = screened, duplicates
        self._outside_range: dict[str, str] = {}
        self._by_period: dict[str, list[Screened]] = defaultdict(list)
        for each in screened:
            self._by_period[each.placement.period.code].append(each)
        self._valued: dict[str, _Valued] = {}
        self.is_running = False  # every period that can be priced has been, and the rest get differentials
        self.awaiting: dict[str, NoPrice] = {}  # by input id, what each input that was put off waits for

    def period(self, code: str) -> Period:
        return next(period for period in self.periods if period.code == code)

    def on_time(self, period: Period) -> list[Screened]:
        """The period's inputs, leaving out the late ones, of which a result must show no trace."""
        return [screened for screened in self._by_period[period.code] if Rule.LATE not in screened.failed]

    def tape(self, period: Period) -> Tape:
        """The inputs that count. Raises NoPrice if one cannot be valued."""
        if period.code not in self._valued:
            in_hand, self.lookups.substitutes = self.lookups.substitutes, set()
            try:
                self._valued[period.code] = _Valued(self._value(period), frozenset(self.lookups.substitutes))
            finally:
                self.lookups.substitutes = in_hand
        valued = self._valued[period.code]
        self.lookups.substitutes |= valued.substitutes
        return valued.tape

    def valued_entries(self, period: Period) -> tuple[Entry, ...]:
        """The period's tape if it could be made, without trying again."""
        return self._valued[period.code].tape.entries if period.code in self._valued else ()

    def put_off(self, inputs: Iterable[Input], no_price: NoPrice) -> None:
        """Go on without inputs that need a missing price. No price is ever made so, only running differentials."""
        if not self.is_running:
            raise no_price
        self.awaiting |= dict.fromkeys((input.id for input in inputs), no_price)

    def put_off_in(self, period: Period) -> list[NoPrice]:
        """The cause, for each of the period's inputs that was put off."""
        return [cause for each in self._by_period[period.code] if (cause := self.awaiting.get(each.input.id))]

    def exclusion(self, screened: Screened) -> tuple[Rule, str] | None:
        """The first rule that excludes an input, and why."""
        key = screened.input.id
        if original := self.duplicates.get(key):
            return Rule.DUPLICATE, f"It is another report of the deal at {self.when(original.terms.time)}."
        if key in self._outside_range:
            return Rule.FIXED_PRICE, self._outside_range[key]
        return next(iter(screened.failed.items()), None)

    def reference(self, period: Period) -> str:
        """What the period is quoted over today; blank in a fixed-price market."""
        adjustment = self.adjustments.get(period.code)
        return (adjustment and adjustment.reference) or self.methodology.reference(period.code)

    def settlement(self, period: Period) -> Decimal:
        """What turns a quoted figure into an outright one."""
        reference = self.reference(period)
        return self.price_of(reference) if reference else Decimal(0)

    def settlement_gap(self, period: Period, less: Period) -> Decimal:
        """What turns a differential of one period into one over the other's reference."""
        if self.is_running and self.reference(period) == self.reference(less):
            return Decimal(0)
        return self.settlement(period) - self.settlement(less)

    def price_of(self, symbol: str) -> Decimal:
        return self.lookups.need(symbol, self.day).mean

    def value_so_far(self, screened: Screened) -> Decimal | None:
        """An input's value where the prices already read are enough, so that showing it signs for nothing more."""

        def already_read(symbol: str) -> Decimal:
            if price := self.lookups.already_read(symbol, self.day):
                return price.mean
            raise NoPrice(symbol)

        period = screened.placement.period
        if not screened.readable:
            return None
        try:
            return value_of(self.methodology, screened.input.terms, period.code, self.reference(period), already_read)
        except NoPrice:
            return None

    def shown(self, value: Decimal) -> str:
        return figure(value, signed=self.methodology.quoted is Pricing.DIFFERENTIAL)

    def shown_range(self, low: Decimal, high: Decimal) -> str:
        return between(self.shown(low), self.shown(high))

    def when(self, moment: datetime) -> str:
        local = moment.astimezone(self.methodology.tz)
        return clock(local.time()) + ("" if local.date() == self.day else f" on {day_name(local.date())}")

    def named(self, entry: Entry) -> str:
        return f"the {entry.kind} of {self.shown(entry.value)} at {self.when(entry.time)}"

    def _value(self, period: Period) -> Tape:
        entries = list(self._entries(period))
        tape = self._taped(entries)
        if outside := self._fixed_prices_outside_range(tape):
            self._outside_range |= outside
            return self._taped([entry for entry in entries if entry.input.id not in outside])
        return tape

    def _entries(self, period: Period) -> Iterator[Entry]:
        secret = {
            self.duplicates.get(screened.input.id, screened.input).id
            for screened in self._by_period[period.code]
            if Flag.CONFIDENTIAL in screened.input.terms.flags
        }
        for screened in self._by_period[period.code]:
            if not screened.failed and screened.input.id not in self.duplicates:
                try:
                    yield self._entry(screened, confidential=screened.input.id in secret)
                except NoPrice as no_price:
                    self.put_off([screened.input], no_price)

    def _taped(self, entries: list[Entry]) -> Tape:
        by_dates = isinstance(self.methodology.method, Curve)
        return Tape(with_replacements(entries, self.window.closes, by_dates=by_dates), self.window.closes)

    def _entry(self, screened: Screened, *, confidential: bool) -> Entry:
        if known := self._plain.get(key := (screened.input.id, confidential)):
            return known
        terms, period, read = screened.input.terms, screened.placement.period, []

        def price_of(symbol: str) -> Decimal:
            read.append(symbol)
            return self.price_of(symbol)

        entry = Entry(
            input=screened.input,
            period=period.code,
            value=value_of(self.methodology, terms, period.code, self.reference(period), price_of),
            volume=screened.volume or Decimal(0),
            dates=screened.placement.dates,
            confidential=confidential,
            since=terms.time.astimezone(UTC),
            withdrawn=terms.until and terms.until.astimezone(UTC),
        )
        if not read:
            self._plain[key] = entry
        return entry

    def _fixed_prices_outside_range(self, tape: Tape) -> dict[str, str]:
        if not self.methodology.over or Rule.FIXED_PRICE in self.methodology.screening.off:
            return {}
        fixed = [entry for entry in tape.entries if is_fixed(entry)]
        if not fixed or not (limits := differential_range(tape)):
            return {}
        low, high = limits
        return {
            entry.input.id: (
                f"Its fixed price comes to {self.shown(entry.value)}, "
                f"outside the {self.shown_range(low, high)} set by the differentials."
            )
            for entry in fixed
            if not low <= entry.value <= high
        }


def _time_order(input: Input) -> tuple[datetime, datetime, int, str]:
    """A sheet's rows of one minute stay in the order logged, in which id 9 comes before id 10."""
    return input.terms.time.astimezone(UTC), input.received.astimezone(UTC), len(input.id), input.id
