"""Inserting many rows through COPY, which spares building their INSERT."""

from collections.abc import Sequence

from django.db import connections, router
from django.db.models import Model

WORTH_COPYING = 1000


def copy_all(rows: Sequence[Model]) -> None:
    """As `bulk_create`, for rows of one model that have no ids yet. Constraints and triggers hold as ever."""
    model = type(rows[0])
    connection, meta = connections[router.db_for_write(model)], model._meta
    fields, quote = meta.concrete_fields, connection.ops.quote_name
    with connection.cursor() as cursor:
        sql = "SELECT nextval(name::regclass) FROM pg_get_serial_sequence(%s, 'id') AS name, generate_series(1, %s)"
        cursor.execute(sql, [meta.db_table, len(rows)])
        keys, columns = sorted(cursor.fetchall()), ", ".join(quote(str(field.column)) for field in fields)
        with (
            connection.wrap_database_errors,
            cursor.copy(f"COPY {quote(meta.db_table)} ({columns}) FROM STDIN") as copy,
        ):
            for (key,), row in zip(keys, rows, strict=True):
                row.pk, row._state.adding, row._state.db = key, False, connection.alias
                copy.write_row([field.get_db_prep_save(getattr(row, field.attname), connection) for field in fields])
