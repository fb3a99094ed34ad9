"""Carries a plan out through the real actions, in few steps: each costs far more than a market in it does."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import UTC, date, datetime, time, timedelta
from functools import cache

from django.db import connection

from assessor import clock
from assessor.engine.facts import CLOSE
from assessor.engine.schema.fields import market_of
from assessor.engine.schema.formulas import Need
from assessor.markets import catalogue
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay
from publishing.demo.cast import Cast
from publishing.demo.days import Session
from publishing.demo.plan import Job, Plan

_ANALYSED_EVERY = 250  # market days


class Generator:
    """A market is switched on just before its first job, so that nothing drafts it while it has nothing to read."""

    def __init__(
        self,
        plan: Plan,
        people: Cast,
        first_day: date,
        busy: Collection[str] = (),
        first_days: Mapping[str, date] | None = None,
    ) -> None:
        """Drafts fall due from `first_day`, or from a report's own in `first_days`."""
        self._first_days = first_days or {}
        self._plan, self._people, self._first_day, self._busy = plan, people, first_day, busy
        self.markets: dict[str, Market] = {}
        self._keyed: set[tuple[str, date]] = set()
        self._traded: set[tuple[str, date]] = set()
        self._released: dict[Job, datetime] = {}
        self._since_analysed = _ANALYSED_EVERY - 30

    def publish(self, jobs: Iterable[Job]) -> None:
        """The jobs may be of several days, if only averages among them read one of the earlier ones."""
        for wave in _waves(job for job in jobs if job not in self._released):
            session = self._open(wave)
            session.publish()
            self._released |= dict.fromkeys(wave, session.ends)
            self._update_statistics(len(wave))

    def switch_on(self, codes: Iterable[str], before: date) -> None:
        by_first_day = defaultdict(list)
        for code in sorted(set(codes) - self.markets.keys()):
            by_first_day[self._first_days.get(_reports()[code], self._first_day)].append(code)
        with clock.stopped_at(datetime.combine(before - timedelta(days=1), time.min, UTC)):
            for first_day, new in by_first_day.items():
                self.markets |= {market.code: market for market in self._people.take_on(new, first_day)}

    def _open(self, jobs: Collection[Job]) -> Session:
        """Switch on, log and key in what these jobs lack."""
        self.switch_on((job.code for job in jobs), min(jobs).date)
        days = {job: MarketDay(self.markets[job.code], job.date, job.edition) for job in sorted(jobs)}
        reads = {job: self._plan.reads.get(job, set()) for job in jobs}
        upstream = [self._released[other] for job in jobs for other in reads[job] if other in self._released]
        within = {day: [days[other] for other in reads[job] if other in days] for job, day in days.items()}
        session = Session(within, self._people, not_before=upstream)
        session.log(self._busy, self._traded)
        self._traded |= {(job.code, job.date) for job in jobs}
        references = {each for job in jobs for each in self._plan.references[job]} - self._keyed
        session.key_in(references)
        self._keyed |= references
        return session

    def _update_statistics(self, market_days: int) -> None:
        """Autovacuum cannot see rows that have not committed, and plans made for empty tables get slow."""
        self._since_analysed += market_days
        if self._since_analysed >= _ANALYSED_EVERY:
            self._since_analysed = 0
            with connection.cursor() as cursor:
                cursor.execute(
                    "ANALYZE assessments_assessment (market_id, date, version_id), assessments_result (symbol, date), "
                    "assessments_version (assessment_id), log_input (market_id, day, source_id), "
                    "markets_market (code), markets_dependency (reads), markets_methodologyversion (market_id)"
                )


def _waves(jobs: Iterable[Job]) -> list[list[Job]]:
    """Reports go together if they close in the same part of the world and none reads another."""
    waves = defaultdict(list)
    for job in jobs:
        waves[job.edition == CLOSE, *_wave_of(job.report)].append(job)
    return [waves[key] for key in sorted(waves)]


@cache
def _wave_of(code: str) -> tuple[int, str]:
    report = next(each for each in catalogue.reports() if each.code == code)
    uses = (use for market in report.markets for use in market.on(date.max).uses() if use.need is not Need.EARLIER)
    read = {_reports().get(market_of(use.symbol), code) for use in uses} - {code}
    return max((_wave_of(other)[0] + 1 for other in read), default=0), code if _ends_at_midnight(code) else report.zone


@cache
def _ends_at_midnight(code: str) -> bool:
    rules = (market.on(date.max) for report in catalogue.reports() if report.code == code for market in report.markets)
    return any(each.log_market and each.hours.closes == time.max for each in rules)


@cache
def _reports() -> dict[str, str]:
    return {market.code: report.code for report in catalogue.reports() for market in report.markets}
