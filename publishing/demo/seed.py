"""The whole demo, in one transaction, so that a start that is cut short leaves nothing behind."""

import json
from datetime import datetime, timedelta
from pathlib import Path

from django.db import connection, transaction

from assessor import clock
from assessor.markets.models import Report
from assessor.markets.rulebook import Rulebook
from publishing.demo.cast import Cast, hire
from publishing.demo.days import DemoDay
from publishing.demo.postings import post

HISTORY = timedelta(weeks=6)
WITH_HISTORY = ("US-REFINED", "US-NGL", "ASIA-AROMATICS")
EMPTY = ("PRACTICE", "NZ-CARBON")


@transaction.atomic
def seed(accounts_file: Path) -> None:
    now = clock.now()
    with clock.stopped_at(now - HISTORY - timedelta(days=2)):
        people = hire()
        reports = people.take_on(WITH_HISTORY)
        people.fill_register()
    _trade(reports, people, now)
    people.take_on(EMPTY)
    post(people)
    accounts_file.touch(mode=0o600)
    accounts_file.write_text(json.dumps(people.accounts, indent=2) + "\n")


def _trade(reports: list[Report], people: Cast, now: datetime) -> None:
    """Each report's days in the order of their closes. Its last finished day is left part-way."""
    calendars = [_days_of(report, people, now) for report in reports]
    first = {days[0] for days in calendars}
    last = {[day for day in days if day.is_over(now)][-1] for days in calendars}
    for place, day in enumerate(sorted((day for days in calendars for day in days), key=lambda day: day.cutoff)):
        day.log(every_period=day in first, until=now)
        if day.is_over(now):
            day.settle()
            finish = day.leave_part_way if day in last else day.publish
            finish()
        if place % 16 == 4:
            _update_statistics()


def _days_of(report: Report, people: Cast, now: datetime) -> list[DemoDay]:
    markets = list(report.markets.select_related("report"))
    rulebook, start = Rulebook(markets), markets[0].first_day
    count = (now.astimezone(report.tz).date() - start).days + 1
    days = (DemoDay(markets, start + timedelta(days=offset), rulebook, people) for offset in range(count))
    return [day for day in days if day.days]


def _update_statistics() -> None:
    """Autovacuum cannot see rows that have not committed, and plans made for empty tables get slow."""
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE assessments_assessment, assessments_result, assessments_version, log_input")
