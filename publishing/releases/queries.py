"""Published prices as each person may see them. Pages, the API and the feed share these."""

from collections.abc import Iterable
from datetime import date, datetime

from django.db.models import Exists, OuterRef, QuerySet

from assessor.engine.facts import CLOSE
from assessor.markets.access import Right, markets_for
from assessor.people.models import User
from publishing.releases.models import Price


def visible(user: User) -> QuerySet[Price]:
    """Every revision."""
    return Price.objects.filter(market__in=markets_for(user, Right.PRICES).order_by())


def latest(prices: QuerySet[Price], *, as_of: datetime | None = None) -> QuerySet[Price]:
    """The last revision of each, or the last that had been released at `as_of`."""
    later = Price.objects.filter(
        symbol=OuterRef("symbol"), edition=OuterRef("edition"), date=OuterRef("date"), revision__gt=OuterRef("revision")
    )
    if as_of:
        prices, later = prices.filter(released_at__lte=as_of), later.filter(released_at__lte=as_of)
    return prices.filter(~Exists(later))


def prices(
    user: User,
    *,
    symbols: Iterable[str] = (),
    market: str = "",
    first: date | None = None,
    last: date | None = None,
    edition: str = CLOSE,
    as_of: datetime | None = None,
) -> QuerySet[Price]:
    found = visible(user).filter(edition=edition, date__range=(first or date.min, last or date.max))
    if symbols:
        found = found.filter(symbol__in=symbols)
    if market:
        found = found.filter(market__code=market)
    return latest(found, as_of=as_of).order_by("symbol", "date")


def changes(user: User, *, after: int) -> QuerySet[Price]:
    """In the order of commit, so a reader that goes on from its last position misses nothing."""
    return visible(user).filter(position__gt=after).order_by("position")


def newest(symbols: Iterable[str], count: int) -> list[Price]:
    """Each symbol's last few closing prices, newest first. The caller has checked who may see them."""
    return list(
        Price.objects.raw(
            """
            SELECT newest.* FROM unnest(%s::text[]) AS wanted (symbol), LATERAL (
                SELECT DISTINCT ON (date) * FROM releases_price WHERE symbol = wanted.symbol AND edition = %s
                ORDER BY date DESC, revision DESC LIMIT %s
            ) AS newest ORDER BY date DESC
            """,
            [list(symbols), CLOSE, count],
        )
    )
