"""The plain mean of the deals in a short window."""

from assessor.engine.arithmetic import mean, midpoint
from assessor.engine.methods.traded import crossed
from assessor.engine.periods import Period
from assessor.engine.previous import carry, find_previous, need_previous
from assessor.engine.proposal import Proposal, single
from assessor.engine.results import Basis
from assessor.engine.schema.fields import in_period
from assessor.engine.schema.methods import WindowMean
from assessor.engine.sitting import Sitting
from assessor.engine.tape import Entry, Tape
from assessor.engine.terms import is_part_floating
from assessor.engine.wording import counted, day_name, figure


def propose_window(method: WindowMean, sitting: Sitting, period: Period) -> Proposal:
    tape, swap = sitting.tape(period), in_period(sitting.methodology.swap or "", period.code)
    made_whole = [
        f"With {swap} at {figure(sitting.price_of(swap))}, a part-floating price comes to {sitting.named(entry)}."
        for entry in tape.entries
        if is_part_floating(entry.input.terms)
    ]
    if deals := tape.deals:
        value = mean(deal.value for deal in deals)
        step = f"The plain mean of {counted(len(deals), 'deal')} is {sitting.shown(value)}."
        return single(value, Basis.DEALS, *made_whole, step, used=tuple(deals))
    bid, offer = tape.best_bid, tape.best_offer
    if swap:
        notional = _following_swap(sitting, period, swap)
    elif bid and offer and not find_previous(sitting, period):
        first_day = single(bid.value, Basis.QUOTES, "There are no deals and there is no earlier price.")
        return _midway(sitting, first_day, bid, offer)
    else:
        notional = carry(sitting, period, need_previous(sitting, period))
    return _tested_by_quotes(method, sitting, tape, notional.then(*made_whole))


def _following_swap(sitting: Sitting, period: Period, swap: str) -> Proposal:
    previous = need_previous(sitting, period)
    today, then = sitting.lookups.need_all([(swap, sitting.day), (swap, previous.price.date)])
    gap = previous.price.mean - then.mean
    step = (
        f"With no deals, the notional value is {swap} at {figure(today.mean)} plus the gap of "
        f"{figure(gap, signed=True)} on {day_name(then.date)}: {figure(today.mean + gap)}."
    )
    notional = single(today.mean + gap, Basis.SPREAD, step).warning(*previous.warnings)
    if today.delivery_start and then.delivery_start and today.delivery_start != then.delivery_start:
        return notional.warning(f"{swap} has rolled since {day_name(then.date)}: the gap was to another month.")
    return notional


def _tested_by_quotes(method: WindowMean, sitting: Sitting, tape: Tape, notional: Proposal) -> Proposal:
    bid, offer, value = tape.best_bid, tape.best_offer, midpoint(notional.low, notional.high)
    if bid and bid.value >= value:
        quote, passing, side = bid, bid.value + method.margin, "plus"
    elif offer and offer.value <= value:
        quote, passing, side = offer, offer.value - method.margin, "less"
    else:
        return notional.at(value, notional.basis, "No bid or offer at the close reaches that value.")
    if bid and offer and not bid.value <= passing <= offer.value:
        return _midway(sitting, notional.then(f"It is reached by {sitting.named(quote)}."), bid, offer)
    step = f"It is reached by {sitting.named(quote)}, so the price is that {side} a margin of {figure(method.margin)}."
    return notional.at(passing, Basis.QUOTES, step, quote)


def _midway(sitting: Sitting, proposal: Proposal, bid: Entry, offer: Entry) -> Proposal:
    step = f"The price is midway between {sitting.named(bid)} and {sitting.named(offer)}."
    midway = proposal.at(midpoint(bid.value, offer.value), Basis.QUOTES, step, bid, offer)
    return midway.warning(*crossed(sitting, bid, offer))
