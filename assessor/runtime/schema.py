"""Making the tables of an empty database.

Django builds every model again after each operation, which for a new desk takes longer than all else in its start.
"""

from collections.abc import Collection

from django.db import connection, migrations
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

Step = tuple[str, str]  # an app and one of its migrations

_ONLY_RESHAPE_ROWS = ("auth", "contenttypes", "names")  # their code finds nothing to do in an empty database


def known_steps() -> set[Step]:
    return set(MigrationLoader(None).disk_migrations)


def create(steps: Collection[Step]) -> None:
    """The tables as these migrations leave them: at once, or in turn if one runs code of its own."""
    executor = MigrationExecutor(connection)
    loader = executor.loader
    if any(step not in loader.graph.nodes or _runs_code(loader.disk_migrations[step]) for step in steps):
        _in_turn(executor, steps)
        return
    apps = {app for app, _ in steps}
    with connection.schema_editor() as editor:
        for model in loader.project_state(sorted(steps)).apps.get_models():
            if model._meta.app_label in apps and model._meta.can_migrate(connection):
                editor.create_model(model)
        for app, name in sorted(steps):
            executor.recorder.record_applied(app, name)


def _in_turn(executor: MigrationExecutor, steps: Collection[Step]) -> None:
    # An old backup may stop part of the way through a squashed migration.
    loader = executor.loader = MigrationLoader(connection, replace_migrations=False)
    wanted = {step for step in steps if not loader.disk_migrations[step].replaces}
    # Only each app's last: Django takes a target that it has already passed as one to go back to.
    passed = {parent.key for step in wanted for parent in loader.graph.node_map[step].parents if parent[0] == step[0]}
    executor.migrate(sorted(wanted - passed))


def _runs_code(migration: migrations.Migration) -> bool:
    has_code = any(isinstance(each, migrations.RunPython | migrations.RunSQL) for each in migration.operations)
    return has_code and migration.app_label not in _ONLY_RESHAPE_ROWS
