"""Rows as COPY's text, by named columns, which every version of PostgreSQL reads alike."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import psycopg
from django.db import connection, transaction
from psycopg.sql import SQL, Composed, Identifier

from assessor.runtime.backups.package import Reader, Table, Writer
from assessor.runtime.errors import StartError
from assessor.runtime.external import DEMO_TABLE

_COLUMNS = """
    SELECT relname, attname, pg_sequence_last_value(pg_get_serial_sequence(quote_ident(relname), attname))
    FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
    WHERE relnamespace = to_regnamespace(quote_ident(current_schema())) AND relkind = 'r' AND relname <> ALL (%s)
    AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY relname, attnum
"""
_FOREIGN_KEYS = """
    SELECT relname, conname, pg_get_constraintdef(c.oid) FROM pg_constraint c JOIN pg_class t ON t.oid = conrelid
    WHERE contype = 'f' AND connamespace = to_regnamespace(quote_ident(current_schema()))
"""
_PLAIN_SESSION = "SET LOCAL statement_timeout = 0; SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres"
_NOT_COPIED = ["django_migrations", DEMO_TABLE, "kept_kept"]  # the last is a cache
_BATCH_BYTES = 1 << 18


@contextmanager
def one_moment() -> Iterator[None]:
    """Every query sees the database as it is on entry, while the desk works on."""
    with transaction.atomic():
        _database().execute(f"SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY; {_PLAIN_SESSION}; SELECT 1")
        yield


def dump(writer: Writer) -> list[Table]:
    tables = _described()
    for table in tables:
        with _database().cursor() as cursor:
            with cursor.copy(_copy(table, "TO STDOUT")) as copy:
                writer.add(table.member, _batched(copy))
            table.rows = cursor.rowcount
    return tables


def load(reader: Reader) -> None:
    """As the owner, in the transaction that made the tables."""
    tables, database = reader.manifest.tables, _database()
    _require_same_columns(tables)
    database.execute(_PLAIN_SESSION)
    with _unguarded(tables), database.cursor() as cursor:
        for table in tables:
            cursor.execute(SQL("DELETE FROM {}").format(Identifier(table.name)))  # whatever a migration put there
            with cursor.copy(_copy(table, "FROM STDIN")) as copy:
                for chunk in reader.chunks(table.member):
                    copy.write(chunk)
            if cursor.rowcount != table.rows:
                raise StartError(f"The backup is damaged: {table.name} has {cursor.rowcount} of {table.rows} rows.")
            for column, last in table.sequences.items():
                query = "SELECT setval(pg_get_serial_sequence(quote_ident(%s), %s), %s)"
                cursor.execute(query, [table.name, column, last])
            if table.rows:
                cursor.execute(SQL("ANALYZE {}").format(Identifier(table.name)))


@contextmanager
def _unguarded(tables: Sequence[Table]) -> Iterator[None]:
    """Triggers judge a row by the present, and an old approver may have another role by now.

    Foreign keys are checked when they are put back, a table at a time, which is far quicker than row by row.
    """
    database = _database()

    def alter(table: str, change: SQL | Composed) -> None:
        database.execute(SQL("ALTER TABLE {} {}").format(Identifier(table), change))

    keys = database.execute(_FOREIGN_KEYS).fetchall()
    for name, key, _ in keys:
        alter(name, SQL("DROP CONSTRAINT {}").format(Identifier(key)))
    for table in tables:
        alter(table.name, SQL("DISABLE TRIGGER USER"))
    yield
    for table in tables:
        alter(table.name, SQL("ENABLE TRIGGER USER"))
    for name, key, definition in keys:
        alter(name, SQL("ADD CONSTRAINT {} {}").format(Identifier(key), SQL(definition)))


def _require_same_columns(tables: Sequence[Table]) -> None:
    made, kept = ({(table.name, name) for table in side for name in table.columns} for side in (_described(), tables))
    if differing := sorted({name for name, _ in made ^ kept}):
        raise StartError(
            f"The backup's tables are not those that its migrations make in this release: {', '.join(differing)}. "
            "Restore it with the release that made it."
        )


def _described() -> list[Table]:
    tables: dict[str, Table] = {}
    for name, column, last in _database().execute(_COLUMNS, [_NOT_COPIED]):
        table = tables.setdefault(name, Table(name=name, columns=[], rows=0, sequences={}))
        table.columns.append(column)
        if last is not None:
            table.sequences[column] = last
    return list(tables.values())


def _copy(table: Table, direction: str) -> Composed:
    columns = SQL(", ").join(map(Identifier, table.columns))
    return SQL("COPY {} ({}) {}").format(Identifier(table.name), columns, SQL(direction))


def _batched(rows: Iterable[bytes | bytearray | memoryview]) -> Iterator[bytes]:
    batch = bytearray()
    for row in rows:
        batch += row
        if len(batch) >= _BATCH_BYTES:
            yield bytes(batch)
            batch.clear()
    yield bytes(batch)


def _database() -> psycopg.Connection[Any]:
    database: psycopg.Connection[Any] = connection.connection
    return database
