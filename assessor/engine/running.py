"""A differential market's day before its futures have settled: differentials, and no price."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from assessor.engine.figures import with_differentials
from assessor.engine.lookups import NoPrice
from assessor.engine.periods import Period
from assessor.engine.proposal import Proposal
from assessor.engine.results import Result
from assessor.engine.sitting import Sitting
from assessor.engine.wording import counted

SINCE = 2  # the engine version that first gave running differentials


@dataclass(frozen=True, slots=True)
class Running:
    proposal: Proposal | None  # none: even the differentials need what is missing
    awaited: NoPrice


def awaits_settlement(sitting: Sitting, no_price: NoPrice) -> bool:
    return bool(sitting.methodology.over) and any(day == sitting.day for _, day in no_price.missing)


def run(sitting: Sitting, period: Period, propose: Callable[[Period], Proposal], unpriced: NoPrice) -> Running:
    """Propose again from whatever can be valued so far."""
    proposal = None
    try:
        proposal = propose(period)
    except NoPrice as no_price:
        if awaits_settlement(sitting, no_price):
            sitting.put_off((entry.input for entry in sitting.valued_entries(period)), no_price)
    causes = [unpriced, *sitting.put_off_in(period)]
    try:
        sitting.settlement(period)
    except NoPrice as unsettled:
        causes.append(unsettled)
    return Running(proposal, NoPrice.together(causes))


def with_running(unpriced: Result, sitting: Sitting, period: Period, proposal: Proposal) -> Result:
    """The basis stays `none`, and there is no outright figure, so that nothing can take it for a price."""
    result = with_differentials(unpriced, proposal, sitting.methodology.rounding)
    reference = sitting.lookups.symbol_read_for(sitting.reference(period))
    *preamble, problem = unpriced.explanation
    steps = [*preamble, *proposal.steps]
    if put_off := sitting.put_off_in(period):
        steps.append(f"That leaves out {counted(len(put_off), 'input')} that cannot be valued yet.")
    so_far = sitting.shown_range(proposal.low, proposal.high)
    return replace(
        result,
        reference=reference,
        running_basis=proposal.basis,
        warnings=proposal.warnings,
        explanation=(*steps, f"The differential so far is {so_far} to {reference}.", problem),
    )
