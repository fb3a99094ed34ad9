"""Postings that look wrong. They are counted until an editor tags them."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from statistics import median

from assessor.engine.freezes.freeze import Freeze
from assessor.engine.postings import Concern, History
from assessor.engine.schema.postings import Bounds
from assessor.engine.wording import figure

_FEWEST_FOR_A_MEDIAN = 3


def check_bounds(freeze: Freeze, bounds: Bounds, alike: Sequence[History]) -> None:
    """`alike` are the listings of one place and product whose newest postings count."""
    middle = median(history[0].price for history in alike) if len(alike) >= _FEWEST_FOR_A_MEDIAN else None
    for history in alike:
        if breaches := list(_breaches(history, bounds, middle)):
            freeze.flag(history[0], Concern.OUT_OF_BOUNDS, f"It is {', and '.join(breaches)}.")


def _breaches(history: History, bounds: Bounds, middle: Decimal | None) -> Iterator[str]:
    price = history[0].price
    if bounds.lowest is not None and price < bounds.lowest:
        yield f"below {figure(bounds.lowest)}"
    if bounds.highest is not None and price > bounds.highest:
        yield f"above {figure(bounds.highest)}"
    if middle is not None and _is_far(price, middle, bounds.from_median_percent):
        yield f"more than {bounds.from_median_percent}% from the median of {figure(middle)}"
    before = history[1].value if len(history) > 1 else None
    if before is not None and _is_far(price, before, bounds.move_percent):
        yield f"more than {bounds.move_percent}% from the {figure(before)} before it"


def _is_far(price: Decimal, other: Decimal, percent: Decimal | None) -> bool:
    return percent is not None and abs(price - other) * 100 > abs(other) * percent
