"""Mailboxes as each person may see them."""

from django.db.models import Count, Q, QuerySet

from assessor.markets.access import Right, reports_for
from assessor.markets.models import Report
from assessor.people.access import EDITORIAL, STAFF, require_role
from assessor.people.models import Role, User
from deals.messages.mailboxes.models import Mailbox

KEEPERS = (Role.ADMINISTRATOR, Role.SUPERVISOR)


def mailboxes(user: User) -> QuerySet[Mailbox]:
    """An editor sees their reports' too, since a mailbox that fails leaves their inbox short."""
    require_role(user, *STAFF)
    found = Mailbox.objects.filter(is_active=True)
    if user.is_editorial:
        theirs = Mailbox.objects.filter(Q(reports__in=reports_for(user, Right.DESK)) | Q(editor=user))
        found = found.filter(pk__in=theirs)
    return (
        found.annotate(taken=Count("fetched"), unread=Count("fetched", filter=Q(fetched__was_read=False)))
        .select_related("editor")
        .prefetch_related("reports")
        .order_by("pk")
    )


def reports_kept_by(user: User) -> QuerySet[Report]:
    """Those that the person may give a mailbox."""
    return reports_for(user, Right.RULES if user.role == Role.ADMINISTRATOR else Right.SUPERVISE)


def editors() -> QuerySet[User]:
    return User.objects.filter(is_active=True, role__in=EDITORIAL).order_by("name")
