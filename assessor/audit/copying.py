"""Inserting many rows through COPY, which is several times quicker than INSERT. Triggers fire all the same."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from django.db import connection, models
from psycopg.types.json import Jsonb

WORTHWHILE = 8


def insert(model: type[models.Model], rows: Sequence[models.Model]) -> None:
    """Like `bulk_create`, for values that are already of their columns' types."""
    fields, quote = model._meta.concrete_fields, connection.ops.quote_name
    values_of = attrgetter(*(field.attname for field in fields))
    documents = [place for place, field in enumerate(fields) if isinstance(field, models.JSONField)]
    exact = [place for place, field in enumerate(fields) if field.db_type(connection) == "numeric"]
    statement = (
        f"COPY {quote(model._meta.db_table)} ({', '.join(quote(field.column or '') for field in fields)}) FROM STDIN"
    )
    keys = next_keys(model, len(rows))
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as copy:
        for key, row in zip(keys, rows, strict=True):
            row.pk, row._state.adding, row._state.db = key, False, connection.alias
            values: list[Any] = list(values_of(row))
            for place in documents:
                values[place] = None if values[place] is None else Jsonb(values[place])
            for place in exact:
                fields[place].get_prep_value(values[place])  # refuses a float
            copy.write_row(values)


def next_keys(model: type[models.Model], count: int) -> list[int]:
    with connection.cursor() as cursor:
        cursor.execute(
            """SELECT string_agg(nextval(it)::text, ' ')
            FROM CAST(pg_get_serial_sequence(%s, 'id') AS regclass) AS it, generate_series(1, %s)""",
            [model._meta.db_table, count],
        )
        return list(map(int, (cursor.fetchone()[0] or "").split()))
