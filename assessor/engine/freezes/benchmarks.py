"""The figures of one rack display: low, high and average, and the benchmarks among the lowest prices."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from assessor.engine.postings import BRANDS

Rounder = Callable[[Decimal], Decimal]


class Offer(NamedTuple):
    price: Decimal
    supplier: str
    brand: str


def benchmarks(offers: Sequence[Offer], as_posted: Rounder, rounded: Rounder) -> dict[str, Decimal]:
    """Of all the offers, and under `branded_` and `unbranded_` of each kind that there is."""
    ranked = sorted(offers)
    figures = _figures(ranked, "", as_posted, rounded)
    for brand in BRANDS:
        if own := [offer for offer in ranked if offer.brand == brand]:
            figures |= _figures(own, f"{brand}_", as_posted, rounded)
    return figures


def _figures(ranked: Sequence[Offer], prefix: str, as_posted: Rounder, rounded: Rounder) -> dict[str, Decimal]:
    """The minimums count suppliers, but the lowest prices count whoever posts them, and ties count each time."""
    prices, suppliers = [offer.price for offer in ranked], len({offer.supplier for offer in ranked})
    figures = {
        f"{prefix}low": as_posted(prices[0]),
        f"{prefix}high": as_posted(prices[-1]),
        f"{prefix}average": rounded(sum(prices, Decimal(0)) / len(prices)),
        f"{prefix}count": Decimal(len(prices)),
    }
    if suppliers >= 2:
        figures[f"{prefix}second_low"] = as_posted(prices[1])
        figures[f"{prefix}low_2"] = rounded((prices[0] + prices[1]) / 2)
    if suppliers >= 3:
        figures[f"{prefix}low_3"] = rounded((prices[0] + prices[1] + prices[2]) / 3)
    return figures
