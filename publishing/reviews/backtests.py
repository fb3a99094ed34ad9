"""Running a methodology version over stored days, to see where prices would have differed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.canonical import plain
from assessor.engine import hours
from assessor.engine.assess import assess
from assessor.engine.errors import EngineError
from assessor.engine.months import days_from
from assessor.engine.prices import FIGURES, Book, KnownPrice
from assessor.engine.results import Result as Worked
from assessor.markets.access import require_assessor
from assessor.markets.locks import code_of
from assessor.markets.models import MethodologyVersion
from assessor.markets.rulebook import MarketDay, Rulebook, written
from assessor.people.models import User
from assessor.refusals import Invalid
from assessor.web.charts import Frame, Mark, date_ticks
from deals.log.models import Input
from deals.log.standing import Standing, standings
from publishing.assessments import snapshots
from publishing.assessments.book import DeskBook, Shelf
from publishing.assessments.evidence import Evidence, Working
from publishing.assessments.freezes import Frozen
from publishing.assessments.models import Result, Version
from publishing.assessments.versions import assessments_of
from publishing.reviews.models import BackTest

LONGEST_SPAN, LONGEST_FREEZES = 732, 7
COMPARED = ("low", "high", "mean", "last", "weighted_average")


@action
def run(version: MethodologyVersion, first: date, last: date, *, by: User) -> BackTest:
    """Nothing but the back-test itself is stored. Editors' adjustments are left out: it tests the method."""
    require_assessor(by, version.market)
    if not 0 <= (last - first).days < LONGEST_SPAN:
        raise Invalid(to="A back-test covers from one day to two years.")
    if version.rules.is_freeze and (last - first).days >= LONGEST_FREEZES:
        raise Invalid(to=f"A freeze has thousands of prices, so its back-test covers at most {LONGEST_FREEZES} days.")
    try:
        rows = list(_rows(version, first, last))
    except EngineError as error:
        raise Invalid(to=str(error)) from None
    found = [Comparison.of(row) for row in rows]
    test = BackTest.objects.create(
        version=version,
        first_day=first,
        last_day=last,
        rows=rows,
        prices=len(found),
        differing=sum(each.differs for each in found),
        by=by,
        at=clock.now(),
    )
    summary = f"Back-tested {version} from {written(first)} to {written(last)}"
    after = {"prices": test.prices, "differing": test.differing}
    trail.enter("methodology.backtested", summary, by=by, about=[version, version.market], after=after)
    return test


class _Book:
    """The market's own earlier prices come from the back-test, and all others as they were read or released."""

    def __init__(self, desk: DeskBook, own: dict[tuple[str, date], KnownPrice], code: str, first: date) -> None:
        self._desk, self._own, self._code, self._first = desk, own, code, first

    def on(self, symbol: str, day: date) -> KnownPrice | None:
        if code_of(symbol) == self._code and day >= self._first:
            return self._own.get((symbol, day))
        return self._desk.on(symbol, day)

    def before(self, symbol: str, day: date) -> KnownPrice | None:
        if code_of(symbol) != self._code:
            return self._desk.before(symbol, day)
        tested = (price for (each, when), price in reversed(self._own.items()) if each == symbol and when < day)
        return next(tested, None) or self._desk.before(symbol, min(day, self._first))


def _rows(version: MethodologyVersion, first: date, last: date) -> Iterator[dict[str, Any]]:
    market, rules, rulebook = version.market, version.rules, Rulebook([version.market])
    days = [MarketDay(market, day) for day in days_from(first, min(last, rulebook.today(market)))]
    released = {day: each.current for day, each in assessments_of(days).items() if each.is_released}
    signed = snapshots.restore(list(released.values()))
    logged, shelf = _logged(version, first, last), Shelf([rules])
    own: dict[tuple[str, date], KnownPrice] = {}
    for day in days:
        if day not in released and version.based_on_id and rulebook.publishes(day):
            continue  # not released yet, so there is nothing to compare
        was, almanac = released.get(day), rulebook.almanac_on(day)
        results: Sequence[Worked] = ()
        if hours.publishes_on(rules, day.date, almanac):
            evidence = _evidence(version, day, logged, signed.get(was.pk) if was else None)
            book: Book = _Book(desk := DeskBook(day, shelf), own, market.code, first)
            if rules.is_freeze:
                frozen = Frozen.now(rules, day, hours.window(rules, day.date, almanac, closed_at=evidence.closed_at))
                if was and (then := signed[was.pk].evidence.frozen):
                    frozen = replace(frozen, visible=then.corrected((), was.at, ()).visible)
                evidence, book = replace(evidence, frozen=frozen), desk
            results = assess(evidence.facts(), book, almanac).results
        own |= {(each.symbol, day.date): _as_known(each) for each in results if each.mean is not None}
        yield from _side_by_side(day.date, was, results)


