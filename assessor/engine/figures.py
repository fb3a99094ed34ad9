"""From a proposal to the published figures: add the settlement, then round, once."""

from dataclasses import replace
from decimal import Decimal

from assessor.engine.arithmetic import midpoint, tidy
from assessor.engine.proposal import Proposal
from assessor.engine.results import Result
from assessor.engine.schema.rounding import Rounding

_FINEST = Decimal("0.000001")


def with_figures(result: Result, proposal: Proposal, rounding: Rounding, settlement: Decimal | None) -> Result:
    """`settlement` is None in a fixed-price market."""

    def outright(field: str, value: Decimal) -> Decimal:
        return rounding.of(field).apply(value + (settlement or 0))

    low, high = outright("low", proposal.low), outright("high", proposal.high)
    middle = midpoint(proposal.low, proposal.high) if proposal.mean is None else proposal.mean
    if rounding.mean_of_rounded:
        middle = midpoint(low, high) - (settlement or 0)
    average = middle if proposal.average_is_mean else proposal.weighted_average
    result = replace(
        result,
        low=low,
        high=high,
        mean=outright("mean", middle),
        last=None if proposal.last is None else outright("last", proposal.last),
        weighted_average=None if average is None else outright("weighted_average", average),
        measures=dict(proposal.measures),
    )
    return _with_widening(result, proposal) if settlement is None else with_differentials(result, proposal, rounding)


def with_differentials(result: Result, proposal: Proposal, rounding: Rounding) -> Result:
    """The figures that need no settlement."""
    low, high = map(rounding.of("differential").apply, (proposal.low, proposal.high))
    return replace(_with_widening(result, proposal), differential_low=low, differential_high=high)


def _with_widening(result: Result, proposal: Proposal) -> Result:
    if not proposal.widened:
        return result
    low, high = (tidy(end, _FINEST) for end in proposal.widened)
    return replace(result, widened_low=low, widened_high=high)
