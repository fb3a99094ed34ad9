"""The whole demo, in one transaction, so that a start that is cut short leaves nothing behind."""

import json
from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from itertools import groupby, islice
from pathlib import Path

from assessor import clock
from assessor.audit.trail import action
from assessor.engine.hours import window
from assessor.engine.market_days import average_span
from assessor.engine.methodology import Methodology
from assessor.engine.months import DAY, days_from
from assessor.engine.schema.methods import Average
from assessor.markets import catalogue
from assessor.runtime.garbage import collected_seldom
from publishing.demo import conduct, mistake
from publishing.demo.cast import hire
from publishing.demo.days import LAST_STEP, STEP
from publishing.demo.generator import Generator
from publishing.demo.plan import ALMANAC, Job, Plan, spot_markets
from publishing.demo.postings import post
from publishing.demo.subscribers import subscribe

HISTORY = timedelta(weeks=6)
WITH_HISTORY = (
    *("USGC-UNL", "USGC-CBOB", "USGC-RBOB", "USGC-ULSD", "USGC-JET", "USGC-ULSD-VWA", "NYH-JET-BARGE"),
    *("MB-PROPANE-TET", "MB-PROPANE-NONTET", "MB-PROPANE-OTHER", "MB-PROPANE-AGG"),
    *("CONWAY-PROPANE", "CONWAY-BUTANE", "CONWAY-ISOBUTANE"),
    *("BZ-KOREA", "BZ-KOREA-MARKER", "BZ-KOREA-MARKER-MONTH", "BZ-CHINA", "BZ-CHINA-PARITY", "PX-CHINA"),
)
EMPTY = ("PRACTICE", "NZ-CARBON")
_PRICED_IN_A_REPORT = 8  # markets, with all that they read; pricing every one would double the start
_SIGNED_DAILY = timedelta(days=2)  # older days are logged daily but signed a week at a time, for speed
_SIGNED_BY = timedelta(hours=1)  # after the last cut-off, every report of a day is out


@action  # the steps' trail entries are then chained all at once, which is quicker
def seed(accounts_file: Path) -> None:
    now = clock.now()
    with collected_seldom():
        with clock.stopped_at(now - HISTORY - timedelta(days=4)):
            people = hire()
            people.fill_register()
            conduct.certify(people)
        codes = [code for code in spot_markets() if catalogue.market(code).report not in EMPTY]
        shown = _day_shown(codes, now)
        generator = Generator(plan := Plan(), people, shown, busy=WITH_HISTORY)
        _trade(generator, plan, codes, shown, now)
        if idle := set(codes) - generator.markets.keys():
            people.take_on(idle, shown + DAY)
        people.take_on(
            market.code for report in catalogue.reports() if report.code in EMPTY for market in report.markets
        )
        post(people)
        mistake.correct(people)
        conduct.fill_registers(people)
        subscribe(people)
    accounts_file.touch(mode=0o600)
    accounts_file.write_text(json.dumps(people.accounts, indent=2) + "\n")


def _trade(generator: Generator, plan: Plan, codes: list[str], shown: date, now: datetime) -> None:
    history = _history(now)
    last = {job.report: job.date for job in history if _is_over(job, now)}
    unfinished = {job for job in history if job.date == last[job.report]}
    wanted = [*(job for job in history if job.date < last[job.report]), *_every_report(codes, shown)]
    for job in (each for each in wanted if each.report not in last):
        plan.add(job)
    # What other reports read has to be released. The rest of a report's last day is left part-way.
    unfinished -= plan.reads.keys()
    for job in wanted:
        plan.add(job)
    left = plan.with_readers(unfinished)
    to_publish = plan.reads.keys() - left
    lead_in = {job for job in to_publish if job.date < shown and job.code not in WITH_HISTORY}
    older = {job for job in to_publish - lead_in if job.date < shown - _SIGNED_DAILY}
    for _, week in groupby(sorted(older), key=lambda job: (job.date.month, job.date.isocalendar().week)):
        generator.publish(week)
    for day, jobs in _by_date(to_publish - lead_in - older):
        if day == shown:
            generator.publish(lead_in)
        generator.publish(jobs)
    for report in last:
        jobs = [job for job in unfinished if job.report == report]
        for job in jobs:
            plan.add(job)
        generator.open(jobs).leave_part_way()
    for _, jobs in _by_date(job for job in history if job.date > last[job.report]):
        if traded := [job for job in jobs if job.rules.takes_inputs]:
            generator.open(traded, until=now)


def _history(now: datetime) -> list[Job]:
    """Oldest first. An average starts with its first whole span."""
    start = (now - HISTORY).date()
    jobs = (Job(day, code) for day in days_from(start, now.date() + DAY) for code in WITH_HISTORY)
    return [
        job
        for job in jobs
        if job.is_due and window(job.rules, job.date, ALMANAC).opens < now
        if not isinstance(method := job.rules.method, Average)
        or average_span(method, job.rules, job.date, ALMANAC)[0] >= start
    ]


def _is_over(job: Job, now: datetime) -> bool:
    """Whether the job's whole report has had the time to go out."""
    together = (Job(job.date, code) for code in WITH_HISTORY if catalogue.market(code).report == job.report)
    return all(_cutoff(each) + STEP * LAST_STEP < now for each in together if each.rules.log_market)


def _cutoff(job: Job) -> datetime:
    return window(job.rules, job.date, ALMANAC).cutoff


def _day_shown(codes: list[str], now: datetime) -> date:
    """The latest day on which every report is published and has finished."""
    calendars = {report.calendar for report in catalogue.reports() if report.markets[0].code in codes}
    day = now.date()
    while not (
        all(ALMANAC.is_open(calendar, day) for calendar in calendars)
        and all(_cutoff(job) + _SIGNED_BY < now for code in codes if (job := Job(day, code)).rules.log_market)
    ):
        day -= DAY
    return day


def _every_report(codes: list[str], day: date) -> Iterator[Job]:
    """Its first markets, in each edition. Monthly prices are left out, as most need a whole month of other markets."""
    jobs = (job for code in codes if (job := Job(day, code)).is_due and not _is_monthly(job.rules))
    for _, of_report in groupby(jobs, key=lambda job: job.report):
        for job in islice(of_report, _PRICED_IN_A_REPORT):
            yield from (Job(day, job.code, edition) for edition in job.rules.editions)


def _is_monthly(rules: Methodology) -> bool:
    return bool(rules.monthly_on) or (isinstance(rules.method, Average) and not rules.method.daily)


def _by_date(jobs: Iterable[Job]) -> list[tuple[date, list[Job]]]:
    return [(day, list(together)) for day, together in groupby(sorted(jobs), key=lambda job: job.date)]
