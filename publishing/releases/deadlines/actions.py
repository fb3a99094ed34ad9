from collections import Counter
from collections.abc import Sequence
from datetime import datetime

from django.urls import reverse

from assessor import clock
from assessor.audit import trail
from assessor.audit.models import Head
from assessor.audit.outbox import posting
from assessor.audit.trail import action
from assessor.markets.access import Right, may
from assessor.markets.models import Grant, Report
from assessor.markets.rulebook import MarketDay, written
from assessor.people.access import EDITORIAL
from assessor.people.models import User
from assessor.refusals import Conflict, Forbidden, require_text
from publishing.assessments.board import report_days
from publishing.releases.deadlines.models import Explanation, LateRelease
from publishing.releases.deadlines.queries import pressing
from publishing.releases.models import Release


def record_lateness(release: Release, days: Sequence[MarketDay]) -> None:
    """Part of the release's action. Days before a market's first, which are back-fills, had no deadline."""
    counts = Counter(
        (day.market.report, day.date) for day in days if not day.query and day.date >= day.market.first_day
    )
    suspect = [(report, on) for report, on in counts if datetime.combine(on, report.deadline, report.tz) < release.at]
    LateRelease.store_all(
        [
            LateRelease(
                release=release,
                report=each.report,
                date=each.date,
                deadline=each.deadline,
                markets=counts[each.report, each.date],
            )
            for each in (report_days(suspect) if suspect else [])
            if each.deadline < release.at
        ]
    )


@action
def explain(late: LateRelease, text: str, *, by: User) -> None:
    if not may(by, Right.SUPERVISE, late.report):
        raise Forbidden("not_supervisor", f"Only a supervisor of {late.report} can explain its late release.")
    require_text(text=text)
    Head.lock(trail.TRAIL)  # a record has no row that can be locked
    if Explanation.objects.filter(late=late).exists():
        raise Conflict("already_explained", "Somebody has already explained this release.")
    Explanation.objects.create(late=late, text=text, by=by, at=clock.now())
    summary = f"Explained the late release of {late.report} for {written(late.date)}"
    trail.enter("release.explained", summary, by=by, about=[late.release, late.report], why=text)


def warn() -> None:
    """One e-mail to a report's editors and supervisors before its deadline, and one if it is missed."""
    for day in pressing(Report.objects.all()):
        granted = User.objects.filter(
            pk__in=Grant.objects.filter(content_object=day.report).values("user"), role__in=EDITORIAL
        )
        hour = f"{day.deadline:%H:%M %Z}"
        stage, news = (
            ("missed", f"has missed its deadline of {hour}") if day.is_overdue else ("near", f"is due at {hour}")
        )
        posting.email(
            granted,
            topic=f"deadline:{day.report.pk}:{day.date}:{stage}",
            subject=f"{day.report} {news}",
            body=f"{day.report} for {written(day.date)} {news}. Released: {day.released} of {len(day.closing)}.",
            path=f"{reverse('desk')}?report={day.report.code}",
        )
