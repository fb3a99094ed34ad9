"""Uploads as each person may see them."""

from django.conf import settings
from django.db.models import Case, Exists, OuterRef, Q, QuerySet, Value, When
from django.shortcuts import get_object_or_404

from assessor.markets.access import Right, reports_for
from assessor.people.access import DESK
from assessor.people.models import User
from deals.sheets.kinds import kind_of
from deals.sheets.models import Upload


def visible(user: User) -> QuerySet[Upload]:
    """A file can hold several reports' deals, and which they are is not known until it is committed."""
    uploads = Upload.objects.select_related("file", "by", "intake")
    if not (user.is_active and user.role in DESK):
        return uploads.none()
    if user.oversees:
        return uploads
    granted = reports_for(user, Right.DESK).order_by()
    foreign = Upload.reports.through.objects.filter(upload=OuterRef("pk")).exclude(report__in=granted)
    return uploads.filter(Q(by=user) | (Q(intake__isnull=False) & Exists(granted) & ~Exists(foreign)))


def listed(user: User) -> QuerySet[Upload]:
    """Each with its `state`. Those that somebody still has to act on come first."""
    state = Case(
        When(discarded=True, then=Value("discarded")),
        When(task__isnull=False, then=Value("working")),
        When(intake=None, then=Value("unfinished")),
        *(When(kind_of(purpose).waiting(), then=Value("waiting")) for purpose in settings.UPLOAD_KINDS),
        default=Value("committed"),
    )
    settled = Case(When(state__in=("unfinished", "working", "waiting"), then=0), default=1)
    return visible(user).annotate(state=state).order_by(settled, "-pk")


def upload_for(user: User, pk: int, **filters: str) -> Upload:
    return get_object_or_404(listed(user), pk=pk, **filters)
