from django.db.models import Count, QuerySet

from assessor.people.access import require_role
from assessor.people.models import Organisation, User
from assessor.people.queries import READERS


def organisations(user: User) -> QuerySet[Organisation]:
    require_role(user, *READERS)
    counts = {"members": Count("people", distinct=True), "reports": Count("entitlements", distinct=True)}
    return Organisation.objects.annotate(**counts).order_by("name")
