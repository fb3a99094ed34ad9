"""Store reference prices by the hundred thousand, which is too many for INSERT within one request."""

import secrets
from collections.abc import Iterable

from django.db import connection

from assessor.audit import journal
from deals.references.models import ReferencePrice


def copy_in(prices: Iterable[ReferencePrice], count: int) -> None:
    """What `Record.store_all` does, through COPY, for `count` prices that need not all be in memory at once."""
    meta, quote = ReferencePrice._meta, connection.ops.quote_name
    columns = [field.attname for field in meta.concrete_fields]
    seals = {}
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT nextval(name) FROM pg_get_serial_sequence(%s, 'id') AS name, generate_series(1, %s)",
            [meta.db_table, count],
        )
        keys = cursor.fetchall()
        with cursor.copy(f"COPY {quote(meta.db_table)} ({', '.join(map(quote, columns))}) FROM STDIN") as copy:
            for (key,), price in zip(keys, prices, strict=True):
                price.pk, price.salt = key, secrets.token_hex(16)
                price.seal = seals[str(key)] = price.compute_seal()
                copy.write_row([getattr(price, column) for column in columns])
    if seals:
        journal.current().unentered.setdefault(meta.label_lower, {}).update(seals)
