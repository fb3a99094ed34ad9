"""Putting an input's price in the way its market is quoted."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from assessor.engine.inputs import Pricing, Terms
from assessor.engine.methodology import Methodology
from assessor.engine.schema.fields import in_period
from assessor.engine.tape import Entry, Tape, extremes
from assessor.engine.terms import is_part_floating


def value_of(
    methodology: Methodology, terms: Terms, period: str, reference: str, price_of: Callable[[str], Decimal]
) -> Decimal:
    """The price as a differential to `reference`, or outright if that is blank. It asks only for what it needs."""
    if terms.spread_period:
        return terms.price
    base, price = "", terms.price
    if (terms.pricing or methodology.quoted) is Pricing.DIFFERENTIAL:
        base = terms.against or methodology.reference(period)
    elif is_part_floating(terms) and terms.fixed_share is not None and methodology.swap:
        floating = price_of(in_period(methodology.swap, period)) + (terms.floating_premium or 0)
        price = (price * terms.fixed_share + floating * (100 - terms.fixed_share)) / 100
    if base == reference:
        return price
    return price + (price_of(base) if base else 0) - (price_of(reference) if reference else 0)


def is_fixed(entry: Entry) -> bool:
    return entry.input.terms.pricing is Pricing.FIXED and not entry.is_spread


def differential_range(tape: Tape) -> Sequence[Decimal]:
    """The low and high that a fixed price must lie within; empty where the differentials set no range."""
    differentials = Tape(tuple(entry for entry in tape.entries if not is_fixed(entry)), tape.closes)
    if deals := differentials.deals:
        return extremes(deals)
    bid, offer = differentials.best_bid, differentials.best_offer
    return extremes([bid, offer]) if bid and offer else ()
