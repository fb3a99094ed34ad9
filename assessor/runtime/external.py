"""Checks on a database that the operator supplies through DATABASE_URL."""

from typing import Any

import psycopg

from assessor.runtime import config
from assessor.runtime.errors import StartError

_OLDEST_VERSION = 15
DEMO_TABLE = "spotdesk_demo"


def require_database(*, demo: bool) -> None:
    """Refuse to mix demo and real records. An empty database that a demo asks for is marked as a demo's."""
    with _connect() as connection:
        tables = _table_names(connection)
        if DEMO_TABLE in tables and not demo:
            raise StartError("The database in DATABASE_URL holds a demo. Give a real desk a database of its own.")
        if demo and DEMO_TABLE not in tables:
            if tables:
                raise StartError("The database in DATABASE_URL is in use and is no demo. Give the demo an empty one.")
            mark_as_demo()


def require_empty() -> None:
    with _connect() as connection:
        if _table_names(connection):
            raise StartError("The database in DATABASE_URL is not empty. Restore into a new one.")


def mark_as_demo() -> None:
    with _connect() as connection:
        connection.execute(f"CREATE TABLE {DEMO_TABLE} ()")


def _table_names(connection: psycopg.Connection[Any]) -> set[str]:
    query = "SELECT tablename FROM pg_tables WHERE schemaname NOT IN ('pg_catalog', 'information_schema')"
    return {name for (name,) in connection.execute(query)}


def _connect() -> psycopg.Connection[Any]:
    """Without Django, whose settings are not read until the data folder is ready."""
    try:
        connection = psycopg.connect(**config.connection_parameters(config.chosen_folder(), owner=True))
    except psycopg.Error as error:
        raise StartError(f"Cannot reach the database in DATABASE_URL: {error}") from error
    if connection.info.server_version < _OLDEST_VERSION * 10_000:
        connection.close()
        raise StartError(f"The server in DATABASE_URL is too old. Spotdesk needs PostgreSQL {_OLDEST_VERSION}+.")
    return connection
