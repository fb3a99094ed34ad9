"""Prices that an assessment reads: settlements, exchange rates, earlier days and other markets."""

import datetime
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Protocol

FIGURES = ("low", "high", "mean", "last", "weighted_average", "differential_low", "differential_high")


@dataclass(frozen=True, slots=True, kw_only=True)
class KnownPrice:
    """A price taken as it stands. A single value has equal low, high and mean."""

    symbol: str
    date: datetime.date
    low: Decimal
    high: Decimal
    mean: Decimal
    last: Decimal | None = None
    weighted_average: Decimal | None = None
    differential_low: Decimal | None = None
    differential_high: Decimal | None = None
    delivery_start: datetime.date | None = None
    delivery_end: datetime.date | None = None
    basis: str = ""  # a `Basis`, or blank for a reference price and for one supplied to a dry run
    substitute: bool = False  # stands in for a settlement that the exchange did not make, or rests on one that does


class Book(Protocol):
    """Where an assessment looks prices up. Whatever it finds becomes part of what is signed."""

    def on(self, symbol: str, day: datetime.date) -> KnownPrice | None: ...

    def before(self, symbol: str, day: datetime.date) -> KnownPrice | None:
        """The latest price of an earlier date."""


class MemoryBook:
    """A fixed set of prices, for dry runs and replay."""

    def __init__(self, prices: Iterable[KnownPrice] = ()) -> None:
        self._prices = {(price.symbol, price.date): price for price in prices}
        self._dates: dict[str, list[datetime.date]] = defaultdict(list)
        for symbol, day in sorted(self._prices):
            self._dates[symbol].append(day)

    def on(self, symbol: str, day: datetime.date) -> KnownPrice | None:
        return self._prices.get((symbol, day))

    def before(self, symbol: str, day: datetime.date) -> KnownPrice | None:
        dates = self._dates.get(symbol, [])
        place = bisect_left(dates, day)
        return self._prices[symbol, dates[place - 1]] if place else None

    def symbols_on(self, market: str, day: datetime.date) -> list[str]:
        return [symbol for symbol, on in self._prices if on == day and symbol.startswith(f"{market}.")]

    def expect(self, symbols: Iterable[str]) -> None:
        """It holds them already."""