def _logged(version: MethodologyVersion, first: date, last: date) -> list[Standing]:
    rules = version.rules
    if not rules.log_market:
        return []
    span = (hours.log_span(rules, first)[0] or date.min, hours.log_span(rules, last)[1])
    return standings(Input.objects.filter(market__code__in=rules.log_markets, day__range=span))


def _evidence(version: MethodologyVersion, day: MarketDay, logged: list[Standing], was: Working | None) -> Evidence:
    """Inputs stand as they did when the day was signed, whatever has been amended or barred since."""
    first, last = hours.log_span(version.rules, day.date)
    then = was.standings if was else {}
    inputs = (each for each in logged if (first or date.min) <= each.input.day <= last)
    return Evidence(
        day=day,
        methodology=version,
        closed_at=was.evidence.closed_at if was else None,
        inputs=tuple(then.get(str(each.input.key), each) for each in inputs),
        adjustments=(),
    )


def _as_known(result: Worked) -> KnownPrice:
    names = ("symbol", "date", "delivery_start", "delivery_end", *FIGURES, "basis", "substitute")
    return KnownPrice(**{name: getattr(result, name) for name in names})


def _side_by_side(day: date, was: Version | None, results: Sequence[Worked]) -> Iterator[dict[str, Any]]:
    def figures(result: Result | Worked | None) -> dict[str, Any] | None:
        if result is None or result.mean is None:
            return None
        return {name: getattr(result, name) for name in (*COMPARED, "basis")}

    old = {each.symbol: each for each in was.results.all()} if was else {}
    new = {each.symbol: each for each in results}
    for symbol in new | old:
        published, tested = figures(old.get(symbol)), figures(new.get(symbol))
        if published or tested:
            problem = new[symbol].problem if symbol in new else "It would not have been published."
            yield plain({"date": day, "symbol": symbol, "published": published, "tested": tested, "problem": problem})


@dataclass(frozen=True)
class Side:
    low: Decimal
    high: Decimal
    mean: Decimal
    last: Decimal | None
    weighted_average: Decimal | None
    basis: str

    @classmethod
    def of(cls, stored: dict[str, Any] | None) -> "Side | None":
        if stored is None:
            return None
        figures: dict[str, Any] = {name: stored[name] and Decimal(stored[name]) for name in COMPARED}
        return cls(**figures, basis=stored["basis"])


@dataclass(frozen=True)
class Comparison:
    date: date
    symbol: str
    published: Side | None
    tested: Side | None
    problem: str

    @classmethod
    def of(cls, row: dict[str, Any]) -> "Comparison":
        sides = Side.of(row["published"]), Side.of(row["tested"])
        return cls(date.fromisoformat(row["date"]), row["symbol"], *sides, row["problem"])

    @property
    def differs(self) -> bool:
        return not (self.published and self.tested and replace(self.published, basis=self.tested.basis) == self.tested)

    @property
    def change(self) -> Decimal | None:
        return self.tested.mean - self.published.mean if self.published and self.tested else None


def chart(rows: Sequence[Comparison]) -> Frame | None:
    """One symbol: what was published as a band, and the back-test's mean as marks that stand out where it differs."""
    sides = [side for row in rows for side in (row.published, row.tested) if side]
    if len(rows) < 2:
        return None
    extremes = (figure for side in sides for figure in (side.low, side.high))
    frame = Frame(extremes, rows[0].date.toordinal(), rows[-1].date.toordinal(), width=1100, height=260)
    frame.draw_range([(row.date.toordinal(), it.low, it.mean, it.high) for row in rows if (it := row.published)])
    frame.times = date_ticks(frame, [row.date for row in rows])
    frame.marks = [
        Mark(frame.x(row.date.toordinal()), frame.y(it.mean), f"{row.date}: {it.mean}", "corrected" * row.differs)
        for row in rows
        if (it := row.tested)
    ]
    return frame
