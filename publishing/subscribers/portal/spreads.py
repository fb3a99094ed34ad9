"""Each symbol's mean less every other's, on one date."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Max

from assessor.engine.facts import CLOSE
from assessor.people.models import User
from assessor.refusals import Invalid
from publishing.releases import queries
from publishing.subscribers.portal.series import series

MOST_SYMBOLS = 16
_SHADES = 3
_LOOK_BACK = timedelta(days=14)


@dataclass(frozen=True)
class Spreads:
    date: date | None
    unit: str
    symbols: list[str]
    without_price: list[str]
    table: list[list[Decimal]]  # row less column

    @property
    def shaded(self) -> list[tuple[str, list[tuple[Decimal, int]]]]:
        """Each spread with its shade, from -3 to 3."""
        widest = max((spread for row in self.table for spread in row), default=0) or 1
        return [
            (symbol, [(each, math.ceil(abs(each) * _SHADES / widest) * (1 if each > 0 else -1)) for each in row])
            for symbol, row in zip(self.symbols, self.table, strict=True)
        ]


def spreads(user: User, symbols: Sequence[str], on: date | None = None, unit: str = "") -> Spreads:
    """Without a date, the recent one on which most of them have a price. Without a unit, in that of the first."""
    if len(symbols) > MOST_SYMBOLS:
        raise Invalid(symbols=f"At most {MOST_SYMBOLS} symbols.")
    own = queries.visible(user).filter(symbol__in=symbols, edition=CLOSE)
    last = on or own.aggregate(last=Max("date"))["last"]
    first = on or (last and last - _LOOK_BACK)
    found = series(user, symbols, first, last, unit)
    unit = unit or next((each.unit for each in found if each.points), "")
    if any(each.points and each.unit != unit for each in found):
        found = series(user, symbols, first, last, unit)
    days = {point.date for each in found for point in each.points}
    day = max(days, key=lambda day: (sum(day in each.means for each in found), day), default=on)
    means = {each.symbol: each.means[day] for each in found if day and day in each.means}
    table = [[one - other for other in means.values()] for one in means.values()]
    return Spreads(day, unit, list(means), [symbol for symbol in symbols if symbol not in means], table)
