"""Which day of which report is in progress at a moment. It asks only the catalogue."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from assessor.engine.hours import Window, window
from assessor.markets import catalogue
from publishing.demo.plan import ALMANAC, Job

TRADING = ("US-REFINED", "US-NGL", "ASIA-AROMATICS", "EUROPE-DISTILLATES")
FOR_SIGN_OFF = ("US-MIDWEST", "ASIA-PACIFIC-CARBON")  # their hours are so far apart that one has always closed
_TIME_TO_SUBMIT = timedelta(minutes=10)


@dataclass(frozen=True)
class ReportDay:
    report: str
    date: date

    @property
    def jobs(self) -> list[Job]:
        """Those that read a deal log, in the report's order."""
        jobs = (Job(self.date, code) for code in codes_of(self.report))
        return [job for job in jobs if job.rules.log_market and job.is_due]

    @property
    def opens(self) -> datetime:
        return min(each.opens for each in self._windows())

    @property
    def cutoff(self) -> datetime:
        return max(each.cutoff for each in self._windows())

    @property
    def previous(self) -> "ReportDay":
        return next(_backwards(self.report, self.date - timedelta(days=1)))

    def _windows(self) -> list[Window]:
        return [window(job.rules, job.date, ALMANAC) for job in self.jobs]


def codes_of(report: str) -> list[str]:
    return [market.code for each in catalogue.reports() if each.code == report for market in each.markets]


def trading(now: datetime) -> list[ReportDay]:
    """The days left to the editors. At night and on a holiday, that is the last one that opened."""
    return [_last_opened(report, now) for report in TRADING]


def for_sign_off(now: datetime) -> ReportDay:
    """A day that has closed, in a report that has not opened since."""
    days = (_last_opened(report, now) for report in FOR_SIGN_OFF)
    return next(day for day in days if day.cutoff + _TIME_TO_SUBMIT < now)


def _last_opened(report: str, now: datetime) -> ReportDay:
    return next(day for day in _backwards(report, now.date() + timedelta(days=1)) if day.opens <= now)


def _backwards(report: str, start: date) -> Iterator[ReportDay]:
    calendar = next(each.calendar for each in catalogue.reports() if each.code == report)
    while True:
        if ALMANAC.is_open(calendar, start):
            yield ReportDay(report, start)
        start -= timedelta(days=1)
