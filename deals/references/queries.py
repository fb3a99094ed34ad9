from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet

from assessor.engine.prices import KnownPrice
from assessor.markets.access import Right, reports_for
from assessor.people.models import User
from deals.references.models import ReferencePrice, Series, Substitute


def _has_later_revision() -> Exists:
    same_day = ReferencePrice.objects.filter(series=OuterRef("series"), date=OuterRef("date"))
    return Exists(same_day.filter(revision__gt=OuterRef("revision")))


def in_force() -> QuerySet[ReferencePrice]:
    """The latest revision for each series and date, unless it took the price back."""
    return ReferencePrice.objects.filter(~_has_later_revision(), low__isnull=False).select_related("series")


def history() -> QuerySet[ReferencePrice]:
    """Every revision, newest date first, each saying whether it is `superseded`."""
    revisions = ReferencePrice.objects.select_related("series", "by", "substitute__by", "made_final")
    return revisions.annotate(superseded=_has_later_revision()).order_by("-date", "series", "-revision")


def latest_revision(series: Series, day: date) -> ReferencePrice | None:
    return series.prices.filter(date=day).order_by("revision").last()


def latest_before(symbols: Iterable[str], day: date) -> dict[str, ReferencePrice]:
    """Each series' last value of an earlier date."""
    last = in_force().filter(series=OuterRef("pk"), date__lt=day).order_by("-date").values("pk")[:1]
    keys = Series.objects.filter(symbol__in=list(symbols)).annotate(last=last).values("last")
    return {price.series.symbol: price for price in ReferencePrice.objects.filter(pk__in=keys).select_related("series")}


@dataclass(frozen=True)
class Keyed:
    """A reference price, with everybody who entered or changed it."""

    record: ReferencePrice
    people: frozenset[int]

    @property
    def price(self) -> KnownPrice:
        return known(self.record)


def known(record: ReferencePrice) -> KnownPrice:
    low, high, mean = record.low, record.high, record.mean
    if low is None or high is None or mean is None:
        raise ValueError("A revision that takes a price back has no value.")
    symbol, substitute = record.series.symbol, record.substitute_id is not None
    return KnownPrice(symbol=symbol, date=record.date, low=low, high=high, mean=mean, substitute=substitute)


def keyed_on(symbols: Iterable[str], day: date) -> dict[str, Keyed]:
    """Those of the symbols that have a reference price for the day."""
    revisions = ReferencePrice.objects.filter(series__symbol__in=list(symbols), date=day).select_related("series")
    found: dict[str, Keyed] = {}
    for record in revisions.order_by("revision"):
        earlier = found.get(record.series.symbol)
        found[record.series.symbol] = Keyed(record, (earlier.people if earlier else frozenset()) | {record.by_id})
    return {symbol: keyed for symbol, keyed in found.items() if keyed.record.low is not None}


def taken_back(symbols: Iterable[str], first: date, last: date) -> list[ReferencePrice]:
    """The revisions that leave a day without a value, where somebody else had a part in that value."""
    same_day = ReferencePrice.objects.filter(series=OuterRef("series"), date=OuterRef("date"))
    found = ReferencePrice.objects.filter(series__symbol__in=list(symbols), date__range=(first, last), low=None)
    return list(
        found.filter(~_has_later_revision(), Exists(same_day.exclude(by=OuterRef("by")))).select_related("series")
    )


def last_date_before(symbol: str, day: date) -> date | None:
    earlier = in_force().filter(series__symbol=symbol, date__lt=day)
    return earlier.order_by("-date").values_list("date", flat=True).first()


def final_value(symbol: str, day: date) -> Decimal | None:
    """None if the day has no value, or only a substitute or a preliminary one."""
    price = in_force().filter(series__symbol=symbol, date=day, substitute=None).first()
    return price.mean if price and not price.awaits_final else None


def marked(keys: Iterable[int]) -> list[ReferencePrice]:
    """Those of these revisions that came in as implausible or preliminary."""
    found = ReferencePrice.objects.filter(Q(implausible=True) | Q(preliminary=True), pk__in=list(keys))
    return list(found.select_related("series", "made_final").order_by("pk"))


def substitutes() -> QuerySet[Substitute]:
    return Substitute.objects.select_related("series", "by", "decision__by").order_by("pk")


def undecided_substitutes() -> QuerySet[Substitute]:
    """Without those that a real settlement has overtaken."""
    settled = in_force().filter(series=OuterRef("series"), date=OuterRef("date"), substitute=None)
    return substitutes().filter(~Exists(settled), decision=None)


def substitutes_waiting(user: User) -> QuerySet[Substitute]:
    """Oldest first. Reference prices are shared, so whoever sees any report's desk sees them all."""
    return undecided_substitutes().filter(Exists(reports_for(user, Right.DESK)))
