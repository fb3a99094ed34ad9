"""Loading rack postings and drafting a freeze, each beside its baseline."""

import csv
import random
from collections.abc import Callable
from contextlib import AbstractContextManager
from datetime import date, datetime, time, timedelta
from itertools import product
from pathlib import Path
from statistics import median
from zoneinfo import ZoneInfo

from django.db import connection, transaction

from assessor import clock
from assessor.engine.postings import Sort
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay
from assessor.runtime.roles import as_owner
from assessor.tables.files import File
from bench.desk import hire, person
from bench.sizes import Size
from bench.table import Figure
from bench.timing import apart, say, timed
from deals.postings import actions
from publishing.assessments.drafting import draft
from publishing.demo.cast import Cast

FREEZE, FREEZE_DAY = "RACK-CONTRACT", date(2026, 3, 3)
MORNING = datetime.combine(FREEZE_DAY, time(9), ZoneInfo("America/New_York"))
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


def measure(size: Size, sheet: Path, empty_desk: Callable[[], AbstractContextManager[None]]) -> list[Figure]:
    """The load and its baseline are short enough to be swayed by the machine, so they take turns, several times."""
    rows, copies, loads = write_sheet(sheet, size.cities), [], []
    for left in reversed(range(size.loads)):
        with empty_desk(), clock.stopped_at(MORNING):
            apart(_switch_on, size)
            with as_owner():  # since the baselines make a table
                copies.append(timed(copy, sheet))
            loads.append(timed(load, sheet))
            say(f"Loaded in {loads[-1].seconds:.2f} s, beside {copies[-1].seconds:.2f} s")
            if not left:
                with as_owner():
                    queried = timed(query)
                frozen = timed(freeze)
    assert {each.count for each in (*copies, *loads)} == {rows}
    assert frozen.count == 2 * queried.count == size.cities * PRODUCTS * 4
    loaded, copied = (median(each.seconds for each in timings) for timings in (loads, copies))
    peak, least = (max(each.megabytes for each in timings) for timings in (loads, copies))
    loading, freezing = f"Load {rows:,} postings", f"Draft a freeze of {size.cities} cities x {PRODUCTS} products"
    return [
        Figure(f"{loading}, median of {size.loads}", loaded, "s", copied, "csv and COPY", within=3),
        Figure(f"{loading}, peak memory", peak, "MB", least, "csv and COPY", under=500),
        Figure(freezing, frozen.seconds, "s", queried.seconds, "low, high and mean in SQL", under=30),
    ]


def _switch_on(size: Size) -> None:
    hire(size)
    editor, supervisor = person("editor"), person("supervisor")
    Cast(person("admin"), (editor, editor), (supervisor, supervisor), {}).take_on([FREEZE])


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
    return actions.load(Sort.RACK, File(sheet.name, sheet.read_bytes()), by=person("editor")).added


def query() -> int:
    listing = ", ".join(HEADINGS[:-2])
    with connection.cursor() as cursor:
        cursor.execute(
            f"""SELECT min(price), max(price), avg(price) FROM (
                SELECT DISTINCT ON ({listing}) * FROM bare ORDER BY {listing}, time DESC
            ) AS standing GROUP BY city, product, basis"""
        )
        return len(cursor.fetchall())


def freeze() -> int:
    with clock.stopped_at(MORNING + timedelta(hours=1, minutes=1)):
        day = MarketDay(Market.objects.get(code=FREEZE), FREEZE_DAY)
        [assessment] = draft([day], by=person("editor"))
    return assessment.current.results.exclude(mean=None).count()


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
