"""The assessment of one freeze."""

from assessor.engine.almanac import NotingAlmanac
from assessor.engine.facts import Facts
from assessor.engine.freezes import crudes, derived, racks, retail, volumes, weekly
from assessor.engine.freezes.freeze import Freeze
from assessor.engine.postings import Concern
from assessor.engine.prices import Book
from assessor.engine.results import Outcome
from assessor.engine.schema import postings as schema


def assess_freeze(statistic: schema.Statistic, facts: Facts, book: Book, almanac: NotingAlmanac) -> Outcome:
    """Results are in the order of their symbols, and there is always one."""
    freeze = Freeze(facts, book, almanac)
    _work_out(statistic, freeze)
    for adjustment in facts.adjustments:
        if adjustment.period in freeze.results:
            words = f"Not assessed: {adjustment.reason.rstrip('.')}."
            freeze.go_without(adjustment.period, words, statement=words)
        else:
            freeze.remark(adjustment.period, Concern.NO_PRICE, "It is marked as not assessed, but is no symbol here.")
    if not freeze.results:
        freeze.go_without("", "Nothing that was posted gives a price.")
    for period in facts.posted.published:
        if period not in freeze.results:
            freeze.go_without(period, "Nothing that was posted gives it a price any more.")
    return Outcome(
        results=tuple(freeze.results[period] for period in sorted(freeze.results)),
        treatments=(),
        read=freeze.lookups.read,
        consulted=dict(sorted(almanac.answers.items())),
        account=freeze.account(),
    )


def _work_out(statistic: schema.Statistic, freeze: Freeze) -> None:
    match statistic:
        case schema.Racks():
            racks.freeze_racks(statistic, freeze)
        case schema.Weekly():
            weekly.freeze_weekly(statistic, freeze)
        case schema.BottomLine():
            derived.freeze_bottom_line(statistic, freeze)
        case schema.Temperature():
            derived.freeze_temperature(statistic, freeze)
        case schema.Replacement():
            derived.freeze_replacement(statistic, freeze)
        case schema.Crude():
            crudes.freeze_crudes(statistic, freeze)
        case schema.CrudeAverage():
            crudes.freeze_crude_average(freeze)
        case schema.Retail():
            retail.freeze_retail(statistic, freeze)
        case schema.CostPlus():
            retail.freeze_cost_plus(statistic, freeze)
        case schema.Trend():
            retail.freeze_trend(statistic, freeze)
        case schema.Volumes():
            volumes.freeze_volumes(statistic, freeze)
