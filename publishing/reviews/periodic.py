"""Quarterly and annual reviews of each report's methodologies."""

from dataclasses import dataclass
from datetime import UTC, date, timedelta

from django.db.models import Max, Min, Q

from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.engine.months import months_after
from assessor.markets.access import Right, may, reports_for
from assessor.markets.models import Report
from assessor.people.models import User
from assessor.refusals import Forbidden, require_text
from publishing.reviews.models import Cadence, PeriodicReview

MONTHS = {Cadence.QUARTERLY: 3, Cadence.ANNUAL: 12}
WARNING = timedelta(days=14)


@dataclass(frozen=True)
class Due:
    report: Report
    cadence: Cadence
    last: date | None
    date: date

    @property
    def state(self) -> str:
        today = clock.today(UTC)
        return "overdue" if self.date < today else "due" if self.date <= today + WARNING else ""


def schedule(user: User) -> list[Due]:
    """Soonest first. A report's first reviews count from its first day."""
    reports = reports_for(user, Right.DESK)
    annual = Q(reviews__cadence=Cadence.ANNUAL)
    lasts = {
        Cadence.QUARTERLY: dict(reports.values_list("pk").annotate(last=Max("reviews__at__date"))),
        Cadence.ANNUAL: dict(reports.values_list("pk").annotate(last=Max("reviews__at__date", filter=annual))),
    }
    found = [
        Due(report, cadence, last[report.pk], months_after(last[report.pk] or report.begun, MONTHS[cadence]))
        for report in reports.annotate(begun=Min("markets__first_day")).exclude(begun=None)
        for cadence, last in lasts.items()
    ]
    return sorted(found, key=lambda due: (due.date, due.report.name))


@action
def record(report: Report, *, cadence: str, findings: str, by: User) -> PeriodicReview:
    if not may(by, Right.SUPERVISE, report):
        raise Forbidden("not_supervisor", f"Only a supervisor of {report} can record its review.")
    require_text(findings=findings)
    review = PeriodicReview.objects.create(report=report, cadence=cadence, findings=findings, by=by, at=clock.now())
    trail.enter("review.recorded", f"Recorded the {cadence} review of {report}", by=by, about=[report], why=findings)
    return review
