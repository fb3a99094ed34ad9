"""Whether a value is of the size that its series has, which needs no history. No Django."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Protocol

from assessor.engine.prices import KnownPrice
from assessor.engine.wording import day_name, listed

_MOST_NAMED = 6


class Ranged(Protocol):
    """A series of the desk's or of the catalogue's."""

    @property
    def symbol(self) -> str: ...
    @property
    def unit(self) -> str: ...
    @property
    def plausible_low(self) -> Decimal | None: ...
    @property
    def plausible_high(self) -> Decimal | None: ...
    @property
    def can_be_negative(self) -> bool: ...


def holds(series: Ranged, *values: Decimal) -> bool:
    """Crude has settled at -37.63, but a range that reached down to there would let in 0.66 for 66."""
    low, high = series.plausible_low, series.plausible_high
    sizes = map(abs, values) if series.can_be_negative else values
    return all((low is None or low <= size) and (high is None or size <= high) for size in sizes)


def range_in_words(series: Ranged) -> str:
    """Blank if it has none."""
    low, high = series.plausible_low, series.plausible_high
    if low is None and high is None:
        return ""
    span = f"up to {high}" if low is None else f"{low} or more" if high is None else f"{low} to {high}"
    return f"{span} {series.unit}" + (", either side of zero" if series.can_be_negative else "")


def doubt(series: Ranged, value: Decimal) -> str:
    """Blank if the value is plausible."""
    if holds(series, value):
        return ""
    return (
        f"{series.symbol} at {value} is outside its plausible range, {range_in_words(series)}.{_hint(series, [value])}"
    )


def doubts(prices: Iterable[KnownPrice], series: Mapping[str, Ranged]) -> list[str]:
    """A sentence for each series, however many of its values are out."""
    out: dict[str, list[KnownPrice]] = defaultdict(list)
    for price in prices:
        if price.symbol in series and not holds(series[price.symbol], price.low, price.high):
            out[price.symbol].append(price)
    symbols = sorted(out)
    sentences = [_of_series(series[symbol], out[symbol]) for symbol in symbols[:_MOST_NAMED]]
    if others := symbols[_MOST_NAMED:]:
        sentences.append(f"Also outside their plausible ranges: {listed(others)}.")
    return sentences


def _of_series(series: Ranged, prices: list[KnownPrice]) -> str:
    values = [price.high if holds(series, price.low) else price.low for price in prices]
    example = f"{values[0]} on {day_name(prices[0].date)}"
    which = f"{example} is" if len(prices) == 1 else f"{len(prices):,} values, such as {example}, are"
    return f"{series.symbol}: {which} outside its plausible range, {range_in_words(series)}.{_hint(series, values)}"


def _hint(series: Ranged, values: list[Decimal]) -> str:
    if series.unit.startswith("cts/") and holds(series, *(value * 100 for value in values)):
        return " Is that dollars, and not cents?"
    if series.unit.startswith("$/") and holds(series, *(value / 100 for value in values)):
        return " Is that cents, and not dollars?"
    return ""
