"""Whose steps made a difference to a day: it is worked out again without them, and the two are compared."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from assessor.engine import hours
from assessor.engine.assess import assess
from assessor.engine.errors import EngineError
from assessor.engine.freezes import spans
from assessor.engine.inputs import Rule
from assessor.engine.prices import FIGURES
from assessor.engine.results import Fate, Outcome
from assessor.engine.screening import failures
from assessor.markets.models import CalendarDay, CycleSchedule, EarlyClose
from assessor.markets.rulebook import Rulebook
from deals.log.models import Decision, RulingKind
from deals.log.standing import Standing
from publishing.assessments.book import DeskBook, Shelf
from publishing.assessments.evidence import Working
from publishing.assessments.hands.deeds import Hand
from publishing.assessments.hands.steps import Record, Register, Step, on_the_almanac, steps_of, was_logged

Steps = frozenset[Step]
Gist = dict[tuple[str, str], object]


def gist(outcome: Outcome) -> Gist:
    """The figures, and which inputs count, for which delivery. Not the wording, nor why an excluded input is out."""
    deliveries = {each.period: (each.delivery_start, each.delivery_end) for each in outcome.results}
    found: Gist = {
        ("input", each.input): (each.fate, each.period, deliveries.get(each.period))
        for each in outcome.treatments
        if each.fate is not Fate.EXCLUDED
    }
    for result in outcome.results:
        figures = [getattr(result, name) for name in FIGURES]
        if any(each is not None for each in figures):
            found["price", result.symbol] = (*figures, result.measures)
    return found


class Inquiry:
    """About one day. The method runs again only for steps that changed something which the day reads."""

    def __init__(
        self, working: Working, late: Sequence[Standing], register: Register, rulebook: Rulebook, shelf: Shelf
    ) -> None:
        self._working, self._register, self._rulebook, self._shelf = working, register, rulebook, shelf
        evidence = working.evidence
        dated = list(on_the_almanac(working, late, rulebook))
        # What came late after the change can have no bearing, or it could hold up a deadline.
        self._late = tuple(each for each in late if any(was_logged(each.input, before=it) for it in dated))
        closed = rulebook.early_close(evidence.day) if evidence.inputs or evidence.frozen else None
        admissions = [decision for each in evidence.inputs for decision in each.unasked]
        self._picks = self._picked(admissions, late)
        records: list[Record] = [*register.changes_for(evidence.inputs), *admissions, *dated, *filter(None, [closed])]
        self._steps = steps_of(records)
        self._gists: dict[object, Gist] = {}

    def _picked(self, admissions: Sequence[Decision], late: Sequence[Standing]) -> set[Decision]:
        """The admissions for which even waiving `late` is one person's choice, and not the queue's routine.

        They passed over an input that was already logged and is out only for being late, or overruled somebody.
        """
        if not (waiving := [each for each in admissions if Rule.LATE in each.ruling.rules]):
            return set()
        evidence = self._working.evidence
        facts, almanac = evidence.facts(), self._rulebook.almanac_on(evidence.day)
        left = [each.input for each in late if failures(facts, each.for_engine(), almanac) == (Rule.LATE,)]
        refusals = Decision.objects.filter(
            ruling__input__in=[each.ruling.input_id for each in waiving], ruling__kind=RulingKind.ADMIT, upheld=False
        ).values_list("pk", "ruling__input", "by")
        return {
            each
            for each in waiving
            if any(row.received <= each.at for row in left)
            or any(pk < each.pk and key == each.ruling.input_id and by != each.by_id for pk, key, by in refusals)
        }

    def hands(self) -> Iterator[Hand]:
        everybody = frozenset(self._steps)
        for person in {step.by for step in self._steps}:
            own = [step for step in self._steps if step.by == person]
            if self._matter(own, frozenset()):
                yield from self._named(own, frozenset())
            elif (others := everybody.difference(own)) and self._would_do_alone(others, everybody):
                yield from self._named(own, others)
        for step in self._steps:  # judged by itself, since undoing its author's early close too would hide it
            if step.thing in self._picks and self._matter([step], frozenset()):
                yield self._hand(step, frozenset())

    def _matter(self, steps: Sequence[Step], undone: Steps) -> bool:
        return bool(steps) and self._without(undone.union(steps)) != self._without(undone)

    def _would_do_alone(self, others: Steps, everybody: Steps) -> bool:
        """Two people who each removed the same deal do not excuse each other."""
        now, alone, untouched = (self._without(each) for each in (frozenset(), others, everybody))
        return any(now.get(key) == alone.get(key) != untouched.get(key) for key in alone | untouched)

    def _named(self, own: Sequence[Step], undone: Steps) -> Iterator[Hand]:
        """Each step that matters by itself and, of those that only stand in for each other, as few as will do."""
        single = [step for step in own if self._matter([step], undone)]
        yield from (self._hand(step, undone) for step in single)
        together = [step for step in own if step not in single]
        if self._matter(together, undone):
            for step in list(together):
                if self._matter(rest := [each for each in together if each != step], undone):
                    together = rest
            yield from (self._hand(step, undone.union(together) - {step}) for step in together)

    def _hand(self, step: Step, undone: Steps) -> Hand:
        pairs = zip(self._inputs(_records(undone)), self._inputs(_records(undone | {step})), strict=True)
        keys = tuple(sorted(one.input.key for one, other in pairs if one != other))
        return Hand(at=step.records[-1].at, by=step.by, deed=step.deed, inputs=keys, about=step.about)

    def _inputs(self, undone: frozenset[Record]) -> tuple[Standing, ...]:
        found = []
        for standing in self._working.evidence.inputs:
            for admission in (each for each in standing.unasked if each in undone):
                stays = set() if admission in self._picks else {Rule.LATE}
                standing = replace(standing, admitted=standing.admitted - (set(admission.ruling.rules) - stays))
            found.append(self._register.without(undone, standing))
        return tuple(found)

    def _without(self, steps: Steps) -> Gist:
        undone = _records(steps)
        inputs = self._inputs(undone)
        altered = tuple(new for new, old in zip(inputs, self._working.evidence.inputs, strict=True) if new != old)
        timing = frozenset(each for each in undone if isinstance(each, CalendarDay | CycleSchedule | EarlyClose))
        if (key := (altered, timing)) not in self._gists:
            try:
                self._gists[key] = gist(self._rework(inputs, timing) if altered or timing else self._working.outcome)
            except EngineError:
                self._gists[key] = {}
        return self._gists[key]

    def _rework(self, inputs: tuple[Standing, ...], undone: frozenset[Record]) -> Outcome:
        evidence = replace(self._working.evidence, inputs=(*inputs, *self._late))
        day, rules = evidence.day, evidence.methodology.rules
        almanac = self._rulebook.almanac_on(day, without=undone)
        if any(isinstance(each, EarlyClose) for each in undone):
            evidence = replace(evidence, closed_at=None)
        if evidence.frozen:
            window = hours.window(rules, day.date, almanac, edition=day.edition, closed_at=evidence.closed_at)
            if (read := tuple(spans.spans(rules, day.date, window))) != evidence.frozen.spans:
                evidence = replace(evidence, frozen=replace(evidence.frozen, spans=read))
        return assess(evidence.facts(), DeskBook(day, self._shelf), almanac)


def _records(steps: Steps) -> frozenset[Record]:
    return frozenset(record for step in steps for record in step.records)
