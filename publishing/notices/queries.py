"""Notices as each person may see them."""

from collections import defaultdict

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce

from assessor.markets.access import spans_for
from assessor.people.models import Role, User
from publishing.notices.models import Notice


def visible(user: User) -> QuerySet[Notice]:
    """Newest first. Only the desk sees those that have not gone out."""
    found = Notice.objects.filter(_meant_for(user)).select_related("by", "decision__by")
    found = found if user.sees_desk else found.filter(decision__approved=True)
    return found.order_by(Coalesce("decision__at", "at").desc(), "-pk")


def undecided(user: User) -> QuerySet[Notice]:
    return visible(user).filter(decision=None)


def audience(notice: Notice) -> list[User]:
    subscribers = User.objects.filter(role=Role.SUBSCRIBER, is_active=True).exclude(email="")
    return [each for each in subscribers if each.has_access and visible(each).filter(pk=notice.pk).exists()]


def _meant_for(user: User) -> Q:
    """One that quotes prices needs their dates. Any other needs an entitlement that had not ended."""
    rule = Q(reports=[])
    alike = defaultdict(list)
    for report, span in spans_for(user).items():
        alike[span].append(report)
    for (first, last), reports in alike.items():
        dates = Q(first_day__gte=first, last_day__lte=last) | Q(first_day=None, at__date__lte=last)
        rule |= Q(reports__overlap=reports) & dates
    return rule
