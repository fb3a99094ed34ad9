"""A symbol's published prices over a span, in the unit wanted, with their averages."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from assessor.engine.arithmetic import to_step
from assessor.engine.errors import EngineError
from assessor.engine.facts import CLOSE
from assessor.engine.units import PriceUnit, rescale
from assessor.markets.access import Right, markets_for
from assessor.markets.locks import code_of
from assessor.markets.models import Market
from assessor.markets.rulebook import Rulebook
from assessor.people.models import User
from assessor.refusals import Invalid
from publishing.releases import queries
from publishing.releases.models import Price
from publishing.subscribers.reports.months import mean_of

CONVERTED_STEP = Decimal("0.0001")


@dataclass(frozen=True)
class Point:
    date: date
    low: Decimal
    high: Decimal
    mean: Decimal


@dataclass(frozen=True)
class Series:
    symbol: str
    market: Market
    unit: str
    points: Sequence[Point]  # oldest first

    @cached_property
    def means(self) -> dict[date, Decimal]:
        return {point.date: point.mean for point in self.points}

    @cached_property
    def average(self) -> dict[str, Decimal | None]:
        """Of the days that have a price."""
        return {name: _mean([getattr(point, name) for point in self.points]) for name in ("low", "high", "mean")}

    @property
    def lowest(self) -> Decimal | None:
        return min((point.low for point in self.points), default=None)

    @property
    def highest(self) -> Decimal | None:
        return max((point.high for point in self.points), default=None)


def series(
    user: User, symbols: Sequence[str], first: date | None, last: date | None, unit: str = "", edition: str = CLOSE
) -> list[Series]:
    """Without `unit`, each is in that of its latest price."""
    if first and last and last < first:
        raise Invalid(to="The span ends before it starts.")
    markets = markets_for(user, Right.PRICES).in_bulk(set(map(code_of, symbols)), field_name="code")
    rulebook, found = Rulebook(markets.values()), []
    prices = list(queries.prices(user, symbols=symbols, first=first, last=last, edition=edition).exclude(mean=None))
    for symbol in symbols:
        market, own = markets.get(code_of(symbol)), [price for price in prices if price.symbol == symbol]
        if market is None or not (own or is_known(user, symbol, market, rulebook)):
            raise Invalid(symbols=f"You take no symbol {symbol}. Find it under Prices.")
        wanted = unit or (own[-1].unit if own else "")
        found.append(Series(symbol, market, wanted, [_point(price, wanted, market, rulebook) for price in own]))
    return found


def is_known(user: User, symbol: str, market: Market, rulebook: Rulebook) -> bool:
    return symbol in rulebook.symbols(market) or queries.visible(user).filter(symbol=symbol).exists()


def _point(price: Price, unit: str, market: Market, rulebook: Rulebook) -> Point:
    figures = [each for each in (price.low, price.high, price.mean) if each is not None]
    if unit == price.unit:
        return Point(price.date, *figures)
    rules = rulebook.rules_on(market, price.date)
    try:
        given, wanted = PriceUnit.parse(price.unit), PriceUnit.parse(unit)
        if given.currency != wanted.currency:
            raise EngineError("Units convert within one currency.")
        density = rules.barrels_per_tonne if rules else None
        return Point(price.date, *(to_step(rescale(each, given, wanted, density), CONVERTED_STEP) for each in figures))
    except EngineError as error:
        raise Invalid(unit=f"{price.symbol} is in {price.unit}. {error}") from None


def _mean(figures: Sequence[Decimal]) -> Decimal | None:
    if not figures:
        return None
    places = max(-int(each.as_tuple().exponent) for each in figures)
    return mean_of(sum(figures, Decimal(0)), len(figures), places)
