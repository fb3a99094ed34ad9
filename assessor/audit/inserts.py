"""Inserting many records as one JSON document, which costs far less than quoting each of their values."""

from collections.abc import Sequence

from django.db import connection, models

from assessor.audit.fields import ExactField
from assessor.canonical import encode

_MANY = 10
_BATCH = 2000


def insert(model: type[models.Model], rows: Sequence[models.Model]) -> None:
    """Like `bulk_create`. The values go in the spelling that their seals were made from."""
    if len(rows) < _MANY or any(row.pk is not None for row in rows):
        model._default_manager.bulk_create(rows, batch_size=_BATCH)
        return
    quoted = connection.ops.quote_name
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    names = [(str(field.column), field.attname) for field in fields]
    table, columns = quoted(model._meta.db_table), ", ".join(quoted(column) for column, _ in names)
    sql = (
        f"INSERT INTO {table} ({columns}) SELECT {columns} FROM json_populate_recordset(NULL::{table}, %s) RETURNING id"
    )
    for field in (each for each in fields if isinstance(each, ExactField)):
        for row in rows:
            field.get_prep_value(getattr(row, field.attname))  # refuses a float
    with connection.cursor() as cursor:
        for start in range(0, len(rows), _BATCH):
            batch = rows[start : start + _BATCH]
            cursor.execute(sql, [encode([{column: getattr(row, name) for column, name in names} for row in batch])])
            for row, (key,) in zip(batch, cursor.fetchall(), strict=True):
                row.pk, row._state.adding, row._state.db = key, False, connection.alias
