"""The whole demo, in one transaction, so that a start that is cut short leaves nothing behind."""

import json
from collections.abc import Iterable, Iterator, Mapping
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
from publishing.demo import conduct, mistake, pipelines, timetable, today
from publishing.demo.cast import hire
from publishing.demo.generator import Generator
from publishing.demo.journal import keep_journal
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
_PRICED_IN_A_REPORT = 5  # markets, with all that they read; pricing every one would double the start
_SIGNED_DAILY = timedelta(days=1)  # older days are logged daily but signed a week at a time, for speed
_SIGNED_BY = timedelta(hours=1)  # after the last cut-off, every report of a day is out


@action  # the steps' trail entries are then chained all at once, which is quicker
def seed(accounts_file: Path) -> list[str]:
    """Returns what the day in progress had to leave out."""
    now = clock.now()
    with collected_seldom():
        with clock.stopped_at(now - HISTORY - timedelta(days=4)):
            people = hire()
            people.fill_register()
            conduct.certify(people)
        codes = [code for code in spot_markets() if catalogue.market(code).report not in EMPTY]
        days = [*timetable.trading(now), timetable.for_sign_off(now)]
        in_progress = {day.report: day.date for day in days}
        first_day = _last_finished(codes, now.date(), now) + DAY
        shown = _last_finished(codes, min(in_progress.values()) - DAY, now)
        generator = Generator(plan := Plan(), people, first_day, WITH_HISTORY, in_progress)
        start = (now - HISTORY).date()
        generator.switch_on(WITH_HISTORY[:1], start)  # a schedule is kept by an editor with a grant
        with clock.stopped_at(now - HISTORY - DAY):
            pipelines.extend(start, now.date(), by=people.editors[0])
        _publish(generator, plan, [*_history(start, in_progress), *_every_report(codes, shown)], shown)
        traded = (job.code for day in days for job in day.jobs)
        generator.switch_on([*traded, *timetable.codes_of(days[0].report)], shown)
        mistake.correct(people)
        refused = today.bring_up(people)
        generator.switch_on(codes, now.date())
        people.take_on(
            market.code for report in catalogue.reports() if report.code in EMPTY for market in report.markets
        )
        post(people)
        conduct.fill_registers(people)
        subscribe(people)
        keep_journal(people)
    accounts_file.touch(mode=0o600)
    accounts_file.write_text(json.dumps(people.accounts, indent=2) + "\n")
    return refused


def _publish(generator: Generator, plan: Plan, wanted: Iterable[Job], shown: date) -> None:
    for job in wanted:
        plan.add(job)
    to_publish = set(plan.reads)
    lead_in = {job for job in to_publish if job.date < shown and job.code not in WITH_HISTORY}
    older = {job for job in to_publish - lead_in if job.date < shown - _SIGNED_DAILY}
    for _, week in groupby(sorted(older), key=lambda job: (job.date.month, job.date.isocalendar().week)):
        generator.publish(week)
    for day, jobs in _by_date(to_publish - lead_in - older):
        if day == shown:
            generator.publish(lead_in)
        generator.publish(jobs)


def _history(start: date, in_progress: Mapping[str, date]) -> list[Job]:
    """Up to the eve of each report's day in progress. An average starts with its first whole span."""
    jobs = (Job(day, code) for day in days_from(start, max(in_progress.values())) for code in WITH_HISTORY)
    return [
        job
        for job in jobs
        if job.date < in_progress[job.report] and job.is_due
        if not isinstance(method := job.rules.method, Average)
        or average_span(method, job.rules, job.date, ALMANAC)[0] >= start
    ]


def _cutoff(job: Job) -> datetime:
    return window(job.rules, job.date, ALMANAC).cutoff


def _last_finished(codes: list[str], day: date, now: datetime) -> date:
    """The latest day, up to this one, on which every report is published and has finished."""
    calendars = {report.calendar for report in catalogue.reports() if report.markets[0].code in codes}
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
