"""Changing a test's own database behind the product's back, as its owner could."""

from contextlib import contextmanager

from django.db import connection

from publishing.compliance.verification.run import verify_desk


def sql(statement, *parameters):
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters or None)
        return cursor.fetchall() if cursor.description else None


@contextmanager
def triggers_off():
    sql("SET session_replication_role = replica")
    try:
        yield
    finally:
        sql("RESET session_replication_role")


@contextmanager
def database_clock_at(moment):
    """Hides PostgreSQL's own function behind one of the owner's. The application's role can create none."""
    sql(
        "CREATE FUNCTION public.transaction_timestamp() RETURNS timestamptz LANGUAGE sql STABLE "
        f"RETURN '{moment.isoformat()}'::timestamptz; SET search_path = public, pg_catalog"
    )
    try:
        yield
    finally:
        sql("RESET search_path; DROP FUNCTION public.transaction_timestamp()")


def alter(row, *, reseal=False, **values):
    rows = type(row).objects.filter(pk=row.pk)
    with triggers_off():
        rows.update(**values)
        if reseal:
            rows.update(seal=rows.get().compute_seal())


def remove(row):
    with triggers_off():
        sql(f"DELETE FROM {row._meta.db_table} WHERE {row._meta.pk.column} = %s", row.pk)


def findings():
    found = []
    verify_desk(found.append)
    return found
