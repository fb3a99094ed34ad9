"""Published prices as each person may see them. Pages, the API and the feed share these."""

import json
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Exists, Func, JSONField, OuterRef, QuerySet, Subquery

from assessor.audit.models import Head
from assessor.canonical import digest
from assessor.engine.facts import CLOSE
from assessor.markets.access import published_to, spans_for
from assessor.markets.models import Market
from assessor.people.models import User
from publishing.releases.models import FEED, WITHHELD_LATE, Price, Withholding


def visible(user: User) -> QuerySet[Price]:
    """Every revision. The desk sees them as they were signed."""
    found = Price.objects.filter(published_to(user, "market__report"))
    return found if user.sees_desk else discreet(found)


def discreet(prices: QuerySet[Price]) -> QuerySet[Price]:
    """As they may leave the desk: each row comes without its withheld fields."""
    fields = Func("field", "instead", function="jsonb_object_agg", output_field=JSONField())
    own = Withholding.objects.filter(price=OuterRef("pk")).annotate(fields=fields).values("fields")
    return prices.annotate(withheld=Subquery(own))  # type: ignore[no-redef]  # the setter of Price.withheld


def latest(prices: QuerySet[Price], *, as_of: datetime | None = None) -> QuerySet[Price]:
    """The last revision of each, or the last that had been released at `as_of`."""
    later = Price.objects.filter(
        symbol=OuterRef("symbol"), edition=OuterRef("edition"), date=OuterRef("date"), revision__gt=OuterRef("revision")
    ).filter(revision__gt=1)  # says which index will do
    if as_of:
        prices, later = prices.filter(released_at__lte=as_of), later.filter(released_at__lte=as_of)
    return prices.filter(~Exists(later))


def prices(
    user: User,
    *,
    symbols: Iterable[str] = (),
    market: str = "",
    report: str = "",
    first: date | None = None,
    last: date | None = None,
    edition: str = CLOSE,
    as_of: datetime | None = None,
    every_revision: bool = False,
) -> QuerySet[Price]:
    found = visible(user).filter(edition=edition, date__range=(first or date.min, last or date.max))
    if symbols:
        found = found.filter(symbol__in=symbols)
    if market:
        found = found.filter(market__code=market)
    if report:
        found = found.filter(market__report__code=report)
    if every_revision:
        return (found.filter(released_at__lte=as_of) if as_of else found).order_by("symbol", "date", "revision")
    return latest(found, as_of=as_of).order_by("symbol", "date")


def changes(user: User, *, after: int) -> QuerySet[Price]:
    """In the order of commit, so a reader that goes on from its last position misses nothing."""
    return visible(user).filter(position__gt=after).order_by("position")


def feed_head() -> int:
    """The position of the last price to have committed."""
    return Head.objects.filter(name=FEED).values_list("position", flat=True).first() or 0


def feed_tag(user: User, address: str) -> str:
    """An ETag. Prices change only as these heads move, so no answer has to be made to know that it is the same."""
    heads = Head.objects.filter(name__in=[FEED, WITHHELD_LATE]).order_by("name").values_list("name", "position")
    return f'"{digest([list(heads), sorted(spans_for(user).items()), address])[:32]}"'


def ranges(wanted: Iterable[tuple[str, date]]) -> dict[tuple[str, date], tuple[Decimal, Decimal]]:
    """The closing low and high of each symbol and date that has them. The caller has checked who may see them."""
    keys = set(wanted)
    found = Price.objects.filter(edition=CLOSE, symbol__in={key[0] for key in keys}, date__in={key[1] for key in keys})
    return {
        (symbol, day): (low, high)
        for symbol, day, low, high in latest(found).values_list("symbol", "date", "low", "high")
        if (symbol, day) in keys and low is not None and high is not None
    }


def newest(user: User, symbols: Mapping[Market, Iterable[str]], count: int) -> list[Price]:
    """Each symbol's last few closing prices, newest first."""
    spans = spans_for(user)
    wanted = [
        (symbol, *spans[market.report_id])
        for market, own in symbols.items()
        if market.report_id in spans
        for symbol in own
    ]
    sql = """
        SELECT newest.*, (
            SELECT jsonb_object_agg(field, instead)::text FROM releases_withholding
            WHERE price_id = newest.id AND NOT %s
        ) AS withheld_fields
        FROM unnest(%s::text[], %s::date[], %s::date[]) AS wanted (symbol, first, last), LATERAL (
            SELECT DISTINCT ON (date) * FROM releases_price
            WHERE symbol = wanted.symbol AND edition = %s AND date BETWEEN wanted.first AND wanted.last
            ORDER BY date DESC, revision DESC LIMIT %s
        ) AS newest ORDER BY date DESC
    """
    columns = [list(column) for column in zip(*wanted, strict=True)]
    if not wanted:
        return []
    found = list(Price.objects.raw(sql, [user.sees_desk, *columns, CLOSE, count]))
    for price in found:  # a raw query leaves JSON as text
        price.withheld = json.loads(vars(price).pop("withheld_fields") or "{}")
    return found
