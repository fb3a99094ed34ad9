"""`spotdesk restore`. Like `up`, it makes a desk, and so runs before Django is set up."""

import os
import shutil
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import django
import psycopg
from django.core.management import BaseCommand, call_command
from django.db import DatabaseError, connection, transaction

from assessor.runtime import config, external, roles, schema
from assessor.runtime.backups import files, package, tables
from assessor.runtime.errors import StartError
from assessor.runtime.folder import DataFolder, Marker
from assessor.runtime.garbage import collected_seldom
from assessor.runtime.signals import exit_on_termination


class Command(BaseCommand):
    help = "Make a desk from a backup, in an empty folder and, if DATABASE_URL is set, an empty database."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.allow_abbrev = False
        parser.add_argument("file", type=Path, help="a file made by `spotdesk backup`")
        parser.add_argument("--data-dir", metavar="DIR", help="the folder for the desk")  # taken by `assessor.cli`

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        exit_on_termination()
        with package.reading(file) as reader, collected_seldom():
            folder = config.chosen_folder(demo=reader.manifest.demo)
            os.environ[config.DATA_DIR_VARIABLE] = str(folder.path)
            try:
                _restore(reader, folder)
            except OSError as error:
                raise StartError(f"Cannot restore into {folder.path}: {error}") from error
        self.stdout.write(f"Restored the desk as it was at {reader.manifest.taken_at:%Y-%m-%d %H:%M:%S} UTC.")
        if config.load().secret_key != folder.secret_key():
            self.stdout.write("SPOTDESK_SECRET_KEY is not the backup's key, so everybody has to sign in again.")
        self.stdout.write(f"It is in {folder.path}. Run `spotdesk verify` on it before you start it.")


def _restore(reader: package.Reader, folder: DataFolder) -> None:
    marker = Marker(demo=reader.manifest.demo, external_database=config.has_external_database())
    if _contents(folder):
        raise StartError(f"{folder.path} is not empty. Restore into a new folder, named with --data-dir.")
    if marker.external_database:
        external.require_empty()
    django.setup()
    if unknown := sorted(set(reader.manifest.migrations) - schema.known_steps()):
        raise StartError(
            f"The backup is from release {reader.manifest.release}, whose migration {'.'.join(unknown[0])} "
            "this one lacks. Restore it with that release or a newer one."
        )
    with _emptied_on_failure(folder), ExitStack() as stack:
        files.extract(reader, folder.path)
        stack.enter_context(config.embedded_servers(folder).in_use())
        stack.callback(connection.close)
        _load(reader)
        folder.adopt(marker)  # last, so that an unfinished restore never passes for a desk
        if marker.external_database and marker.demo:
            external.mark_as_demo()
        call_command("migrate", interactive=False, verbosity=0)


def _load(reader: package.Reader) -> None:
    try:
        with roles.as_owner(), transaction.atomic():
            schema.create(reader.manifest.migrations)
            tables.load(reader)
    except (DatabaseError, psycopg.Error) as error:
        cause = str(error).partition("\n")[0]  # further lines quote rows
        raise StartError(f"The database refused the backup, and is still empty: {cause}") from error


@contextmanager
def _emptied_on_failure(folder: DataFolder) -> Iterator[None]:
    """Until the rows are in. From then on it is a desk, which `migrate` can finish."""
    folder.path.mkdir(mode=0o700, parents=True, exist_ok=True)
    try:
        yield
    finally:
        if folder.marker() is None:
            for path in _contents(folder):
                if path.is_dir():
                    shutil.rmtree(path)
                else:
                    path.unlink()


def _contents(folder: DataFolder) -> list[Path]:
    """A volume of its own comes with `lost+found`."""
    return [path for path in folder.path.iterdir() if path.name != "lost+found"] if folder.path.exists() else []
