"""The desk at a glance: each report's day, market by market. It reads stored rows, and runs no method."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.db.models import Count

from assessor import clock
from assessor.engine.hours import Window
from assessor.engine.methodology import Methodology
from assessor.markets.access import Right, markets_for
from assessor.markets.models import Market, Report
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from deals.log.models import Input
from publishing.assessments import queries
from publishing.assessments.models import Assessment, Result, Status


def deadline(report: Report, day: date) -> datetime:
    return datetime.combine(day, report.deadline, report.tz)


@dataclass(frozen=True)
class MarketLine:
    day: MarketDay
    rules: Methodology
    window: Window
    assessment: Assessment | None
    lead: Result | None  # of the first period
    inputs: int

    @property
    def state(self) -> str:
        if self.assessment:
            return "stale" if self.assessment.stale else self.assessment.status
        return "open" if clock.now() < self.window.closes else "closed"


@dataclass(frozen=True)
class ReportDay:
    report: Report
    date: date
    lines: Sequence[MarketLine]

    @property
    def deadline(self) -> datetime:
        return deadline(self.report, self.date)

    @property
    def time_left(self) -> timedelta:
        return self.deadline - clock.now()

    @property
    def is_overdue(self) -> bool:
        return not self.is_done and self.time_left < timedelta()

    @property
    def released(self) -> int:
        return sum(line.state == Status.RELEASED for line in self.lines)

    @property
    def is_done(self) -> bool:
        return self.released == len(self.lines)

    @property
    def states(self) -> list[tuple[str, int]]:
        return list(Counter(line.state for line in self.lines).items())


def board(user: User) -> list[ReportDay]:
    """Each report's latest publishing day, the nearest deadline first."""
    markets = list(markets_for(user, Right.DESK))
    rulebook = Rulebook(markets)
    by_report: dict[Report, list[Market]] = defaultdict(list)
    for market in markets:
        by_report[market.report].append(market)
    dates = {report: _latest_day(report, rulebook) for report in by_report}
    days = [MarketDay(market, dates[market.report]) for market in markets]
    lines: dict[Report, list[MarketLine]] = defaultdict(list)
    for line in _lines([day for day in days if rulebook.publishes(day)], rulebook, user):
        lines[line.day.market.report].append(line)
    found = [ReportDay(report, dates[report], each) for report, each in lines.items()]
    return sorted(found, key=lambda each: (each.is_done, each.deadline))


def _latest_day(report: Report, rulebook: Rulebook) -> date:
    return rulebook.almanac.previous_open(report.calendar, clock.today(report.tz) + timedelta(days=1))


def _lines(days: Sequence[MarketDay], rulebook: Rulebook, user: User) -> list[MarketLine]:
    dates = {day.date for day in days}
    assessments = {each.day: each for each in queries.assessments(user).filter(date__in=dates)}
    results = Result.objects.filter(version__in=[each.version_id for each in assessments.values()])
    leads = {each.version_id: each for each in results.order_by("version", "pk").distinct("version")}
    logged = Input.objects.filter(first=None, market__in=[day.market for day in days], day__in=dates)
    counts = {(market, on): count for market, on, count in logged.values_list("market", "day").annotate(Count("pk"))}
    return [
        MarketLine(
            day=day,
            rules=rulebook.rules(day),
            window=rulebook.window(day),
            assessment=(assessment := assessments.get(day)),
            lead=leads.get(assessment.current.pk) if assessment else None,
            inputs=counts.get((day.market.pk, day.date), 0),
        )
        for day in days
    ]
