"""The benchmark, on a throwaway desk: `make bench`, or `python -m bench --help`."""

import os
import tempfile
from argparse import ArgumentParser
from pathlib import Path

import django

from assessor.runtime import config
from assessor.runtime.folder import DataFolder, Marker
from assessor.runtime.signals import exit_on_termination
from bench.sizes import SIZES
from bench.table import as_markdown


def main() -> None:
    parser = ArgumentParser(prog="python -m bench", description="Measure the half hour before a deadline.")
    parser.add_argument("--size", choices=SIZES, default="small")
    parser.add_argument("--output", type=Path, metavar="FILE", help="write the table here too")
    options = parser.parse_args()
    exit_on_termination()
    with tempfile.TemporaryDirectory(prefix="spotdesk-bench-") as scratch:
        folder = DataFolder.at(Path(scratch, "desk"))
        _set_up_django(folder)
        from bench.run import measure

        table = as_markdown(measure(SIZES[options.size], folder, Path(scratch)), SIZES[options.size])
    print(table)
    if options.output:
        options.output.write_text(f"{table}\n")


def _set_up_django(folder: DataFolder) -> None:
    """No setting of a real desk gets through, so the benchmark cannot reach one."""
    for name in [name for name in os.environ if name.startswith(("SPOTDESK_", "DATABASE_", "REDIS_", "CELERY_", "PG"))]:
        del os.environ[name]
    folder.claim(Marker(demo=False, external_database=False))
    os.environ[config.DATA_DIR_VARIABLE] = str(folder.path)
    os.environ["DJANGO_SETTINGS_MODULE"] = "assessor.settings"
    os.environ["SPOTDESK_WEBHOOK_NETWORKS"] = "127.0.0.0/8"
    os.environ["PYTHONPATH"] = str(Path(__file__).resolve().parent.parent)
    django.setup()


if __name__ == "__main__":
    main()
