"""What the price would be without each input."""

from dataclasses import replace

from assessor.engine.almanac import Almanac
from assessor.engine.results import Fate, Result
from assessor.markets.rulebook import Rulebook
from publishing.assessments.book import DeskBook, Shelf
from publishing.assessments.evidence import Working

MOST_AT_ONCE = 40  # each is a whole run of the method


def without_each(working: Working, *, also: str = "") -> dict[int, Result]:
    """By input key: its period's result with the input left out. On a busy day, only the outermost and `also`."""
    evidence, lead = working.evidence, working.outcome.results[0].period
    counted = [each for each in working.outcome.treatments if each.fate is not Fate.EXCLUDED]
    if len(counted) > MOST_AT_ONCE:
        counted.sort(key=lambda each: each.value or 0)
        counted = [
            *counted[: MOST_AT_ONCE // 2],
            *counted[-MOST_AT_ONCE // 2 :],
            *(each for each in counted if each.input == also),
        ]
    shelf, almanac = (
        Shelf([evidence.methodology.rules]),
        Almanac.recorded(working.outcome.consulted, otherwise=Rulebook([]).almanac),
    )
    found = {}
    for treatment in counted:
        others = tuple(each for each in evidence.inputs if str(each.input.key) != treatment.input)
        outcome = replace(evidence, inputs=others).assessed(DeskBook(evidence.day, shelf), almanac).outcome
        results = {each.period: each for each in outcome.results}
        found[int(treatment.input)] = results.get(treatment.period) or results[lead]
    return found
