"""The desk at a glance: each report's day, market by market. It reads stored rows, and runs no method."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property

from django.db.models import Count

from assessor import clock
from assessor.engine.facts import CLOSE
from assessor.engine.hours import Window
from assessor.engine.methodology import Methodology
from assessor.markets.access import Right, reports_for
from assessor.markets.models import Market, Report
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from deals.log.models import Input
from publishing.assessments.models import Assessment, Result, Status


def deadline(report: Report, day: date, closes: datetime) -> datetime:
    """The report's hour on that day, or on the next if the last window is still open then."""
    due = datetime.combine(day, report.deadline, report.tz)
    return due if due > closes else due + timedelta(days=1)


@dataclass(frozen=True)
class MarketLine:
    day: MarketDay
    rules: Methodology
    window: Window
    assessment: Assessment | None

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

    @cached_property
    def deadline(self) -> datetime:
        """A derived price has no window of its own to wait for."""
        closes = [line.window.closes for line in self.lines if line.rules.has_window]
        return deadline(
            self.report, self.date, max(closes, default=datetime.combine(self.date, time.min, self.report.tz))
        )

    @property
    def time_left(self) -> timedelta:
        return self.deadline - clock.now()

    @property
    def is_overdue(self) -> bool:
        return not self.is_done and self.time_left < timedelta()

    @property
    def released(self) -> int:
        return sum(line.state == Status.RELEASED for line in self.closing)

    @property
    def closing(self) -> list[MarketLine]:
        """The deadline is for the day's prices, not for further editions. A market owes none before its first day."""
        owed = (line for line in self.lines if line.assessment or line.day.market.first_day <= self.date)
        return [line for line in owed if line.day.edition == CLOSE]

    @property
    def is_done(self) -> bool:
        return self.released == len(self.closing)

    @property
    def states(self) -> list[tuple[str, int]]:
        return list(Counter(line.state for line in self.closing).items())


def board(user: User) -> list[ReportDay]:
    """Each report's latest publishing day, the nearest deadline first."""
    almanac = Rulebook([]).almanac
    tomorrows = {report: clock.today(report.tz) + timedelta(days=1) for report in reports_for(user, Right.DESK)}
    return report_days([(report, almanac.previous_open(report.calendar, day)) for report, day in tomorrows.items()])


def report_days(wanted: Sequence[tuple[Report, date]]) -> list[ReportDay]:
    """Those on which any market publishes, the nearest deadline first."""
    by_report: dict[int, list[Market]] = defaultdict(list)
    for market in Market.objects.filter(report__in={report for report, _ in wanted}):
        by_report[market.report_id].append(market)
    rulebook = Rulebook(market for each in by_report.values() for market in each)
    days: list[MarketDay] = []
    for report, on in wanted:
        for market in by_report[report.pk]:
            market.report = report
            rules = rulebook.rules_on(market, on)
            editions = (MarketDay(market, on, edition) for edition in (rules.editions if rules else ()))
            days += filter(rulebook.publishes, editions)
    lines: dict[tuple[Report, date], list[MarketLine]] = defaultdict(list)
    for line in _lines(days, rulebook):
        lines[line.day.market.report, line.day.date].append(line)
    return sorted(
        (ReportDay(*key, each) for key, each in lines.items()), key=lambda each: (each.is_done, each.deadline)
    )


def _lines(days: Sequence[MarketDay], rulebook: Rulebook) -> list[MarketLine]:
    found = Assessment.objects.filter(market__in={day.market for day in days}, date__in={day.date for day in days})
    assessments = {(each.market_id, each.date, each.edition): each for each in found}
    return [
        MarketLine(
            day, rulebook.rules(day), rulebook.window(day), assessments.get((day.market.pk, day.date, day.edition))
        )
        for day in days
    ]


@dataclass(frozen=True)
class Detail:
    line: MarketLine
    lead: Result | None  # of the first period; a freeze has none
    inputs: int


def details(day: ReportDay) -> list[Detail]:
    results = Result.objects.filter(
        version__in=[line.assessment.version_id for line in day.lines if line.assessment and not line.rules.is_freeze]
    )
    leads: dict[int | None, Result] = {
        each.version_id: each for each in results.order_by("version", "pk").distinct("version")
    }
    logged = Input.objects.filter(first=None, market__in={line.day.market for line in day.lines}, day=day.date)
    counts = dict(logged.values_list("market").annotate(Count("pk")))
    return [
        Detail(
            line, leads.get(line.assessment.version_id) if line.assessment else None, counts.get(line.day.market.pk, 0)
        )
        for line in day.lines
    ]
