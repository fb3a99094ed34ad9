"""Sending what is due. A message is leased before it is sent and marked after, so a crash can only repeat it."""

import logging
import time
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from functools import cache

from django.conf import settings
from django.db import connection, transaction
from django.utils.module_loading import import_string

from assessor import clock
from assessor.audit.outbox.models import Attempt, Message

LEASE = timedelta(seconds=60)
SECONDS_A_ROUND = 30  # well inside the lease, even if the last attempt times out
FIRST_WAIT, LONGEST_WAIT = timedelta(seconds=2), timedelta(hours=1)
MOST_FAILURES = 80  # about three days
MOST_LEASED = 1000
COURIERS = 24

log = logging.getLogger(__name__)


def dispatch() -> None:
    """Hand each receiver's messages to a thread and return, so that a dead receiver holds up nothing else."""
    for messages in lease_due():
        _couriers().submit(_deliver_apart, messages)


def overdue(before: datetime) -> int:
    """Messages that nobody has tried to send. One that its receiver refused is not due until its next attempt."""
    return Message.objects.filter(due_at__lt=before).count()


def lease_due() -> list[list[Message]]:
    """The due messages of each receiver, oldest first."""
    now = clock.now()
    with transaction.atomic():
        due = Message.objects.filter(due_at__lte=now).order_by("pk").select_for_update(skip_locked=True)
        leased = list(due[:MOST_LEASED])
        Message.objects.filter(pk__in=[each.pk for each in leased]).update(due_at=now + LEASE)
    by_receiver: dict[tuple[str, str], list[Message]] = defaultdict(list)
    for message in leased:
        by_receiver[message.channel, message.address].append(message)
    return list(by_receiver.values())


def deliver(messages: Sequence[Message]) -> None:
    """Send one receiver's messages in order. After a failure, the rest wait as long as the one that failed."""
    started = time.monotonic()
    for place, message in enumerate(messages):
        wait = timedelta() if time.monotonic() - started > SECONDS_A_ROUND else _attempt(message)
        if wait is not None:
            rest = Message.objects.filter(pk__in=[each.pk for each in messages[place:]], due_at__isnull=False)
            rest.update(due_at=clock.now() + wait)
            return


def _attempt(message: Message) -> timedelta | None:
    """How long to wait before the next attempt, or None once it is delivered."""
    row = Message.objects.filter(pk=message.pk)
    try:
        import_string(settings.OUTBOX_CARRIERS[message.channel])(message)
    except Exception as error:
        Attempt.objects.create(message=message, at=clock.now(), error=_in_words(error))
        failures = message.failures + 1
        row.update(failures=failures, due_at=None if failures >= MOST_FAILURES else clock.now() + LEASE)
        return min(FIRST_WAIT * (1 << min(failures - 1, 20)), LONGEST_WAIT)
    Attempt.objects.create(message=message, at=clock.now())
    row.update(delivered_at=clock.now(), due_at=None, failures=0)
    return None


def _in_words(error: Exception) -> str:
    return (str(error) or type(error).__name__).replace("\0", "")[:500]


def _deliver_apart(messages: Sequence[Message]) -> None:
    try:
        deliver(messages)
    except Exception:
        log.exception("Delivery stopped. It resumes when the lease runs out.")
    finally:
        connection.close()


@cache
def _couriers() -> ThreadPoolExecutor:
    """Made at first use, which is after the worker has forked."""
    return ThreadPoolExecutor(COURIERS, thread_name_prefix="courier")
