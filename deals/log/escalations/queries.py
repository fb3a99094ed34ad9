from django.db.models import QuerySet

from assessor.engine.inputs import Flag
from assessor.markets.access import Right, markets_for
from assessor.people.models import User
from deals.log import queries as logged
from deals.log.escalations.models import Escalation
from deals.log.models import Input


def visible(user: User) -> QuerySet[Escalation]:
    found = Escalation.objects.filter(input__market__in=markets_for(user, Right.DESK).order_by())
    return found.select_related("input__market__report", "by", "finding__by").order_by("-pk")


def unanswered(user: User) -> QuerySet[Escalation]:
    return visible(user).filter(finding=None)


def held(user: User) -> QuerySet[Input]:
    rows = logged.visible(user).current().filter(flags__contains=[Flag.HELD]).exclude(flags__contains=[Flag.VOID])
    return rows.order_by("-day", "time")
