"""Putting messages in the outbox, in the transaction of whatever caused them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.conf import settings

from assessor import clock
from assessor.audit.models import ArchivedFile
from assessor.audit.outbox.models import Message


def post(messages: Iterable[Message]) -> None:
    """A receiver that already has a message on the topic gets no second one."""
    stamped, now = list(messages), clock.now()
    for message in stamped:
        message.at = message.due_at = now
    Message.objects.bulk_create(stamped, ignore_conflicts=True)


def email(
    people: Iterable[Any], *, topic: str, subject: str, body: str, path: str = "", files: Sequence[ArchivedFile] = ()
) -> None:
    """Write to those of the users who have an address. `path` is the page that says more."""
    by_address: dict[str, Any] = {}
    for person in (each for each in people if each.is_active):
        by_address.setdefault(person.email, person)
    email_at(by_address, topic=topic, subject=subject, body=body, path=path, files=files)


def email_at(
    people: Mapping[str, Any],
    *,
    topic: str,
    subject: str,
    body: str,
    path: str = "",
    files: Sequence[ArchivedFile] = (),
) -> None:
    """The same by address, for one that its user no longer has."""
    text = f"{body}\n\n{address_of(path)}\n" if path and settings.SITE_URL else f"{body}\n"
    details = {"files": [file.pk for file in files]} if files else {}
    post(
        Message(topic=topic, address=address, recipient=person, subject=subject, body=text, details=details)
        for address, person in people.items()
        if address
    )


def address_of(path: str) -> str:
    return f"{settings.SITE_URL}{path}"


def send_again(message: Message) -> None:
    Message.objects.filter(pk=message.pk).update(due_at=clock.now(), failures=0)
