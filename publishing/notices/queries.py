"""Notices as each person may see them."""

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce

from assessor.markets.access import Right, reports_for
from assessor.people.models import Role, User
from publishing.notices.models import Notice


def visible(user: User) -> QuerySet[Notice]:
    """Newest first. Only the desk sees those that have not gone out."""
    reports = list(reports_for(user, Right.PRICES).values_list("pk", flat=True))
    found = Notice.objects.filter(Q(reports=[]) | Q(reports__overlap=reports)).select_related("by", "decision__by")
    found = found if user.sees_desk else found.filter(decision__approved=True)
    return found.order_by(Coalesce("decision__at", "at").desc(), "-pk")


def undecided(user: User) -> QuerySet[Notice]:
    return visible(user).filter(decision=None)


def audience(notice: Notice) -> list[User]:
    subscribers = User.objects.filter(role=Role.SUBSCRIBER, is_active=True).exclude(email="")
    return [
        each
        for each in subscribers
        if not notice.reports or reports_for(each, Right.PRICES).filter(pk__in=notice.reports).exists()
    ]
