from django.db.models import QuerySet

from assessor.people.access import DESK, EDITORIAL, require_role
from assessor.people.models import Role, User
from deals.sources.clearances.models import Clearance

ASKERS = (*EDITORIAL, Role.COMPLIANCE, Role.ADMINISTRATOR)
DECIDERS = (Role.SUPERVISOR, Role.COMPLIANCE)
READERS = (*DESK, Role.ADMINISTRATOR)


def visible(user: User) -> QuerySet[Clearance]:
    """Newest first. Editors and administrators see only their own."""
    require_role(user, *READERS)
    found = Clearance.objects.select_related("by", "decision__by").order_by("-pk")
    return found if user.role in DECIDERS or user.oversees else found.filter(by=user)


def undecided(user: User) -> QuerySet[Clearance]:
    return visible(user).filter(decision=None)
