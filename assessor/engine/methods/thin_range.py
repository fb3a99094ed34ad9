"""A range for a market that seldom trades."""

from dataclasses import replace
from decimal import Decimal

from assessor.engine.arithmetic import midpoint
from assessor.engine.inputs import Kind
from assessor.engine.methods.calendar_spreads import from_calendar_spread
from assessor.engine.methods.traded import crossed, deal_range, quote_range
from assessor.engine.periods import Period
from assessor.engine.previous import Previous, carry, find_previous, need_previous
from assessor.engine.prices import KnownPrice
from assessor.engine.proposal import Proposal
from assessor.engine.results import Basis
from assessor.engine.schema.fields import in_period
from assessor.engine.schema.methods import ThinRange
from assessor.engine.sitting import Sitting
from assessor.engine.tape import Entry, Tape, extremes
from assessor.engine.wording import day_name, figure, listed

# A price supplied to a dry run has no basis, and is taken as it stands.
_MARKET_DATA = (Basis.DEALS, Basis.QUOTES, "")


def propose_thin_range(method: ThinRange, sitting: Sitting, period: Period) -> Proposal:
    def from_deals(sitting: Sitting, tape: Tape) -> Proposal | None:
        if len(tape.deals) != 1:
            return deal_range(sitting, tape.deals) if tape.deals else None
        deal, half = tape.deals[0], method.width / 2
        step = f"The range is {figure(half)} either side of {sitting.named(deal)}, the only one."
        return Proposal(low=deal.value - half, high=deal.value + half, basis=Basis.DEALS, used=(deal,), steps=(step,))

    tape = sitting.tape(period)
    if traded := from_deals(sitting, tape):
        return traded
    linked = from_calendar_spread(sitting, period, from_deals)
    if not find_previous(sitting, period):
        if tape.best_bid and tape.best_offer:
            return quote_range(sitting, tape.best_bid, tape.best_offer)
        if linked:
            return linked
    previous = need_previous(sitting, period)
    carried = carry(sitting, period, previous)
    if quoted := _from_quotes(method, sitting, tape, carried):
        return quoted
    quiet = carried.then("There is no deal, no bid above its low and no offer below its high.")
    return linked or _with_sibling(method, sitting, period, previous, quiet) or quiet


def _from_quotes(method: ThinRange, sitting: Sitting, tape: Tape, before: Proposal) -> Proposal | None:
    bids = [bid for bid in tape.closing(Kind.BID) if bid.value > before.low]
    offers = [offer for offer in tape.closing(Kind.OFFER) if offer.value < before.high]
    bid, offer = tape.best_bid, tape.best_offer
    if not (bids or offers):
        return None
    if not (bid and offer):
        return _one_sided(method, sitting, bids or offers, before)
    if bids and offers:
        ranged = quote_range(sitting, bid, offer)
        return replace(ranged, steps=(*before.steps, *ranged.steps))
    end, level, quote = ("low", before.low, bid) if bids else ("high", before.high, offer)
    step = f"Only the {quote.kind}s are telling, so the range is shifted until its {end} meets {sitting.named(quote)}."
    return before.shifted(quote.value - level, Basis.QUOTES, step, quote).warning(*crossed(sitting, bid, offer))


def _one_sided(method: ThinRange, sitting: Sitting, telling: list[Entry], before: Proposal) -> Proposal:
    low, high = extremes(telling)
    beyond = method.width if low == high else method.width / 2
    if telling[0].kind is Kind.BID:
        high, side = high + beyond, "above the highest"
    else:
        low, side = low - beyond, "below the lowest"
    step = f"The range is set by {listed(map(sitting.named, telling))}, and reaches {figure(beyond)} {side}."
    return replace(before, low=low, high=high, basis=Basis.QUOTES, used=tuple(telling)).then(step)


def _with_sibling(
    method: ThinRange, sitting: Sitting, period: Period, previous: Previous, carried: Proposal
) -> Proposal | None:
    # Only a sibling that counts is kept. Otherwise two quiet siblings would sign for, and keep staling, each other.
    lookups, since = sitting.lookups, previous.price.date
    for sibling in method.siblings:
        today = lookups.glance(in_period(sibling, period.code), sitting.day)
        if today is None or today.basis not in _MARKET_DATA:
            continue
        if then := lookups.glance(in_period(sibling, previous.period), since):
            lookups.keep(today, then)
            move = _level(sitting, today, period.code) - _level(sitting, then, previous.period)
            step = f"It moves by {figure(move, signed=True)}, as {today.symbol} has since {day_name(since)}."
            moved = carried.shifted(move, Basis.SPREAD, step)
            return replace(moved, disclosures=(f"It keeps its spread to {today.symbol}.",))
    return None


def _level(sitting: Sitting, price: KnownPrice, period: str) -> Decimal:
    """A sibling's mean over this market's own reference, whichever month the sibling was quoted over that day."""
    reference = sitting.methodology.reference(period)
    if not reference:
        return price.mean
    if price.differential_low is None or price.differential_high is None:
        return price.mean - sitting.lookups.need(reference, price.date).mean
    settled = sitting.lookups.on(reference, price.date)
    return price.mean - settled.mean if settled else midpoint(price.differential_low, price.differential_high)
