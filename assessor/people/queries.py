from django.db.models import Q, QuerySet

from assessor.people.access import OVERSIGHT, require_role
from assessor.people.models import Role, User

READERS = (Role.ADMINISTRATOR, *OVERSIGHT)


def people(viewer: User, *, words: str = "", role: str = "") -> QuerySet[User]:
    require_role(viewer, *READERS)
    rows = User.objects.select_related("second_factor").order_by("-is_active", "name", "pk")
    for word in words.split():
        rows = rows.filter(Q(name__icontains=word) | Q(username__icontains=word) | Q(email__icontains=word))
    return rows.filter(role=role) if role else rows
