from django.db.models import Prefetch, Q, QuerySet

from assessor.audit.outbox.models import Attempt, Message
from assessor.people.access import require_role
from assessor.people.models import Role, User
from assessor.people.queries import READERS
from publishing.subscribers.models import Mailing, Webhook

STATES = {
    "waiting": Q(due_at__isnull=False, failures=0),
    "retrying": Q(due_at__isnull=False, failures__gt=0),
    "delivered": Q(due_at=None, delivered_at__isnull=False, failures=0),
    "failed": Q(due_at=None) & (Q(delivered_at=None) | Q(failures__gt=0)),
}


def deliveries(user: User, state: str = "") -> QuerySet[Message]:
    """What was sent to subscribers, newest first. Mail about an account, such as a reset link, is not among it."""
    require_role(user, Role.SUBSCRIBER, *READERS)
    found = Message.objects.filter(recipient__role=Role.SUBSCRIBER, topic__regex=r"^(release|issue|notice|test):")
    found = found.filter(recipient=user) if user.role == Role.SUBSCRIBER else found
    attempts = Prefetch("attempts", Attempt.objects.order_by("-pk"))
    return (
        found.filter(STATES.get(state, Q())).select_related("recipient").prefetch_related(attempts).order_by("-pk")
    ).defer("body")


def webhooks(user: User) -> QuerySet[Webhook]:
    require_role(user, Role.SUBSCRIBER, *READERS)
    found = Webhook.objects.filter(is_active=True).select_related("owner").order_by("pk")
    return found.filter(owner=user) if user.role == Role.SUBSCRIBER else found


def mail_chosen(user: User) -> dict[str, list[str]]:
    """The codes of the reports wanted, each way."""
    own = Mailing.objects.filter(user=user).order_by("report__code").values_list("report__code", flat=True)
    return {"prices": list(own.filter(prices=True)), "files": list(own.filter(files=True))}
