"""The steps of `bench.postings`, which starts this on its throwaway desk."""

import csv
import json
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import django

django.setup()

from django.core.management import call_command  # noqa: E402
from django.db import connection, transaction  # noqa: E402

from assessor import clock  # noqa: E402
from assessor.engine.postings import Sort  # noqa: E402
from assessor.markets.models import Market  # noqa: E402
from assessor.markets.rulebook import MarketDay  # noqa: E402
from assessor.people.models import User  # noqa: E402
from assessor.runtime import config, roles  # noqa: E402
from assessor.tables.files import File  # noqa: E402
from bench.postings import FREEZE_DAY, HEADINGS  # noqa: E402
from deals.postings import actions  # noqa: E402
from publishing.assessments.drafting import draft  # noqa: E402
from publishing.demo.cast import hire  # noqa: E402

MORNING = datetime(FREEZE_DAY.year, FREEZE_DAY.month, FREEZE_DAY.day, 9, tzinfo=ZoneInfo("America/New_York"))


def copy(sheet: Path) -> int:
    """Into a typed table with no index, check or seal."""
    with transaction.atomic(), connection.cursor() as cursor, sheet.open(newline="") as file:
        texts = ", ".join(f"{name} text" for name in HEADINGS[:-2])
        cursor.execute(f"CREATE TABLE bare ({texts}, time timestamp, price numeric)")
        rows = csv.reader(file)
        next(rows)
        with cursor.copy("COPY bare FROM STDIN") as copying:
            for row in rows:
                copying.write_row(row)
        return int(cursor.rowcount)


def load(sheet: Path) -> int:
    """As the bulk API does: archived, checked, sealed and on the trail, with every listing new."""
    return actions.load(Sort.RACK, File(sheet.name, sheet.read_bytes()), by=User.objects.get(username="editor")).added


def query(sheet: Path) -> int:
    listing = ", ".join(HEADINGS[:-2])
    with connection.cursor() as cursor:
        cursor.execute(
            f"""SELECT min(price), max(price), avg(price) FROM (
                SELECT DISTINCT ON ({listing}) * FROM bare ORDER BY {listing}, time DESC
            ) AS standing GROUP BY city, product, basis"""
        )
        return len(cursor.fetchall())


def freeze(sheet: Path) -> int:
    with clock.stopped_at(MORNING + timedelta(hours=1, minutes=1)):
        day = MarketDay(Market.objects.get(code="RACK-CONTRACT"), FREEZE_DAY)
        [assessment] = draft([day], by=User.objects.get(username="editor"))
    return assessment.current.results.exclude(mean=None).count()


STEPS: dict[str, Callable[[Path], int]] = {step.__name__: step for step in (copy, load, query, freeze)}


def timed(name: str, sheet: Path) -> dict[str, float]:
    with connection.cursor() as cursor:
        cursor.execute("CHECKPOINT")  # so that no step pays for the writes of the one before
    started = time.perf_counter()
    count = STEPS[name](sheet)
    return {"count": count, "seconds": time.perf_counter() - started, "megabytes": peak_bytes() / 1e6}


def peak_bytes() -> int:
    """On Linux `getrusage` would report the parent's peak, if that is higher."""
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def run_all(sheet: Path) -> dict[str, object]:
    with config.embedded_servers(config.chosen_folder()).in_use():
        call_command("migrate", verbosity=0)
        hire().take_on(["RACKS-MORNING"])
        connection.close()
        return {
            name: json.loads(subprocess.check_output([sys.executable, "-m", "bench.posting_steps", name, sheet]))
            for name in STEPS
        }


if __name__ == "__main__":
    wanted, path = sys.argv[1], Path(sys.argv[2])
    with clock.stopped_at(MORNING), roles.as_owner():  # the baseline makes a table
        print(json.dumps(run_all(path) if wanted == "all" else timed(wanted, path)))
