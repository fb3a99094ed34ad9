from collections.abc import Iterable

from django.db.models import QuerySet

from assessor.markets.access import Right, markets_for
from assessor.people.models import User
from deals.log.attachments.models import Attachment
from deals.log.models import Input


def visible(user: User) -> QuerySet[Attachment]:
    found = Attachment.objects.filter(input__market__in=markets_for(user, Right.DESK).order_by())
    return found.select_related("file", "by", "input__market").order_by("pk")


def with_attachments(rows: Iterable[Input]) -> set[int]:
    """The keys of those that have any."""
    return set(Attachment.objects.filter(input__in=[row.key for row in rows]).values_list("input", flat=True))
