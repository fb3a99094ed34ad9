from datetime import date, datetime

from django.db.models import Exists, OuterRef, QuerySet

from assessor.markets.access import Right, reports_for
from assessor.markets.models import Report
from assessor.people.models import User
from publishing.releases.commentary.models import Commentary


def visible(user: User) -> QuerySet[Commentary]:
    found = Commentary.objects.filter(report__in=reports_for(user, Right.DESK).order_by())
    return found.select_related("report", "by", "decision__by").order_by("-pk")


def undecided(user: User) -> QuerySet[Commentary]:
    """One that has been rewritten needs no decision."""
    later = Commentary.objects.filter(report=OuterRef("report"), date=OuterRef("date"), pk__gt=OuterRef("pk"))
    return visible(user).filter(~Exists(later), decision=None)


def approved_text(report: Report, day: date, as_of: datetime | None = None) -> str:
    approved = Commentary.objects.filter(report=report, date=day, decision__approved=True)
    approved = approved.filter(decision__at__lte=as_of) if as_of else approved
    return approved.order_by("pk").values_list("text", flat=True).last() or ""
