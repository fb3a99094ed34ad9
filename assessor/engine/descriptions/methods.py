"""Pricing methods in plain words."""

from collections.abc import Iterator

from assessor.engine.methodology import Methodology
from assessor.engine.schema.methods import Range, Weighted
from assessor.engine.wording import quantity

_Rows = Iterator[tuple[str, str]]

_TRADE_DATES = {
    "day": "The day assessed",
    "month": "From the first of the month",
    "from-16th": "From the 16th of the month before",
    "unlimited": "Any",
}


def method_rows(methodology: Methodology) -> _Rows:
    yield "Method", f"{methodology.method_name.capitalize()}, version {methodology.method_version}"
    match method := methodology.method:
        case Range():
            yield from _range(method, methodology)
        case Weighted():
            yield "Price", f"The volume-weighted average of outright deals, by {method.by.replace('-', ' ')}"
            yield "Trade dates", _TRADE_DATES[method.span]
            if method.log:
                yield "Deals", f"Those logged in {method.log}"
            yield "With no deals", "No price"


def _range(method: Range, methodology: Methodology) -> _Rows:
    yield "Range", "The lowest and highest deal; the mean is their midpoint"
    average = "By volume"
    if method.minimum_total_volume:
        average += f"; the mean, if less than {quantity(method.minimum_total_volume)} {methodology.volume_unit} trades"
    yield "Weighted average", average
    yield "Last", "The latest deal, moved to a higher bid or a lower offer that stands at the close"
    yield "With no deals", "The best bid to the best offer at the close"
    yield "With neither", "A traded calendar spread to another period, else the previous range"
    yield "A lone quote", "A bid above that range's mean, or an offer below it, shifts the range to centre on it"
