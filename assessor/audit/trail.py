"""Writing the trail: `@action` makes the transaction, and `enter` says what happened in it."""

import secrets
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import ParamSpec, TypeVar

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import models, transaction

from assessor import clock
from assessor.audit import journal
from assessor.audit.models import Entry, Head, Payload
from assessor.canonical import plain

TRAIL = "trail"

P = ParamSpec("P")
R = TypeVar("R")


def action(write: Callable[P, R]) -> Callable[P, R]:
    """Run a write and its trail entries in one transaction.

    Entries are chained as the outermost action ends, so the trail's head is always the last lock taken.
    """

    @wraps(write)
    def run(*args: P.args, **kwargs: P.kwargs) -> R:
        outer, own = journal.running.get(), journal.Journal()
        token = journal.running.set(own)
        try:
            with transaction.atomic():
                result = write(*args, **kwargs)
                if own.unentered:
                    raise RuntimeError(f"{write.__name__} left {', '.join(own.unentered)} off the trail.")
                if outer is None:
                    _chain(own.entries)
                else:
                    outer.entries += own.entries
                return result
        finally:
            journal.running.reset(token)

    return run


def subject(thing: models.Model) -> str:
    """How an entry names what it is about: `market:7`."""
    return f"{thing._meta.model_name}:{thing.pk}"


def enter(
    name: str,
    summary: str,
    *,
    by: AbstractBaseUser | None,
    about: Iterable[models.Model] = (),
    why: str = "",
    before: Mapping[str, object] | None = None,
    after: Mapping[str, object] | None = None,
) -> None:
    """Add an entry, which commits to every record that the action has stored since its last one."""
    pending = journal.current()
    payload = Payload(
        salt=secrets.token_hex(16), summary=summary, why=why, before=plain(before or {}), after=plain(after or {})
    )
    entry = Entry(
        at=clock.now(),
        actor_id=by.pk if by else None,
        action=name,
        subjects=sorted({subject(thing) for thing in about}),
        records=pending.unentered,
        payload_digest=payload.compute_digest(),
    )
    pending.unentered = {}
    pending.entries.append((entry, payload))


@action
def witness(name: str, summary: str, *, by: AbstractBaseUser, about: Iterable[models.Model] = ()) -> None:
    """An entry for something that changes nothing, such as a look at evidence."""
    enter(name, summary, by=by, about=about)


def _chain(entries: list[tuple[Entry, Payload]]) -> None:
    if not entries:
        return
    head = Head.lock(TRAIL)
    for entry, payload in entries:
        entry.position, entry.previous = head.position + 1, head.digest
        entry.digest = entry.compute_digest()
        payload.entry = entry
        head.position, head.digest = entry.position, entry.digest
    Entry.objects.bulk_create(entry for entry, _ in entries)
    Payload.objects.bulk_create(payload for _, payload in entries)
    head.save(update_fields=["position", "digest"])
