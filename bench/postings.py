"""Loading rack postings and drafting a freeze, on a throwaway desk: `python -m bench.postings [--full]`."""

import csv
import json
import os
import random
import subprocess
import sys
import tempfile
from argparse import ArgumentParser
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import product
from pathlib import Path

from assessor.runtime import config
from assessor.runtime.folder import DataFolder, Marker

FREEZE_DAY = date(2026, 3, 3)
PRODUCTS, DAYS = 20, 8
HEADINGS = ("supplier", "city", "terminal", "product", "brand", "basis", "time", "price")
SELLERS = (
    ("Alder", "North", "branded"),
    ("Alder", "North", "unbranded"),
    ("Alder", "South", "unbranded"),
    ("Birch", "North", "branded"),
    ("Birch", "North", "unbranded"),
    ("Cedar", "South", "unbranded"),
    ("Elm", "South", "branded"),
    ("Hazel", "North", "unbranded"),
)


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    baseline: float
    baseline_name: str
    limit: float | None  # the target, in the same unit. Only the full size has one

    @property
    def is_met(self) -> bool | None:
        return None if self.limit is None else self.value <= self.limit

    def __str__(self) -> str:
        verdict = "" if self.limit is None else f"; target {self.limit:,.1f}, {'met' if self.is_met else 'MISSED'}"
        beside = f"{self.baseline_name}: {self.baseline:,.1f}, so {self.value / self.baseline:.1f}x"
        return f"{self.name}: {self.value:,.1f} {self.unit} ({beside}{verdict})"


def measure(*, full: bool = False) -> list[Figure]:
    """Each step is a process of its own, so that its peak memory is its own and the caller's Django is left alone."""
    cities = 400 if full else 20
    with tempfile.TemporaryDirectory(prefix="spotdesk-bench-") as scratch:
        folder, sheet = DataFolder.at(scratch), Path(scratch, "racks.csv")
        folder.claim(Marker(demo=False, external_database=False))
        rows = write_sheet(sheet, cities)
        foreign = ("SPOTDESK_", "DATABASE_URL", "REDIS_URL", "CELERY_", "PG")
        environment = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
        environment |= {config.DATA_DIR_VARIABLE: scratch, "DJANGO_SETTINGS_MODULE": "assessor.settings"}
        command = [sys.executable, "-m", "bench.posting_steps", "all", str(sheet)]
        done = subprocess.run(
            command, env=environment, cwd=Path(__file__).parent.parent, stdout=subprocess.PIPE, check=True
        )
    steps = json.loads(done.stdout)
    copy, load, query, freeze = (steps[name] for name in ("copy", "load", "query", "freeze"))
    assert copy["count"] == load["count"] == rows
    assert freeze["count"] == 2 * query["count"] == cities * PRODUCTS * 4
    bare, loading = "bare csv and COPY", f"Load {rows:,} postings"
    return [
        Figure(loading, load["seconds"], "s", copy["seconds"], bare, 3 * copy["seconds"] if full else None),
        Figure(f"{loading}, peak memory", load["megabytes"], "MB", copy["megabytes"], bare, 500 if full else None),
        Figure(
            f"Draft a freeze of {cities} cities x {PRODUCTS} products, {freeze['count']:,} results",
            freeze["seconds"],
            "s",
            query["seconds"],
            "bare SQL low, high and average",
            30 if full else None,
        ),
    ]


def write_sheet(path: Path, cities: int) -> int:
    """Eight evenings of prices: for each city and product, eight listings gross and eight net."""
    chance, count = random.Random(1), 0
    with path.open("w", newline="") as file:
        sheet = csv.writer(file)
        sheet.writerow(HEADINGS)
        for back, (supplier, terminal, brand), city in product(range(DAYS, 0, -1), SELLERS, range(cities)):
            effective = f"{FREEZE_DAY - timedelta(days=back)} {18 + city % 4}:00"
            for grade, basis in product(range(PRODUCTS), ("gross", "net")):
                price = 20_000 + grade * 500 + city * 5 + chance.randrange(900)
                names = (supplier, f"City {city}", terminal, f"Grade {grade}", brand, basis)
                sheet.writerow((*names, effective, f"{price // 100}.{price % 100:02}"))
                count += 1
    return count


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true", help="a million postings, and 400 cities")
    print(*measure(full=parser.parse_args().full), sep="\n")
