"""Why a price looks like a slip: it lies outside the market's plausible range, or far from where the market is.

Each function answers with a sentence, or with a blank. None refuses anything or changes a price.
"""

from dataclasses import dataclass
from decimal import Decimal
from typing import Protocol, Self

from assessor.engine.inputs import Pricing, Terms
from assessor.engine.methodology import Methodology
from assessor.engine.wording import figure

LARGEST_DIFFERENTIAL = Decimal("0.15")  # as a share of the top of the range


class Priced(Protocol):
    """A result or a known price, stored or not."""

    @property
    def low(self) -> Decimal | None: ...
    @property
    def high(self) -> Decimal | None: ...
    @property
    def mean(self) -> Decimal | None: ...
    @property
    def differential_low(self) -> Decimal | None: ...
    @property
    def differential_high(self) -> Decimal | None: ...


@dataclass(frozen=True, slots=True)
class PlausibleRange:
    """Of the outright price, ends included. Either end may be open."""

    low: Decimal | None
    high: Decimal | None
    unit: str
    can_be_negative: bool = False  # if so, the range is for the size of a price

    def __str__(self) -> str:
        if self.low is None or self.high is None:
            return f"up to {self.high:f} {self.unit}" if self.low is None else f"{self.low:f} {self.unit} or more"
        return f"{self.low:f} to {self.high:f} {self.unit}" + (" either side of zero" if self.can_be_negative else "")

    def holds(self, price: Decimal) -> bool:
        price = abs(price) if self.can_be_negative else price
        return (self.low is None or self.low <= price) and (self.high is None or price <= self.high)

    @property
    def is_spread(self) -> bool:
        """It reaches as far below zero as above, so a sign is an ordinary part of the price."""
        return self.low is not None and self.high is not None and self.low <= -self.high

    def doubt(self, price: Decimal, *, differential: bool = False, base: Decimal | None = None) -> str:
        """`base` is the price that a differential is over, if that is known."""
        if not differential:
            return "" if self.holds(price) else f"{price:f} is outside the plausible range, {self}."
        if base is not None and not self.holds(price + base):
            outright = f"A differential of {price:f} makes the price {figure(price + base)}"
            return f"{outright}, which is outside the plausible range, {self}."
        if self.high is not None and abs(price) > abs(self.high) * LARGEST_DIFFERENTIAL:
            return f"{price:f} is too large for a differential, where the plausible range of the whole price is {self}."
        return ""

    def doubt_of(self, price: Priced) -> str:
        return next((self.doubt(end) for end in (price.low, price.high) if end is not None and not self.holds(end)), "")


@dataclass(frozen=True, slots=True)
class Level:
    """Where a market is, as outright prices."""

    low: Decimal
    mean: Decimal
    high: Decimal
    base: Decimal | None = None  # what its differentials are over

    @classmethod
    def of(cls, price: Priced | None) -> Self | None:
        if price is None or price.low is None or price.mean is None or price.high is None:
            return None
        if price.differential_low is None or price.differential_high is None:
            return cls(price.low, price.mean, price.high)
        return cls(
            price.low, price.mean, price.high, price.mean - (price.differential_low + price.differential_high) / 2
        )

    @classmethod
    def at(cls, price: Decimal, base: Decimal | None = None) -> Self:
        """Of one price, which is a differential if it has a base."""
        outright = price + (base or 0)
        return cls(outright, outright, outright, base)

    def doubt(
        self,
        rules: Methodology,
        price: Decimal,
        *,
        differential: bool = False,
        base: Decimal | None = None,
        is_end: bool = False,
    ) -> str:
        """A low or a high (`is_end`) may also lie near an end of the range. `base` serves where the level has none."""
        percent, over = rules.alerts.far_percent, Decimal(0)
        if differential and self.base is not None:
            percent, over = rules.alerts.far_differential_percent, self.base
        elif differential:
            if base is None:
                return ""
            over = base
        marks = (self.low, self.mean, self.high) if is_end else (self.mean,)
        reach = max(abs(self.mean) * percent / 100, rules.alerts.least_distance)
        if any(abs(price + over - mark) <= reach for mark in marks):
            return ""
        return f"{price:f} is far from the market, near {figure(self.mean - over)}."


def is_differential(rules: Methodology, terms: Terms) -> bool:
    return (terms.pricing or rules.quoted) is Pricing.DIFFERENTIAL
