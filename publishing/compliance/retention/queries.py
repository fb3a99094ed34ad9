from django.db.models import QuerySet

from assessor.people.access import OVERSIGHT, require_role
from assessor.people.models import Role, User
from publishing.compliance.models import Disposal, Hold


def holds(user: User) -> QuerySet[Hold]:
    require_role(user, *OVERSIGHT)
    return Hold.objects.select_related("market", "by", "lifting__by").order_by("-pk")


def disposals(user: User) -> QuerySet[Disposal]:
    require_role(user, *OVERSIGHT, Role.SUPERVISOR)
    return Disposal.objects.select_related("by", "decision__by").order_by("-pk")
