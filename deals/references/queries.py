from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from django.db.models import Exists, OuterRef, QuerySet

from assessor.engine.prices import KnownPrice
from assessor.markets import catalogue
from assessor.refusals import Invalid
from deals.references.models import ReferencePrice, Series


def series_for(symbol: str) -> Series:
    """The desk's series, which is taken from the catalogue when it is first used."""
    if series := Series.objects.filter(symbol=symbol).first():
        return series
    for entry in catalogue.series():
        if entry.symbol == symbol:
            details = {"name": entry.name, "unit": entry.unit, "calendar": entry.calendar}
            return Series.objects.get_or_create(symbol=symbol, defaults=details)[0]
    raise Invalid(symbol=f'"{symbol}" is not a reference series.')


def in_force() -> QuerySet[ReferencePrice]:
    """The latest revision for each series and date, unless it took the price back."""
    later = ReferencePrice.objects.filter(
        series=OuterRef("series"), date=OuterRef("date"), revision__gt=OuterRef("revision")
    )
    return ReferencePrice.objects.filter(~Exists(later), low__isnull=False).select_related("series")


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
    return KnownPrice(symbol=record.series.symbol, date=record.date, low=low, high=high, mean=mean)


def keyed_on(symbols: Iterable[str], day: date) -> dict[str, Keyed]:
    """Those of the symbols that have a reference price for the day."""
    revisions = ReferencePrice.objects.filter(series__symbol__in=list(symbols), date=day).select_related("series")
    found: dict[str, Keyed] = {}
    for record in revisions.order_by("revision"):
        earlier = found.get(record.series.symbol)
        found[record.series.symbol] = Keyed(record, (earlier.people if earlier else frozenset()) | {record.by_id})
    return {symbol: keyed for symbol, keyed in found.items() if keyed.record.low is not None}


def last_date_before(symbol: str, day: date) -> date | None:
    earlier = in_force().filter(series__symbol=symbol, date__lt=day)
    return earlier.order_by("-date").values_list("date", flat=True).first()
