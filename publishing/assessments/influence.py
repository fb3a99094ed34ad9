"""What the price would be without each input."""

from assessor.engine.almanac import Almanac
from assessor.engine.assess import results_without
from assessor.engine.results import Fate, Result
from assessor.markets.rulebook import Rulebook
from publishing.assessments.book import DeskBook, Shelf
from publishing.assessments.evidence import Working

MOST_AT_ONCE = 40  # each is a whole run of the method


def without_each(working: Working, *, also: str = "") -> dict[int, Result]:
    """By input key: its period's result with the input left out. On a busy day, only the outermost and `also`."""
    evidence, lead = working.evidence, working.outcome.results[0].period
    counted = [each for each in working.outcome.treatments if each.fate is not Fate.EXCLUDED]
    if not counted:
        return {}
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
    without = results_without(
        [each.input for each in counted], evidence.facts(), DeskBook(evidence.day, shelf), almanac
    )
    found = {}
    for treatment in counted:
        results = {each.period: each for each in without[treatment.input]}
        found[int(treatment.input)] = results.get(treatment.period) or results[lead]
    return found
