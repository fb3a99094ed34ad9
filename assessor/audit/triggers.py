"""Rules that PostgreSQL itself enforces, declared among a model's constraints.

django-pgtrigger is not used, because any session can switch its triggers off with `SET pgtrigger.ignore`.
"""

from typing import Any

from django.db import models

# The bits of pg_trigger.tgtype.
_KIND_BITS = {"STATEMENT": 0, "ROW": 1, "BEFORE": 2, "INSERT": 4, "DELETE": 8, "UPDATE": 16, "TRUNCATE": 32}

_INSTALLED = """
    SELECT prosrc FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid
    WHERE tgrelid = to_regclass(%s) AND tgname = %s AND tgtype = %s AND tgqual IS NULL AND tgattr = ''::int2vector
    AND (tgenabled = 'A' OR tgenabled = 'O' AND current_setting('session_replication_role') <> 'replica')
"""


class Trigger(models.BaseConstraint):
    """Refuses the statement with `message` unless the SQL condition `unless` holds."""

    def __init__(self, *, name: str, on: str, each: str, message: str, unless: str = "false") -> None:
        super().__init__(name=name)
        self.on, self.each, self.message = on, each, message
        self.unless = " ".join(unless.split())

    def constraint_sql(self, model: Any, schema_editor: Any) -> Any:
        schema_editor.deferred_sql.append(self.create_sql(model, schema_editor))

    def create_sql(self, model: Any, schema_editor: Any) -> Any:
        name, table = schema_editor.quote_name(self.name), schema_editor.quote_name(model._meta.db_table)
        return f"""
            CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $${self._body}$$;
            CREATE TRIGGER {name} BEFORE {self.on} ON {table} FOR EACH {self.each} EXECUTE FUNCTION {name}()
        """

    def is_in_force(self, model: Any, connection: Any) -> bool:
        """Whether the database has this very trigger, and fires it."""
        kind = sum(_KIND_BITS[word] for word in ("BEFORE", self.each, *self.on.split(" OR ")))
        with connection.cursor() as cursor:
            cursor.execute(_INSTALLED, [model._meta.db_table, self.name, kind])
            return [body.split() for (body,) in cursor.fetchall()] == [self._body.split()]

    @property
    def _body(self) -> str:
        message = self.message.replace("'", "''")
        return f"""
            BEGIN
                IF ({self.unless}) IS NOT TRUE THEN
                    RAISE integrity_constraint_violation USING MESSAGE = '{message}';
                END IF;
                RETURN NEW;
            END
        """

    def remove_sql(self, model: Any, schema_editor: Any) -> Any:
        return f"DROP FUNCTION {schema_editor.quote_name(self.name)}() CASCADE"

    def validate(self, *args: Any, **kwargs: Any) -> None:
        """Only the database can tell."""

    def deconstruct(self) -> tuple[str, Any, dict[str, Any]]:
        path, args, kwargs = super().deconstruct()
        return path, args, {**kwargs, "on": self.on, "each": self.each, "message": self.message, "unless": self.unless}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Trigger) and self.deconstruct() == other.deconstruct()


APPEND_ONLY = Trigger(
    name="%(app_label)s_%(class)s_only_grows",
    on="UPDATE OR DELETE OR TRUNCATE",
    each="STATEMENT",
    message="Records only grow: add a new row instead.",
)

DISPOSABLE = Trigger(
    name=APPEND_ONLY.name,
    on=APPEND_ONLY.on,
    each=APPEND_ONLY.each,
    message=APPEND_ONLY.message,
    unless="""TG_OP = 'DELETE' AND EXISTS (
        SELECT FROM audit_certificate WHERE began = transaction_timestamp() AND TG_TABLE_NAME = ANY (tables)
    )""",
)
"""Like that, but the transaction that stores a certificate of disposal may delete from the tables that it names.

Which certificates may be stored, and which rows may then go, is ruled by `publishing/compliance/retention/guards.py`.
"""


def guard(name: str, message: str, *, unless: str) -> Trigger:
    """Refuse a new row, `NEW`, unless the condition holds."""
    return Trigger(name=name, on="INSERT", each="ROW", message=message, unless=unless)


class Routine(Trigger):
    """A trigger with a body of its own, for a rule that spans tables. `tables` gives each one's arguments.

    `on` and `each` are as in CREATE TRIGGER. After a DELETE, the body finds the deleted rows in `gone`.
    """

    def __init__(self, *, name: str, when: str, on: str, each: str, tables: dict[str, list[str]], body: str) -> None:
        super().__init__(name=name, on=on, each=each, message="")
        self.when, self.tables, self.body = when, tables, " ".join(body.split())

    def create_sql(self, model: Any, schema_editor: Any) -> Any:
        name = schema_editor.quote_name(self.name)
        kind, timing, extra = "TRIGGER", self.when, ""
        if self.when == "COMMIT":
            kind, timing, extra = "CONSTRAINT TRIGGER", "AFTER", "DEFERRABLE INITIALLY DEFERRED"
        elif (self.when, self.on) == ("AFTER", "DELETE"):
            extra = "REFERENCING OLD TABLE AS gone"
        statements = [f"CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $${self.body}$$"]
        for table, arguments in self.tables.items():
            given = ", ".join(f"'{each}'" for each in arguments)
            statements.append(
                f"CREATE {kind} {name} {timing} {self.on} ON {table} {extra} "
                f"FOR EACH {self.each} EXECUTE FUNCTION {name}({given})"
            )
        return "; ".join(statements)

    def is_in_force(self, model: Any, connection: Any) -> bool:
        kind = sum(_KIND_BITS.get(word, 0) for word in (self.when, self.each, *self.on.split(" OR ")))
        with connection.cursor() as cursor:
            for table, arguments in self.tables.items():
                given = "".join(f"{each}\0" for each in arguments).encode()
                cursor.execute(f"{_INSTALLED} AND tgargs = %s", [table, self.name, kind, given])
                if cursor.fetchall() != [(self.body,)]:
                    return False
        return True

    def deconstruct(self) -> tuple[str, Any, dict[str, Any]]:
        path, args, kwargs = super().deconstruct()
        del kwargs["message"], kwargs["unless"]
        return path, args, {**kwargs, "when": self.when, "tables": self.tables, "body": self.body}
