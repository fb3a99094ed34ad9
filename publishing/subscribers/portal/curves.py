"""A market's periods on one date, nearest first."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Max

from assessor.engine.facts import CLOSE
from assessor.markets.models import Market
from assessor.markets.rulebook import Rulebook
from assessor.people.models import User
from publishing.releases import queries
from publishing.releases.models import Price


class Pair(NamedTuple):
    price: Price
    earlier: Price | None

    @property
    def change(self) -> Decimal | None:
        before = self.earlier.mean if self.earlier else None
        return None if before is None or self.price.mean is None else self.price.mean - before


def curve(user: User, market: Market, until: date | None = None) -> list[Price]:
    """That of the last date with one, on or before `until`."""
    order = {symbol: place for place, symbol in enumerate(Rulebook([market]).symbols(market))}
    own = queries.visible(user).filter(market=market, edition=CLOSE, symbol__in=order)
    day = own.filter(date__lte=until or date.max).aggregate(day=Max("date"))["day"]
    return sorted(queries.latest(own.filter(date=day, mean__isnull=False)), key=lambda price: order[price.symbol])


def like_for_like(prices: list[Price], earlier: list[Price]) -> list[Pair]:
    """Each with the earlier price for the same delivery, whatever its period was called then."""

    def delivery(price: Price) -> object:
        return (
            (price.unit, price.delivery_end, price.delivery_start) if price.delivery_end else (price.unit, price.symbol)
        )

    before = {delivery(price): price for price in earlier}
    return [Pair(price, before.get(delivery(price))) for price in prices]
