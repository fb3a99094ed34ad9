"""The latest deal, unless a firm quote has passed it by the close."""

from dataclasses import replace
from datetime import timedelta

from assessor.engine.arithmetic import midpoint
from assessor.engine.inputs import Kind
from assessor.engine.methods.calendar_spreads import from_calendar_spread
from assessor.engine.methods.traded import crossed
from assessor.engine.periods import Period
from assessor.engine.previous import carry, need_previous
from assessor.engine.proposal import Proposal, single
from assessor.engine.results import Basis
from assessor.engine.schema.methods import Close
from assessor.engine.sitting import Sitting
from assessor.engine.tape import Entry, Tape, highest, lowest


def propose_close(method: Close, sitting: Sitting, period: Period) -> Proposal:
    def from_deals(sitting: Sitting, tape: Tape) -> Proposal | None:
        if not tape.deals:
            return None
        deal = tape.deals[-1]
        latest = single(deal.value, Basis.DEALS, f"Trading ended with {sitting.named(deal)}.", used=(deal,))
        return _tested_by_quotes(method, sitting, tape, latest)

    tape = sitting.tape(period)
    if traded := from_deals(sitting, tape):
        return traded
    start = from_calendar_spread(sitting, period, from_deals) or carry(sitting, period, need_previous(sitting, period))
    return _tested_by_quotes(method, sitting, tape, start)


def _tested_by_quotes(method: Close, sitting: Sitting, tape: Tape, start: Proposal) -> Proposal:
    def firm(kind: Kind) -> list[Entry]:
        return [quote for quote in tape.closing(kind) if tape.closes - quote.since >= needed]

    needed, value = timedelta(minutes=method.firm_minutes), midpoint(start.low, start.high)
    bid = highest(quote for quote in firm(Kind.BID) if quote.value > value)
    offer = lowest(quote for quote in firm(Kind.OFFER) if quote.value < value)
    quote = max(filter(None, (offer, bid)), key=lambda quote: quote.since, default=None)
    if method.publishes_quotes:
        best = {"bid": highest(firm(Kind.BID)), "offer": lowest(firm(Kind.OFFER))}
        start = replace(start, measures={side: it.value for side, it in best.items() if it and not it.confidential})
    stood = f"stood for {method.firm_minutes} minutes or more at the close"
    if quote is None:
        return start.at(value, start.basis, f"No higher bid or lower offer had {stood}.")
    step = f"It is passed by {sitting.named(quote)}, which had {stood}."
    return start.at(quote.value, Basis.QUOTES, step, quote).warning(*crossed(sitting, bid, offer))
