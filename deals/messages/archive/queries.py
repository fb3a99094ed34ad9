"""Keywords and their hits. Editors see neither, since it is their messages that are watched."""

from django.db.models import QuerySet

from assessor.markets.access import Right, reports_for
from assessor.people.access import OVERSIGHT, require_role
from assessor.people.models import Role, User
from deals.messages.archive.marks import Marked
from deals.messages.archive.models import Keyword, KeywordHit
from deals.messages.archive.models import is_own as is_own
from deals.messages.archive.terms import Term

READERS = (Role.SUPERVISOR, *OVERSIGHT)
REVIEWERS = (Role.SUPERVISOR, Role.COMPLIANCE)
OWN_MESSAGE = "This message came to you or from you, so somebody else reviews it."


def keywords(user: User) -> QuerySet[Keyword]:
    require_role(user, *READERS)
    return Keyword.objects.select_related("by").order_by("key")


def hits(user: User, *, reviewed: bool | None = None) -> QuerySet[KeywordHit]:
    """A supervisor's are those of the reports that they supervise. Open ones come oldest first."""
    require_role(user, *READERS)
    rows = KeywordHit.objects.select_related("message__source", "message__editor", "message__arrival", "review__by")
    if not user.oversees:
        supervised = list(reports_for(user, Right.SUPERVISE).values_list("pk", flat=True))
        rows = rows.filter(message__reports__overlap=supervised)
    if reviewed is not None:
        rows = rows.filter(review__isnull=not reviewed)
    return rows.order_by("-review__pk" if reviewed else "pk")


def marked(hit: KeywordHit) -> Marked:
    return Marked(hit.message, [term for text in hit.keywords if (term := Term.of(text))])
