"""What a correction names, and what there is to name: where the record now differs from a released version."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from assessor.canonical import plain
from assessor.engine.inputs import Flag
from assessor.markets.rulebook import written
from assessor.web.templatetags.desk import shown
from deals.log.actions import changes as revised_fields
from deals.log.standing import Standing
from deals.postings.models import Batch
from publishing.assessments import snapshots
from publishing.assessments.book import Origin
from publishing.assessments.evidence import Working
from publishing.assessments.judgement import Departure
from publishing.assessments.models import Assessment
from publishing.assessments.proposals import Proposal, propose

Dated = tuple[str, date]


@dataclass(frozen=True, kw_only=True)
class Changes:
    inputs: tuple[int, ...] = ()  # taken as they stand now
    prices: tuple[Dated, ...] = ()  # likewise
    batches: tuple[int, ...] = ()  # of postings: amendments, and late files
    departures: tuple[Departure, ...] = ()  # one that is `not_assessed` withdraws the price
    restored: tuple[str, ...] = ()  # the periods that go back to the method

    def as_json(self) -> dict[str, Any]:
        stored: dict[str, Any] = plain(asdict(self))
        return stored

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Changes":
        figures = ("low", "high", "last")
        return cls(
            inputs=tuple(stored["inputs"]),
            prices=tuple((symbol, date.fromisoformat(day)) for symbol, day in stored["prices"]),
            batches=tuple(stored.get("batches", ())),
            departures=tuple(
                Departure(**each | {name: Decimal(each[name]) for name in figures if each[name] is not None})
                for each in stored["departures"]
            ),
            restored=tuple(stored["restored"]),
        )


@dataclass(frozen=True)
class InputDifference:
    then: Standing | None  # none: it was no part of the released version
    now: Standing

    @property
    def is_cleared(self) -> bool:
        return self._lost(Flag.HELD)

    @property
    def is_news(self) -> bool:
        """The desk's record did not have it, or did not have it confirmed, at publication."""
        return self.then is None or self._lost(Flag.UNCONFIRMED)

    def _lost(self, flag: Flag) -> bool:
        return self.then is not None and flag in self.then.input.flags and flag not in self.now.input.flags

    def __str__(self) -> str:
        return f"The {self.now.input}: {'; '.join(self._in_words())}"

    def _in_words(self) -> Iterator[str]:
        then, now = self.then, self.now
        if then is None:
            yield f"added at {now.input.price:f}"
            return
        for name, *values in revised_fields(then.input, now.input):
            old, new = ("blank" if value is None else shown(value) for value in values)
            yield f"{name.replace('_', ' ')} from {old} to {new}"
        if then.excluded_for != now.excluded_for:
            yield f"excluded as {now.excluded_for}" if now.excluded_for else "no longer excluded by judgement"
        if then.admitted != now.admitted:
            yield f"admitted in spite of {', '.join(sorted(now.admitted))}"
        if then.source_approved != now.source_approved:
            yield f"its source is {'now' if now.source_approved else 'no longer'} approved"
        if then.parties_related != now.parties_related:
            yield f"its parties are {'now' if now.parties_related else 'no longer'} known to be related"

    @property
    def differs(self) -> bool:
        return any(self._in_words())


@dataclass(frozen=True)
class PriceDifference:
    symbol: str
    date: date
    then: Origin | None
    now: Origin | None

    def __str__(self) -> str:
        then, now = (f"{each.price.mean:f}" if each else "no price" for each in (self.then, self.now))
        return f"{self.symbol} for {written(self.date)}: from {then} to {now}"


class Differences:
    """Loaded history has none: it read nothing."""

    def __init__(self, assessment: Assessment) -> None:
        self.assessment = assessment
        self.released: Working | None = snapshots.restore([assessment.current]).get(assessment.current.pk)

    @cached_property
    def _present(self) -> Proposal:
        return propose([self.assessment.day], with_names=True)[self.assessment.day]

    @cached_property
    def inputs(self) -> dict[int, InputDifference]:
        if self.released is None:
            return {}
        pairs = (
            InputDifference(self.released.standings.get(key), now)
            for key, now in self._present.working.standings.items()
        )
        return {each.now.input.key: each for each in pairs if each.differs}

    @property
    def unadmitted(self) -> list[Standing]:
        """Late inputs, which can be named only once a supervisor has admitted them."""
        return [each.standing for each in self._present.late] if self.released else []

    @cached_property
    def prices(self) -> dict[Dated, PriceDifference]:
        """Assessed prices that were read are not among them: those are always taken at their latest revision."""
        if self.released is None:
            return {}
        then, now = (_by_date(each) for each in (self.released, self._present.working))
        taken_back = set(self._present.working.missing)
        found = {}
        for key in sorted(now.keys() | (then.keys() & taken_back)):
            old, new = then.get(key), now.get(key)
            if (old is None or old.reference_id) and (old and old.price) != (new and new.price):
                found[key] = PriceDifference(*key, old, new)
        return found

    @cached_property
    def batches(self) -> dict[int, Batch]:
        """The amendments and admitted files that a released freeze would read, and did not."""
        frozen = self.released.evidence.frozen if self.released else None
        return {batch.pk: batch for batch in frozen.passed_over()} if frozen else {}

    @property
    def adjusted_periods(self) -> list[str]:
        return [each.period for each in self.released.evidence.adjustments] if self.released else []

    def describe(self, changes: Changes) -> list[str]:
        named = [*(self.inputs[key] for key in changes.inputs), *(self.prices[key] for key in changes.prices)]
        code = self.assessment.market.code
        return [
            *map(str, named),
            *(self.batches[key].in_words for key in changes.batches),
            *(f"{_symbol(code, each.period)} {_departure_in_words(each)}" for each in changes.departures),
            *(f"{_symbol(code, period)} goes back to the method" for period in changes.restored),
        ]


def _by_date(working: Working) -> dict[Dated, Origin]:
    return {(each.price.symbol, each.price.date): each for each in working.origins}


def _symbol(code: str, period: str) -> str:
    return f"{code}.{period}" if period else code


def _departure_in_words(departure: Departure) -> str:
    if departure.not_assessed:
        return "is withdrawn"
    values = {name: getattr(departure, name) for name in ("low", "high", "last", "reference")}
    return "is set to " + ", ".join(f"{name} {value}" for name, value in values.items() if value not in (None, ""))
