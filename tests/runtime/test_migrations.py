import pytest
from django.db import connection

from assessor.runtime import schema
from assessor.runtime.garbage import collected_seldom

SCHEMA = """
    SELECT table_name, column_name || concat_ws(' ', udt_name, character_maximum_length, is_nullable, is_identity)
    FROM information_schema.columns WHERE table_schema = %(schema)s
    UNION ALL SELECT relname, pg_get_constraintdef(c.oid) FROM pg_constraint c JOIN pg_class t ON t.oid = conrelid
    WHERE connamespace = %(schema)s::regnamespace
    UNION ALL SELECT tablename, substring(indexdef FROM 'USING.*') FROM pg_indexes WHERE schemaname = %(schema)s
    UNION ALL SELECT tgname, prosrc FROM pg_trigger JOIN pg_proc p ON p.oid = tgfoid
    WHERE pronamespace = %(schema)s::regnamespace
    UNION ALL SELECT app, name FROM django_migrations
"""


def described(name):
    with connection.cursor() as cursor:
        cursor.execute(SCHEMA, {"schema": name})
        return sorted(cursor.fetchall())


@pytest.mark.drill
def test_a_new_desk_gets_the_tables_that_its_migrations_give_one_by_one(db, monkeypatch):
    at_once = described("public")
    with connection.cursor() as cursor:
        cursor.execute("CREATE SCHEMA stepwise; SET LOCAL search_path = stepwise")

    monkeypatch.setattr(schema, "_ONLY_RESHAPE_ROWS", ())  # as in a release with a migration that runs code
    with collected_seldom():
        schema.create(schema.known_steps())

    assert described("stepwise") == at_once
