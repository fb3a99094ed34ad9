"""Two-party calendar spreads, which say how far apart two periods are and nothing of their level."""

from collections.abc import Callable
from dataclasses import replace

from assessor.engine.inputs import Kind
from assessor.engine.lookups import NoPrice
from assessor.engine.periods import Period
from assessor.engine.proposal import Proposal
from assessor.engine.results import Basis
from assessor.engine.sitting import Sitting
from assessor.engine.tape import Entry, Tape, weighted_average
from assessor.engine.wording import counted, figure

_FromMarket = Callable[[Sitting, Tape], Proposal | None]


def from_calendar_spread(sitting: Sitting, period: Period, from_market: _FromMarket) -> Proposal | None:
    """The range of the first other period that has its own market data and a traded spread to this one."""
    for other in sitting.periods:
        over, under = _spread_deals(sitting, period, other), _spread_deals(sitting, other, period)
        if not (over or under) or not (anchor := _anchor(sitting, other, from_market)):
            continue
        gap = weighted_average([*over, *(replace(deal, value=-deal.value) for deal in under)])
        try:
            shift = gap + sitting.settlement_gap(other, period)
        except NoPrice as no_price:
            sitting.put_off((deal.input for deal in (*over, *under)), no_price)
            continue
        step = (
            f"{other.symbol} is {sitting.shown_range(anchor.low, anchor.high)} on the basis of {anchor.basis}. By "
            f"{counted(len(over + under), 'calendar spread')} this period is {figure(gap, signed=True)} to that."
        )
        low, high = anchor.low + shift, anchor.high + shift
        return Proposal(low=low, high=high, basis=Basis.SPREAD, used=(*over, *under), steps=(step,))
    return None


def _anchor(sitting: Sitting, period: Period, from_market: _FromMarket) -> Proposal | None:
    adjustment = sitting.adjustments.get(period.code)
    if adjustment and adjustment.not_assessed:
        return None
    if adjustment and adjustment.low is not None and adjustment.high is not None:
        return Proposal(low=adjustment.low, high=adjustment.high, basis=Basis.JUDGEMENT)
    return from_market(sitting, sitting.tape(period))


def _spread_deals(sitting: Sitting, period: Period, less: Period) -> list[Entry]:
    # The tape is asked for only where there is a spread, since valuing it may read prices.
    if not less.code or all(each.input.terms.spread_period != less.code for each in sitting.on_time(period)):
        return []
    spreads = sitting.tape(period).spreads
    return [deal for deal in spreads if deal.kind is Kind.DEAL and deal.input.terms.spread_period == less.code]
