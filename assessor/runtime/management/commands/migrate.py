"""Django's `migrate`, with a short way for an empty database.

Django builds every model again after each operation, which for a new desk takes longer than all else in its start.
"""

from typing import Any

from django.core.management.commands import migrate
from django.db import connections, migrations
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

_ASKS_FOR_STEPS = ("app_label", "fake", "plan", "check_unapplied", "prune")
_ONLY_RESHAPE_ROWS = ("auth", "contenttypes")  # their code finds nothing to do in an empty database


class Command(migrate.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        connection = connections[options["database"]]
        if not any(options[name] for name in _ASKS_FOR_STEPS) and not connection.introspection.table_names():
            _create_at_once(connection)
        super().handle(*args, **options)


def _create_at_once(connection: BaseDatabaseWrapper) -> None:
    """The tables that the last migrations describe. If one runs code of its own, all are left to run in turn."""
    loader = MigrationLoader(None)
    for (app, _), migration in loader.disk_migrations.items():
        runs_code = any(isinstance(each, migrations.RunPython | migrations.RunSQL) for each in migration.operations)
        if runs_code and app not in _ONLY_RESHAPE_ROWS:
            return
    recorder = MigrationRecorder(connection)
    with connection.schema_editor() as editor:
        for model in loader.project_state().apps.get_models():
            if model._meta.app_label in loader.migrated_apps and model._meta.can_migrate(connection):
                editor.create_model(model)
        for app, name in loader.disk_migrations:
            recorder.record_applied(app, name)
