"""One period's day, as the alerts look at it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from functools import cached_property

from assessor.engine.doubts import Level, PlausibleRange
from assessor.engine.errors import EngineError
from assessor.engine.facts import Adjustment, Facts
from assessor.engine.hours import Window, day_of
from assessor.engine.inputs import Input, Kind, Rule
from assessor.engine.results import Fate, Outcome, Result, Treatment
from assessor.engine.schema.alerts import AlertKind
from assessor.engine.units import convert

__all__ = ["Alert", "AlertKind", "Background", "Findings", "Scene", "Seen"]


@dataclass(frozen=True, slots=True)
class Alert:
    kind: AlertKind
    period: str
    text: str  # names no party
    inputs: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Background:
    """What the day alone cannot tell. Parties and sources are opaque ids."""

    new_parties: frozenset[str] = frozenset()  # never seen in this market before
    idle_sources: frozenset[str] = frozenset()
    employers: Mapping[str, str] = field(default_factory=dict)  # a source, to the company that it reports for
    moves: Mapping[str, Decimal] = field(default_factory=dict)  # a symbol, to its change as a share of its last price
    days_carried: Mapping[str, int] = field(default_factory=dict)  # a symbol, to its run of carried days before this
    plausible: PlausibleRange | None = None
    released: Mapping[str, Level | None] = field(default_factory=dict)  # a symbol, to its delivery's last price
    by_the_method: Mapping[str, Level | None] = field(default_factory=dict)  # a symbol, to its price if unadjusted


@dataclass(frozen=True, slots=True)
class Seen:
    """An input with a known value, in the way the market is quoted."""

    input: Input
    treatment: Treatment
    value: Decimal
    volume: Decimal | None  # in the market's unit

    @property
    def id(self) -> str:
        return self.input.id

    @property
    def time(self) -> datetime:
        return self.input.terms.time

    @property
    def parties(self) -> tuple[str, str]:
        return self.input.buyer, self.input.seller


Findings = Iterator[tuple[str, Sequence[Seen]]]
"""A sentence, and the inputs that it is about."""


class Scene:
    def __init__(self, facts: Facts, outcome: Outcome, result: Result, window: Window, background: Background) -> None:
        self.rules, self.limits = facts.methodology, facts.methodology.alerts
        self.result, self.window, self.background = result, window, background
        self._facts, self._outcome = facts, outcome

    @cached_property
    def inputs(self) -> list[Seen]:
        """The period's own, by time, without calendar spreads."""
        treatments = [each for each in self._outcome.treatments if each.period == self.result.period]
        by_id = {each.id: each for each in self._facts.inputs} if treatments else {}
        return [
            Seen(input, each, each.value, self._volume(input))
            for each in treatments
            if each.value is not None and not (input := by_id[each.input]).terms.spread_period
            if day_of(self.rules, input.terms) == self._facts.date
        ]

    def passed(self, kind: Kind) -> list[Seen]:
        return [
            each for each in self.inputs if each.input.terms.kind is kind and each.treatment.fate is not Fate.EXCLUDED
        ]

    @cached_property
    def deals(self) -> list[Seen]:
        return self.passed(Kind.DEAL)

    @cached_property
    def reporters(self) -> Mapping[str, set[str]]:
        """For each deal, the sources of it and of its duplicates."""
        found = {each.id: {each.input.source} for each in self.deals}
        for each in self.inputs:
            if each.treatment.rule is Rule.DUPLICATE and each.treatment.duplicate_of in found:
                found[each.treatment.duplicate_of].add(each.input.source)
        return found

    @property
    def used(self) -> list[Seen]:
        return [each for each in self.inputs if each.treatment.fate is Fate.USED]

    @property
    def adjustment(self) -> Adjustment | None:
        return next((each for each in self._facts.adjustments if each.period == self.result.period), None)

    @cached_property
    def sources_today(self) -> set[str]:
        return {each.source for each in self._facts.inputs}

    def distance(self, percent: Decimal, near: Decimal) -> Decimal:
        """That share of the outright price, since a share of a differential would mean nothing."""
        outright = self.result.mean
        if outright is None:  # before the settlement, the last released price gives the size
            released = self.background.released.get(self.result.symbol)
            if released is None and self.rules.over:
                return Decimal("Infinity")  # nothing is far until the size is known
            outright = released.mean if released else near
        return max(abs(outright) * percent / 100, self.limits.least_distance)

    def named(self, seen: Seen) -> str:
        return f"deal at {seen.value:f} ({seen.time.astimezone(self.rules.tz):%H:%M})"

    def _volume(self, input: Input) -> Decimal | None:
        terms, unit = input.terms, self.rules.volume_unit
        try:
            return terms.volume and convert(terms.volume, terms.unit or unit, unit, self.rules.barrels_per_tonne)
        except EngineError:
            return None
