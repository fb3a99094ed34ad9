"""An editor's departures from what the method proposed."""

from collections.abc import Iterator
from dataclasses import replace

from assessor.engine.arithmetic import LARGEST
from assessor.engine.facts import Adjustment
from assessor.engine.lookups import NoPrice
from assessor.engine.methodology import Methodology
from assessor.engine.proposal import Proposal
from assessor.engine.results import Basis
from assessor.engine.sitting import Sitting
from assessor.engine.wording import listed


def check_adjustment(methodology: Methodology, adjustment: Adjustment) -> dict[str, str]:
    """Each field of an adjustment that must be refused, with why."""
    return dict(_refusals(methodology, adjustment))


def adjust(sitting: Sitting, adjustment: Adjustment, proposed: Proposal | NoPrice) -> Proposal:
    """The proposal as the editor left it. Raises the method's NoPrice unless the editor gave a range."""
    reason = adjustment.reason.rstrip(".")
    if adjustment.low is not None and adjustment.high is not None:
        low, high = adjustment.low, adjustment.high
        if isinstance(proposed, NoPrice):
            proposed = Proposal(low=low, high=high, basis=Basis.NONE, steps=(proposed.problem,))
        proposed = replace(proposed, low=low, high=high, mean=None, widened=None, basis=Basis.JUDGEMENT)
        proposed = _disclosed(proposed, "The price", sitting.shown_range(low, high), reason)
        if proposed.weighted_average is not None and not low <= proposed.weighted_average <= high:
            proposed = proposed.warning("The weighted average of the deals lies outside the adjusted range.")
    if isinstance(proposed, NoPrice):
        raise proposed
    if adjustment.last is not None:
        proposed = _disclosed(replace(proposed, last=adjustment.last), "Last", sitting.shown(adjustment.last), reason)
    if adjustment.reference:
        proposed = _disclosed(proposed, "The reference month", adjustment.reference, reason)
    return proposed


def _disclosed(proposal: Proposal, what: str, value: str, reason: str) -> Proposal:
    disclosure = f"{what} was set by an editor's judgement: {reason}."
    step = f"{what} was set to {value} by an editor: {reason}."
    return replace(proposal, disclosures=(*proposal.disclosures, disclosure)).then(step)


def _refusals(methodology: Methodology, adjustment: Adjustment) -> Iterator[tuple[str, str]]:
    low, high = adjustment.low, adjustment.high
    figures = {"low": low, "high": high, "last": adjustment.last}
    given = {field: value for field, value in figures.items() if value is not None}
    if methodology.is_freeze:
        if given or not adjustment.not_assessed:
            yield "low", "A statistic is not set by hand. Amend or tag its postings, or mark it as not assessed."
    elif adjustment.period not in methodology.period_codes:
        yield "period", f"{methodology.code} has no period {adjustment.period or 'without a code'}."
    if absurd := [field for field, value in given.items() if not value.is_finite() or value.copy_abs() >= LARGEST]:
        yield absurd[0], "Give a number of at most 15 digits before the decimal point."
    elif (low is None) != (high is None):
        yield "low" if low is None else "high", "Give both the low and the high."
    elif low is not None and high is not None and high < low:
        yield "high", "The high cannot be below the low."
    if adjustment.reference and not methodology.over:
        yield "reference", f"{methodology.code} is quoted at fixed prices and has no reference month."
    elif adjustment.reference and adjustment.reference not in methodology.reference_months:
        yield "reference", f"The reference must be {listed(methodology.reference_months, 'or')}."
