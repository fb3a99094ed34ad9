"""Which market days a blotter shows: a report's day, a span of days, or all that wait to be signed."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from urllib.parse import urlencode

from django.db.models import Count, QuerySet

from assessor import clock
from assessor.engine.facts import CLOSE
from assessor.markets.access import Right, reports_for
from assessor.markets.models import Market, Report
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from publishing.assessments import queries
from publishing.assessments.board import board
from publishing.assessments.models import Assessment, Status
from publishing.blotter.models import OwnMarket
from publishing.releases import spans

RECENT = timedelta(days=7)


@dataclass(frozen=True, kw_only=True)
class Scope:
    """The person may see its report. With no dates it is the report's day in hand, and with no report, sign-off."""

    user: User
    report: Report | None = None
    market: str = ""  # narrows a span
    first: date | None = None
    last: date | None = None
    edition: str = CLOSE

    @property
    def is_signing(self) -> bool:
        return self.report is None

    @property
    def is_span(self) -> bool:
        return self.first != self.last

    @cached_property
    def markets(self) -> list[Market]:
        if self.report is None:
            return list({each.market_id: each.market for each in self._to_sign}.values())
        found = self.report.markets.all()
        return list(found.filter(code=self.market) if self.market and self.is_span else found)

    @cached_property
    def rulebook(self) -> Rulebook:
        return Rulebook(self.markets)

    @cached_property
    def date(self) -> date:
        """The latest publishing day; or until that opens, the one before, if work is left on it."""
        if self.first or self.report is None:
            return self.first or clock.now().date()
        almanac, today = self.rulebook.almanac, clock.today(self.report.tz)
        latest = almanac.previous_open(self.report.calendar, today + timedelta(days=1))
        traded = (day for day in _published(self, latest, CLOSE) if self.rulebook.rules(day).log_market)
        if latest < today or any(self.rulebook.window(day).opens <= clock.now() for day in traded):
            return latest
        eve = almanac.previous_open(self.report.calendar, latest)
        unfinished = Assessment.objects.filter(market__report=self.report, date=eve).exclude(status=Status.RELEASED)
        return eve if unfinished.exists() else latest

    @cached_property
    def days(self) -> list[MarketDay]:
        """In date order. Raises `Invalid` for too long a span."""
        if self.report is None:
            return [each.day for each in self._to_sign]
        if self.first and self.last and self.is_span:
            return spans.days_between(self.markets, self.first, self.last, self.edition)
        return _published(self, self.date, self.edition)

    @cached_property
    def assessments(self) -> dict[MarketDay, Assessment]:
        if self.report is None:
            return {each.day: each for each in self._to_sign}
        by_id = {market.pk: market for market in self.markets}
        found = Assessment.objects.filter(
            market__report=self.report, date__range=(self.date, self.last or self.date), edition=self.edition
        )
        known = [each for each in found.select_related("version__submission") if each.market_id in by_id]
        for assessment in known:
            assessment.market = by_id[assessment.market_id]
        return {each.day: each for each in known}

    @property
    def editions(self) -> list[str]:
        rules = filter(None, (self.rulebook.rules_on(market, self.date) for market in self.markets))
        return list(dict.fromkeys([CLOSE, *(edition for each in rules for edition in each.editions)]))

    @property
    def query(self) -> str:
        """Pins the dates, so that a page left open stays on its day."""
        if self.report is None:
            return ""
        dates = {"market": self.market, "from": self.first, "to": self.last} if self.is_span else {"date": self.date}
        return urlencode({"report": self.report.code, **dates, "edition": self.edition})

    @cached_property
    def _to_sign(self) -> Sequence[Assessment]:
        recent = to_sign(self.user).filter(date__gte=(clock.now() - RECENT).date())
        found = list(
            recent.select_related(None).select_related("market", "version__submission").order_by("date", "market")
        )
        reports = Report.objects.in_bulk({each.market.report_id for each in found})
        for assessment in found:
            assessment.market.report = reports[assessment.market.report_id]
        return found


def _published(scope: Scope, on: date, edition: str) -> list[MarketDay]:
    days = (MarketDay(market, on, edition) for market in scope.markets)
    return [day for day in days if scope.rulebook.is_known_to_publish(day)]


def to_sign(user: User) -> QuerySet[Assessment]:
    return queries.assessments(user).filter(status__in=(Status.SUBMITTED, Status.APPROVED))


def usual_report(user: User) -> Report | None:
    """The one with most of the person's own markets, else the one whose deadline is nearest."""
    reports = reports_for(user, Right.DESK)
    own = OwnMarket.objects.filter(user=user, market__report__in=reports.order_by()).values_list("market__report")
    if most := own.annotate(count=Count("pk")).order_by("-count", "market__report").first():
        return reports.get(pk=most[0])
    due = (each.report for each in board(user) if not all(line.rules.is_freeze for line in each.lines))
    return next(due, None) or reports.first()
