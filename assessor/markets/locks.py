"""The desk's one locking rule: whoever changes what a market reads, or signs it, holds that market's row.

An action takes all its markets first and at once, in id order, so two actions never wait for each other.
"""

from collections.abc import Iterable

from django.db.models import F, QuerySet

from assessor.markets.models import Dependency, Market


def code_of(symbol: str) -> str:
    """The market, or the family of reference series, that a symbol belongs to."""
    return symbol.partition(".")[0]


def with_readers(codes: Iterable[str]) -> QuerySet[Market]:
    """The markets with these codes, and all that read them, however indirectly."""
    found = set(codes)
    fresh = set(found)
    while fresh:
        fresh = set(Dependency.objects.filter(reads__in=fresh).values_list("market__code", flat=True)) - found
        found |= fresh
    return Market.objects.filter(code__in=found)


def lock(markets: Iterable[Market]) -> None:
    _hold(with_readers(market.code for market in markets))


def touch(markets: Iterable[Market]) -> None:
    """Lock, and record that something which these markets read is changing."""
    touch_readers_of(market.code for market in markets)


def touch_readers_of(symbols: Iterable[str]) -> None:
    _bump(with_readers(map(code_of, symbols)))


def touch_all() -> None:
    """For what every market may read: the register of sources, calendars, the web of methodologies."""
    _bump(Market.objects.all())


def _bump(markets: QuerySet[Market]) -> None:
    Market.objects.filter(pk__in=_hold(markets)).update(revision=F("revision") + 1)


def _hold(markets: QuerySet[Market]) -> list[int]:
    return list(markets.order_by("pk").select_for_update(no_key=True).values_list("pk", flat=True))
