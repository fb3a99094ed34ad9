"""The question to ask about a price that a person typed, before it is saved."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from assessor.engine.almanac import Almanac
from assessor.engine.assess import assess
from assessor.engine.doubts import Level, is_differential
from assessor.engine.inputs import Terms
from assessor.engine.methodology import Methodology
from assessor.engine.prices import MemoryBook
from assessor.engine.results import Result
from assessor.markets.plausible import implausible, plausible_range
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.web.questions import move_meant
from publishing.assessments.book import DeskBook, Shelf, latest_released
from publishing.assessments.evidence import Working
from publishing.assessments.proposals import propose

ENDS = ("low", "high", "last")


@dataclass(frozen=True)
class Typed:
    """One figure, and what it is held against."""

    value: Decimal
    plus: bool = False  # it was written with a plus sign
    differential: bool = False
    end: str = ""  # one of `ENDS`, for a figure that is set by hand; any other is held against the mean


def question(rules: Methodology, typed: Typed, level: Level | None, base: Decimal | None = None) -> str:
    """A sentence or two, or a blank. `base` is what a differential is over, if that is known."""
    value, differential = typed.value, typed.differential
    far = level.doubt(rules, value, differential=differential, base=base, is_end=typed.end in ENDS) if level else ""
    bounds, is_near = plausible_range(rules), level is not None and not far
    doubt = far or implausible(rules, value, differential=differential, base=base)
    if is_near and differential and base is not None and not implausible(rules, value + base):
        return ""  # however wide the differential, that is where the market is
    is_signed = typed.plus or (typed.value < 0 and not is_near)
    if typed.differential or not is_signed or (bounds and bounds.is_spread):
        return doubt
    near = {"low": level.low, "high": level.high}.get(typed.end, level.mean) if level else None
    return f"{doubt} {move_meant(typed.value, near)}".strip()


def by_the_method(working: Working, almanac: Almanac, *, without: str = "") -> tuple[Result, ...]:
    """The results with no figure set by hand, and without one input. A slip must not vouch for itself."""
    if not (working.evidence.adjustments or without):
        return working.outcome.results
    facts = working.evidence.facts()
    facts = replace(
        facts,
        adjustments=tuple(
            replace(each, low=None, high=None, last=None) for each in facts.adjustments if each.reference
        ),
        inputs=tuple(each for each in facts.inputs if each.id != without),
    )
    return assess(facts, MemoryBook(origin.price for origin in working.origins), almanac).results


class Yardstick:
    """Where each period of a day stands: as the method proposes, else as last released, else as it was set by hand.

    `without` is the key of an input that is being amended.
    """

    def __init__(self, working: Working, *, without: str = "") -> None:
        self._working, self._without = working, without
        self._day, self._rules = working.evidence.day, working.evidence.methodology.rules

    def of_figure(self, period: str, end: str, value: Decimal, *, plus: bool = False, reference: str = "") -> str:
        """A low, high or last that is set by hand, in the way the market is quoted."""
        typed = Typed(value, plus, bool(self._rules.over), end)
        return self._ask(period, typed, reference)

    def of_terms(self, terms: Terms, *, plus: bool = False) -> str:
        """A calendar spread is not asked about, since it says nothing of where the market is."""
        if terms.spread_period:
            return ""
        typed = Typed(terms.price, plus, is_differential(self._rules, terms))
        return self._ask(terms.period or self._period_of(terms), typed, terms.against)

    def _ask(self, period: str, typed: Typed, against: str) -> str:
        period = period if period in self._rules.period_codes else self._rules.period_codes[0]
        level, own = self._level(period), self._reference(period)
        base = self._price_of(against or own) if typed.differential and (against or own) else None
        if level and typed.differential and against not in ("", own):
            level = replace(level, base=None)  # its differentials are over something else
        return question(self._rules, typed, level, base)

    def _level(self, period: str) -> Level | None:
        symbol = self._rules.symbol(period)
        return (
            _level_in(self._proposed, period)
            or self._released.get(symbol)
            or _level_in(self._working.outcome.results, period)
        )

    def _reference(self, period: str) -> str:
        chosen = (each.reference for each in self._working.evidence.adjustments if each.period == period)
        return next(chosen, "") or self._rules.reference(period)

    def _period_of(self, terms: Terms) -> str:
        start = terms.delivery_start
        for each in self._working.outcome.results:
            if (
                start
                and each.delivery_start
                and each.delivery_end
                and each.delivery_start <= start <= each.delivery_end
            ):
                return each.period
        return ""

    def _price_of(self, symbol: str) -> Decimal | None:
        """Before today's settlement, the last one is near enough."""
        if edition := self._rules.further_edition(self._day.edition):
            symbol = next((each.symbol for each in edition.frozen if each.replaces == symbol), symbol)
        known = self._book.on(symbol, self._day.date) or self._book.before(symbol, self._day.date)
        return known.mean if known else None

    @cached_property
    def _book(self) -> DeskBook:
        return DeskBook(self._day, Shelf([self._rules]))

    @cached_property
    def _proposed(self) -> tuple[Result, ...]:
        return by_the_method(self._working, Rulebook([]).almanac, without=self._without)

    @cached_property
    def _released(self) -> dict[str, Level | None]:
        found = latest_released(self._rules.symbols, before=self._day.date)
        return {symbol: Level.of(result) for symbol, result in found.items()}


def doubt(day: MarketDay, terms: Terms, *, plus: bool = False, without: str = "") -> str:
    """The question about one input, where no working is at hand."""
    rulebook = Rulebook([day.market])
    if rulebook.publishes(day):
        return Yardstick(propose([day])[day].working, without=without).of_terms(terms, plus=plus)
    rules = rulebook.rules_on(day.market, day.date)
    if rules is None or terms.spread_period:
        return ""
    symbol = rules.symbol(terms.period or rules.period_codes[0])
    level = None if terms.against else Level.of(latest_released([symbol], before=day.date).get(symbol))
    return question(rules, Typed(terms.price, plus, is_differential(rules, terms)), level)


def _level_in(results: Iterable[Result], period: str) -> Level | None:
    return Level.of(next((each for each in results if each.period == period), None))
