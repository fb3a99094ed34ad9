"""Today's deals: importing them and drafting from them, each beside its baseline."""

import csv
import random
from datetime import datetime, time, timedelta
from pathlib import Path

from django.db import connection, transaction

from assessor import clock
from assessor.markets.models import Market, Report
from assessor.tables.files import File
from bench.desk import COMPANIES, LIVE, SOURCES, TODAY, ZONE, days_of, market_code, person
from bench.sizes import Size
from deals.log.models import Input
from deals.sheets import actions as uploads
from deals.sheets import background
from deals.sheets.models import Purpose, Upload
from deals.sheets.preview import Fate
from deals.sources.models import Company, Source
from publishing.assessments.drafting import draft


def write_sheet(path: Path, size: Size) -> None:
    """The morning's deals in time order. One in twenty is too small to count."""
    chance, opens = random.Random(1), datetime.combine(TODAY, time(7))
    with path.open("w", newline="") as file:
        sheet = csv.writer(file)
        sheet.writerow(("reference", "market", "time", "price", "volume", "buyer", "seller", "source"))
        for number in range(size.deals):
            struck = opens + timedelta(seconds=number * 4 * 3600 // size.deals)
            price, volume = 7950 + chance.randrange(100), chance.randrange(20) * 250 + 750
            terms = (struck, f"{price // 100}.{price % 100:02}", volume)
            parties = (*chance.sample(COMPANIES, 2), chance.choice(SOURCES))
            sheet.writerow((f"D{number}", market_code(number % size.markets), *terms, *parties))


def copy(sheet: Path) -> int:
    """Into an empty table with the deal log's columns and indexes, and no foreign key, check or seal."""
    markets = dict(Market.objects.values_list("code", "pk"))
    companies, sources = (dict(model.objects.values_list("name", "pk")) for model in (Company, Source))
    blank = ("reason", "period", "pricing", "against", "spread_period", "unit", "salt", "seal")
    alike = dict.fromkeys(blank, "") | {"revision": 1, "change": "logged", "by_id": 1, "kind": "deal", "flags": "{}"}
    alike |= {"channel": "sheet", "late": False, "backfill": False, "at": clock.now(), "received": clock.now()}
    read = "reference, identity, market_id, time, day, trade_date, price, volume, buyer_id, seller_id, source_id"
    with transaction.atomic(), connection.cursor() as cursor, sheet.open(newline="") as file:
        cursor.execute(f"CREATE TABLE bare_input (LIKE {Input._meta.db_table} INCLUDING ALL)")
        rows, constants = csv.reader(file), [str(value) for value in alike.values()]
        next(rows)
        with cursor.copy(f"COPY bare_input ({read}, {', '.join(alike)}) FROM STDIN") as copying:
            for reference, market, struck, price, volume, buyer, seller, source in rows:
                terms = (f"{struck} {ZONE.key}", struck[:10], struck[:10], price, volume)
                parties = (companies[buyer], companies[seller], sources[source])
                copying.write_row((reference, reference, markets[market], *terms, *parties, *constants))
        return int(cursor.rowcount)


def preview(sheet: Path) -> int:
    """The upload, and what the worker does with it."""
    upload = uploads.begin(Purpose.INPUTS, File(sheet.name, sheet.read_bytes()), by=person("editor"))
    if not (seen := background.preview_of(upload)):
        background.sweep()
        seen = background.preview_of(Upload.objects.get())
    assert seen is not None
    sheet.with_suffix(".digest").write_text(seen.digest)
    return seen.counts[Fate.NEW]


def commit(sheet: Path) -> int:
    """Takes nothing from the preview but its digest: the file is read, checked and matched again under the locks."""
    background.commit(Upload.objects.get(), digest=sheet.with_suffix(".digest").read_text(), by=person("editor"))
    background.sweep()
    return Upload.objects.get().intake.added


def fetch() -> int:
    markets = list(Market.objects.values_list("pk", flat=True))
    return len(Input.objects.filter(market__in=markets, day=TODAY).values_list())


def draft_all() -> int:
    """A report at a time, which at the full size is also the worker's batch."""
    reports, editor = Report.objects.exclude(code=LIVE).values_list("code", flat=True), person("editor")
    return sum(len(draft(days_of(report), by=editor)) for report in reports)
