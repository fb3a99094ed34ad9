"""The list of open messages can change, so no seal covers it. It must follow from the records."""

from collections.abc import Iterator

from django.db.models import Q

from assessor.audit.faults import Fault
from deals.messages.models import InboxMessage


def faults() -> Iterator[Fault]:
    for wrong, problem in (
        (Q(looks_like_a_price=True, closure=None, waiting=None), "is open, but is missing from the inbox"),
        (Q(closure__isnull=False, waiting__isnull=False), "is closed, but still waits in the inbox"),
    ):
        for pk in InboxMessage.objects.filter(wrong).order_by("pk").values_list("pk", flat=True).iterator():
            yield Fault(InboxMessage, pk, problem)
