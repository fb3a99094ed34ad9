from argparse import ArgumentParser
from importlib.metadata import version
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from assessor import clock
from assessor.runtime import config
from assessor.runtime.backups import files, package, tables
from assessor.runtime.errors import StartError


class Command(BaseCommand):
    help = "Write the database, the archive and the keys to one file. The desk may be running."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="the file to make, such as desk-2026-03-03.zip")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        folder = settings.DATA_DIR
        if not folder.is_dir():
            raise StartError(f"There is no folder {folder}. Name the desk's own with --data-dir.")
        with package.writing(file) as writer:
            # Before the snapshot, so that no checkpoint is ahead of the trail, and no file is disposed of unseen.
            files.add(writer, folder, files.CHECKPOINTS, *files.READ_BY_ROWS)
            files.add_secret_key(writer, config.load().secret_key)
            with tables.one_moment():
                taken_at, migrations = clock.now(), sorted(MigrationRecorder(connection).applied_migrations())
                if not migrations:
                    raise StartError("The database holds no desk, so there is nothing to back up.")
                files.add(writer, folder, *files.READ_BY_ROWS)  # those that came meanwhile, which rows may name
                dumped = tables.dump(writer)
            manifest = package.Manifest(
                release=version("spotdesk"),
                taken_at=taken_at,
                demo=settings.DEMO,
                migrations=migrations,
                tables=dumped,
                digests=writer.digests,
            )
            writer.finish(manifest)
        rows, others = sum(table.rows for table in dumped), len(writer.digests) - len(dumped)
        self.stdout.write(f"Wrote {file}: rows {rows:,}, files {others:,}.")
        self.stdout.write("It holds the desk's keys and its sources' names, unencrypted. Keep it as safe as the desk.")
