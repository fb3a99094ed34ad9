from collections.abc import Iterable
from datetime import datetime, timedelta

from django.db.models import QuerySet

from assessor import clock
from assessor.markets.access import Right, reports_for
from assessor.markets.models import Report
from assessor.people.models import User
from publishing.assessments.board import ReportDay, report_days
from publishing.releases.deadlines.models import LateRelease

WARN_BEFORE, WARN_AFTER = timedelta(minutes=30), timedelta(hours=2)


def pressing(reports: Iterable[Report]) -> list[ReportDay]:
    """The unfinished days whose deadline is near, or has just passed."""
    now, near = clock.now(), []
    for report in reports:
        dates = (clock.today(report.tz) + timedelta(days=offset) for offset in (-1, 0, 1))
        for day in (each for each in dates if _is_near(datetime.combine(each, report.deadline, report.tz), now)):
            near += [(report, day - timedelta(days=1)), (report, day)]  # a deadline may fall on the day after
    found = report_days(near) if near else []
    return [each for each in found if not each.is_done and _is_near(each.deadline, now) and _is_live(each)]


def _is_near(deadline: datetime, now: datetime) -> bool:
    return -WARN_AFTER <= deadline - now <= WARN_BEFORE


def _is_live(day: ReportDay) -> bool:
    return any(line.day.market.first_day <= day.date for line in day.lines)


def late_releases(user: User) -> QuerySet[LateRelease]:
    found = LateRelease.objects.filter(report__in=reports_for(user, Right.DESK).order_by())
    return found.select_related("report", "release__by", "explanation__by").order_by("-pk")
