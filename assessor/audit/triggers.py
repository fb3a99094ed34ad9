"""Rules that PostgreSQL itself enforces, declared among a model's constraints.

django-pgtrigger is not used, because any session can switch its triggers off with `SET pgtrigger.ignore`.
"""

from typing import Any

from django.db import models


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
            CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                IF ({self.unless}) IS NOT TRUE THEN
                    RAISE integrity_constraint_violation USING MESSAGE = {schema_editor.quote_value(self.message)};
                END IF;
                RETURN NEW;
            END $$;
            CREATE TRIGGER {name} BEFORE {self.on} ON {table} FOR EACH {self.each} EXECUTE FUNCTION {name}()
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


def guard(name: str, message: str, *, unless: str) -> Trigger:
    """Refuse a new row, `NEW`, unless the condition holds."""
    return Trigger(name=name, on="INSERT", each="ROW", message=message, unless=unless)
