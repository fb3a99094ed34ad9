"""Exporting prices over HTTP, beside a bare COPY."""

import time
from datetime import date
from pathlib import Path

from django.db import connection

from bench.client import Caller
from bench.desk import TODAY, market_code
from bench.sizes import Size
from bench.timing import Timing
from publishing.releases.models import Price
from publishing.subscribers.feeds.export import COLUMNS


def first_day(size: Size) -> date:
    days = Price.objects.filter(symbol=market_code(0), date__lt=TODAY).order_by("-date").values_list("date", flat=True)
    return days[size.exported_days - 1]


def copy(first: date) -> int:
    """The same rows and columns through the same driver, in no order and with no regard to revisions or rights."""
    query = f"SELECT {', '.join(COLUMNS)} FROM {Price._meta.db_table} WHERE date >= %s AND date < %s"
    with connection.cursor() as cursor, cursor.copy(f"COPY ({query}) TO STDOUT WITH CSV", [first, TODAY]) as rows:
        return sum(1 for _ in rows)


def download(first: date, subscriber: Caller, web: int) -> Timing:
    """Its memory is the most by which the children of the process `web` grew meanwhile."""
    before = most = _resident_megabytes(web)
    lines, started = 0, time.perf_counter()
    with subscriber.open(f"/api/v1/prices.csv?from={first}&to={TODAY - date.resolution}") as answer:
        while chunk := answer.read(1 << 20):
            lines, most = lines + chunk.count(b"\n"), max(most, _resident_megabytes(web))
    return Timing(lines - 1, time.perf_counter() - started, most - before)


def _resident_megabytes(parent: int) -> float:
    """Only Linux says."""
    listing = Path(f"/proc/{parent}/task/{parent}/children")
    if not listing.exists():
        return float("nan")
    statuses = (Path(f"/proc/{child}/status").read_text() for child in listing.read_text().split())
    return sum(int(status.partition("VmRSS:")[2].split()[0]) for status in statuses) * 1024 / 1e6
