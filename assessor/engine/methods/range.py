"""The low and high of the day's deals, and what stands in for them on a quiet day."""

from dataclasses import replace

from assessor.engine.arithmetic import midpoint
from assessor.engine.methods.calendar_spreads import from_calendar_spread
from assessor.engine.methods.formula import propose_formula
from assessor.engine.methods.traded import crossed, deal_range, quote_range, weighting
from assessor.engine.periods import Period
from assessor.engine.previous import carry, need_previous
from assessor.engine.proposal import Proposal
from assessor.engine.results import Basis
from assessor.engine.schema.methods import Range
from assessor.engine.sitting import Sitting
from assessor.engine.tape import Tape, total_volume, weighted_average
from assessor.engine.wording import quantity


def propose_range(method: Range, sitting: Sitting, period: Period) -> Proposal:
    tape = sitting.tape(period)
    proposal = _from_market(sitting, tape) or _moved_by_lone_quote(sitting, tape, _notional(method, sitting, period))
    if tape.deals:
        proposal = _offer_widening(sitting, tape, _with_last(sitting, tape, proposal))
    if method.minimum_total_volume and total_volume(tape.deals) < method.minimum_total_volume:
        needed = f"{quantity(method.minimum_total_volume)} {sitting.methodology.volume_unit}"
        note = f"Less than {needed} traded, so the weighted average is the mean."
        return replace(proposal, average_is_mean=True, disclosures=(*proposal.disclosures, note)).then(note)
    if tape.deals:
        return replace(proposal, weighted_average=weighted_average(tape.deals)).then(weighting(sitting, tape.deals))
    return proposal


def _from_market(sitting: Sitting, tape: Tape) -> Proposal | None:
    if tape.deals:
        return deal_range(sitting, tape.deals)
    bid, offer = tape.best_bid, tape.best_offer
    return quote_range(sitting, bid, offer) if bid and offer else None


def _notional(method: Range, sitting: Sitting, period: Period) -> Proposal:
    if linked := from_calendar_spread(sitting, period, _from_market):
        return linked
    if method.parent:
        parent = propose_formula(method.parent, sitting, period)
        settlement = sitting.settlement(period)
        return replace(parent, low=parent.low - settlement, high=parent.high - settlement, basis=Basis.SPREAD)
    return carry(sitting, period, need_previous(sitting, period))


def _moved_by_lone_quote(sitting: Sitting, tape: Tape, notional: Proposal) -> Proposal:
    quote = tape.best_bid or tape.best_offer
    if quote is None:
        return notional.then("The period has no outright deals or closing quotes, so that stands.")
    mean = midpoint(notional.low, notional.high)
    if quote.value <= mean if tape.best_bid else quote.value >= mean:
        return notional.then(f"Its mean is not challenged by {sitting.named(quote)}, so it stands.")
    step = f"The range is shifted until its mean, {sitting.shown(mean)}, meets {sitting.named(quote)}."
    return notional.shifted(quote.value - mean, Basis.QUOTES, step, quote)


def _with_last(sitting: Sitting, tape: Tape, proposal: Proposal) -> Proposal:
    deal, bid, offer = tape.deals[-1], tape.best_bid, tape.best_offer
    proposal = proposal.warning(*crossed(sitting, bid, offer))
    for quote, passes in ((bid, bid and bid.value > deal.value), (offer, offer and offer.value < deal.value)):
        if quote and passes:
            step = f"Last moves from {sitting.named(deal)} to {sitting.named(quote)}, which stood at the close."
            return replace(proposal, last=quote.value, used=(*proposal.used, quote)).then(step)
    return replace(proposal, last=deal.value).then(f"Last is {sitting.named(deal)}.")


def _offer_widening(sitting: Sitting, tape: Tape, proposal: Proposal) -> Proposal:
    bid, offer = tape.best_bid, tape.best_offer
    low = min(proposal.low, offer.value) if offer else proposal.low
    high = max(proposal.high, bid.value) if bid else proposal.high
    if (low, high) == (proposal.low, proposal.high):
        return proposal
    step = (
        f"The closing quotes lie beyond the deals. An editor may widen the range to {sitting.shown_range(low, high)}."
    )
    return replace(proposal, widened=(low, high)).then(step)
