from datetime import date, timedelta, timezone
from decimal import Decimal

from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.markets import locks
from assessor.markets.rulebook import written
from assessor.people.models import User
from assessor.refusals import Invalid
from deals.references.access import require_keyer
from deals.references.models import ReferencePrice, Series
from deals.references.queries import series_for

EARLIEST_ZONE = timezone(timedelta(hours=14))  # where each date begins


@action
def key_in(symbol: str, day: date, value: Decimal, *, reason: str = "", by: User) -> ReferencePrice:
    """Record a settlement. Changing one that is on record takes a reason, and makes a new revision."""
    require_keyer(by)
    series = series_for(symbol)
    if day > clock.today(EARLIEST_ZONE):
        raise Invalid(date=f"{written(day)} has not come yet.")
    locks.touch_readers_of([symbol])
    Series.objects.select_for_update(no_key=True).get(pk=series.pk)
    previous = series.prices.filter(date=day).order_by("revision").last()
    if previous and previous.low == previous.high == value:
        return previous
    if previous and not reason.strip():
        raise Invalid(reason=f"{symbol} is on record as {previous.mean} for that day. Say why it changes.")
    price = ReferencePrice.objects.create(
        series=series,
        date=day,
        revision=previous.revision + 1 if previous else 1,
        low=value,
        high=value,
        reason=reason,
        by=by,
        at=clock.now(),
    )
    trail.enter(
        "reference.revised" if previous else "reference.keyed",
        f"Keyed in {symbol} for {written(day)}",
        by=by,
        about=[series, price],
        why=reason,
        before={"value": previous.mean} if previous else None,
        after={"value": value},
    )
    return price
