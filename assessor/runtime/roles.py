"""Two database roles: the owner changes the schema, and the application only reads and writes rows."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import psycopg
from django.conf import settings
from django.db import connection, transaction
from psycopg import sql

from assessor.runtime.errors import StartError

_PRIVILEGES = """
    REVOKE ALL ON ALL TABLES IN SCHEMA {schema} FROM {role};
    REVOKE CREATE ON SCHEMA {schema} FROM PUBLIC, {role};
    REVOKE CREATE, TEMPORARY ON DATABASE {database} FROM PUBLIC, {role};
    GRANT USAGE ON SCHEMA {schema} TO {role};
    GRANT SELECT, INSERT, UPDATE, DELETE {analyse} ON ALL TABLES IN SCHEMA {schema} TO {role};
    REVOKE INSERT, UPDATE, DELETE ON django_migrations FROM {role};
    GRANT USAGE, SELECT ON ALL SEQUENCES IN SCHEMA {schema} TO {role}
"""
# A table of its own, even a temporary one, could stand in for one that a trigger reads.
_IS_TOO_STRONG = """
    SELECT rolcreaterole OR pg_has_role(oid, current_user, 'MEMBER')
        OR has_parameter_privilege(oid, 'session_replication_role', 'SET')
        OR has_database_privilege(oid, current_database(), 'CREATE, TEMPORARY')
        OR has_schema_privilege(oid, current_schema(), 'CREATE')
    FROM pg_roles WHERE rolname = %s
"""
_HAS_MAINTAIN = 170_000  # the first version that lets others than the owner run ANALYZE


@contextmanager
def as_owner() -> Iterator[None]:
    """Django's connection is the owner's within the block. A desk with one role has nothing to change."""
    usual = dict(connection.settings_dict)
    if settings.DATABASE_OWNER["USER"] == usual["USER"]:
        yield
        return
    connection.close()
    connection.settings_dict.update(settings.DATABASE_OWNER)
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict.update(usual)


@transaction.atomic
def admit(role: str, password: str) -> None:
    """As the owner: make the application's role if it is missing, and leave it just the privileges that it needs."""
    database: psycopg.Connection[Any] = connection.connection
    if not database.execute("SELECT FROM pg_roles WHERE rolname = %s", [role]).rowcount:
        _create(database, role, password)
    [(schema,)] = database.execute("SELECT current_schema()")
    names = {"role": role, "schema": schema, "database": database.info.dbname}
    analyse = sql.SQL(", MAINTAIN" if database.info.server_version >= _HAS_MAINTAIN else "")
    database.execute(sql.SQL(_PRIVILEGES).format(analyse=analyse, **{k: sql.Identifier(v) for k, v in names.items()}))
    if database.execute(_IS_TOO_STRONG, [role]).fetchone() != (False,):
        raise StartError(
            f"The role {role} could get round the triggers. Name a plain login role in DATABASE_URL, "
            "and the owner of the database in DATABASE_OWNER_URL."
        )


def _create(database: psycopg.Connection[Any], role: str, password: str) -> None:
    # Hashed here, so that the server's log cannot repeat it.
    hashed = database.pgconn.encrypt_password(password.encode(), role.encode()).decode() if password else None
    try:
        database.execute(sql.SQL("CREATE ROLE {} LOGIN PASSWORD {}").format(sql.Identifier(role), hashed))
    except psycopg.errors.InsufficientPrivilege:
        raise StartError(f"The role {role} does not exist, and the owner may not make it. Create it first.") from None
