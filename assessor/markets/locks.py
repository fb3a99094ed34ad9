"""The desk's one locking rule: whoever changes what a market reads, or signs it, holds that market's row.

An action takes all its markets first and at once, in id order, so two actions never wait for each other.
"""

from collections.abc import Iterable

from django.db import connection
from django.db.models import QuerySet
from django.db.models.expressions import RawSQL

from assessor.markets.models import Market

_READERS = """
    WITH RECURSIVE reader (code) AS (
        SELECT m.code FROM markets_dependency d JOIN markets_market m ON m.id = d.market_id WHERE d.reads = ANY (%s)
        UNION
        SELECT m.code FROM reader JOIN markets_dependency d ON d.reads = reader.code
        JOIN markets_market m ON m.id = d.market_id
    ) SELECT code FROM reader
"""
_WITH_READERS = f"code = ANY (%s::varchar[] || ARRAY({_READERS}))"


def code_of(symbol: str) -> str:
    """The market, or the family of reference series, that a symbol belongs to."""
    return symbol.partition(".")[0]


def with_readers(codes: Iterable[str]) -> QuerySet[Market]:
    """The markets with these codes, and all that read them, however indirectly."""
    wanted = list(set(codes))
    return Market.objects.filter(pk__in=RawSQL(f"SELECT id FROM markets_market WHERE {_WITH_READERS}", [wanted] * 2))


def lock(markets: Iterable[Market]) -> None:
    codes = list({market.code for market in markets})
    _hold(_WITH_READERS, codes, codes)


def touch(markets: Iterable[Market]) -> None:
    """Lock, and record that something which these markets read is changing."""
    touch_readers_of(market.code for market in markets)


def touch_readers_of(symbols: Iterable[str]) -> None:
    codes = list(set(map(code_of, symbols)))
    _bump(_hold(_WITH_READERS, codes, codes))


def touch_downstream(markets: Iterable[Market]) -> None:
    """For a change that other markets can read, and these markets themselves cannot."""
    _bump(_hold(f"code IN ({_READERS})", list({market.code for market in markets})))


def touch_all() -> None:
    """For what every market may read: the register of sources, calendars, the web of methodologies."""
    _bump(_hold("true"))


def last_input() -> int:
    """The newest id in the deal log. While every market is held, it parts what is logged from what is to come."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT coalesce(max(id), 0) FROM log_input")
        return int(cursor.fetchone()[0])


def _hold(condition: str, *codes: list[str]) -> list[int]:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT id FROM markets_market WHERE {condition} ORDER BY id FOR NO KEY UPDATE", codes)
        return [pk for (pk,) in cursor.fetchall()]


def _bump(ids: list[int]) -> None:
    if ids:
        with connection.cursor() as cursor:
            cursor.execute("UPDATE markets_market SET revision = revision + 1 WHERE id = ANY (%s)", [ids])
