"""Django's `migrate`, run as the database's owner, with a short way for an empty database."""

from typing import Any

from django.core.management.commands import migrate
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from assessor.runtime import roles, schema

_ASKS_FOR_STEPS = ("app_label", "fake", "fake_initial", "plan", "check_unapplied", "prune")


class Command(migrate.Command):
    def get_check_kwargs(self, options: dict[str, Any]) -> dict[Any, Any]:
        """None that connect, since the application's role may not exist yet."""
        return {}

    def handle(self, *args: Any, **options: Any) -> None:
        role, password = connection.settings_dict["USER"], connection.settings_dict["PASSWORD"]
        with roles.as_owner():
            if not any(options[name] for name in _ASKS_FOR_STEPS) and not MigrationRecorder(connection).has_table():
                schema.create(schema.known_steps())
            super().handle(*args, **options)
            if role != connection.settings_dict["USER"] and not (options["plan"] or options["check_unapplied"]):
                roles.admit(role, password)
