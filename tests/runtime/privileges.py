"""What the application's role may do, checked alike on the embedded server and on a deployment's."""

import pytest
from psycopg import errors

REFUSED = (
    "ALTER TABLE audit_entry DISABLE TRIGGER USER",
    "DROP TRIGGER audit_entry_only_grows ON audit_entry",
    "DROP FUNCTION audit_entry_only_grows CASCADE",
    "CREATE OR REPLACE FUNCTION audit_entry_only_grows() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END'",
    "SET session_replication_role = replica",
    "DROP TABLE audit_payload",
    "TRUNCATE django_session",  # which has no trigger to refuse it
    "CREATE TEMPORARY TABLE assessments_submission ()",
    "CREATE FUNCTION transaction_timestamp() RETURNS timestamptz LANGUAGE sql RETURN now() + interval '6 years'",
    "DROP FUNCTION compliance_lawful_certificate CASCADE",
    "CREATE SCHEMA spotdesk_app",
    "DELETE FROM django_migrations",
)


def assert_cannot_get_round_the_triggers(connection):
    for statement in REFUSED:
        with pytest.raises(errors.InsufficientPrivilege), connection.transaction(force_rollback=True):
            connection.execute(statement)
    for table in ("audit_entry", "releases_price", "log_input", "audit_payload"):  # an old certificate opens none
        with pytest.raises(errors.IntegrityConstraintViolation, match="Records only grow"):
            connection.execute(f"DELETE FROM {table}")
    for privilege in ("SELECT", "INSERT", "UPDATE", "DELETE"):
        lacking = """SELECT tablename FROM pg_tables
            WHERE schemaname = 'public' AND NOT has_table_privilege(schemaname || '.' || tablename, %s)"""
        assert set(connection.execute(lacking, [privilege])) <= {("django_migrations",)}
