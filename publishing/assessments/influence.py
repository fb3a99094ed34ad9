"""What the price would be without each input."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from pydantic import TypeAdapter

from assessor.engine.almanac import Almanac
from assessor.engine.assess import results_without
from assessor.engine.results import Fate, Result, Treatment
from assessor.markets.rulebook import Rulebook
from publishing.assessments.book import DeskBook, Shelf
from publishing.assessments.evidence import Working
from publishing.assessments.kept.parts import Part

MOST_AT_ONCE = 40  # each is a whole run of the method


@dataclass(frozen=True, slots=True)
class _Without:
    digest: str  # of the working
    worded: bool
    results: dict[int, Result]


_WITHOUT = Part("without", TypeAdapter(_Without))


def without_each(working: Working, *, also: str = "", worded: bool = True) -> dict[int, Result]:
    """By input key: its period's result with the input left out. On a busy day, only the outermost and `also`.

    Without the wording of each result, it takes half the time.
    """
    day = working.evidence.day
    counted = outermost = [each for each in working.outcome.treatments if each.fate is not Fate.EXCLUDED]
    if not counted:
        return {}
    if len(counted) > MOST_AT_ONCE:
        by_value = sorted(counted, key=lambda each: each.value or 0)
        outermost = [*by_value[: MOST_AT_ONCE // 2], *by_value[-MOST_AT_ONCE // 2 :]]
    work_out = partial(_work_out, working, worded=worded)
    kept = _WITHOUT.read([day]).get(day)
    if kept is None or (kept.digest, kept.worded) != (working.digest, worded):
        kept = _WITHOUT.renew([day], lambda _: {day: _Without(working.digest, worded, work_out(outermost))})[day]
    further = [each for each in counted if each.input == also and int(also) not in kept.results]
    return kept.results | (work_out(further) if further else {})


def _work_out(working: Working, counted: Sequence[Treatment], *, worded: bool) -> dict[int, Result]:
    evidence, lead = working.evidence, working.outcome.results[0].period
    shelf, almanac = (
        Shelf([evidence.methodology.rules]),
        Almanac.recorded(working.outcome.consulted, otherwise=Rulebook([]).almanac),
    )
    without = results_without(
        [each.input for each in counted], evidence.facts(), DeskBook(evidence.day, shelf), almanac, worded=worded
    )
    found = {}
    for treatment in counted:
        results = {each.period: each for each in without[treatment.input]}
        found[int(treatment.input)] = results.get(treatment.period) or results[lead]
    return found
