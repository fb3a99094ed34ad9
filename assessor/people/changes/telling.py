"""Telling compliance of a change, in the transaction that makes it."""

import uuid
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta

from django.db.models import Model
from django.urls import reverse

from assessor import clock
from assessor.audit import trail
from assessor.audit.outbox import posting
from assessor.people import history
from assessor.people.access import STAFF
from assessor.people.changes import kinds
from assessor.people.changes.kinds import Values
from assessor.people.models import AccessDecision, Role, User
from assessor.web.templatetags.desk import moment

STILL_TOLD_FOR = timedelta(days=30)  # after an address stops being compliance's

_OWNER_IS_TOLD = (kinds.CHANGED, kinds.PASSWORD_SET, kinds.FACTOR_REMOVED, kinds.RECOVERED)
_BY_OTHERS = (*_OWNER_IS_TOLD, kinds.CREATED, kinds.RULES)


def enter(
    name: str,
    summary: str,
    *,
    person: User | None,
    by: User | None,
    about: Iterable[Model] = (),
    why: str = "",
    before: Values | None = None,
    after: Values | None = None,
    agreed: AccessDecision | None = None,
    twins: Sequence[User] = (),
) -> None:
    """In place of `trail.enter`, for every entry of `kinds.ACTIONS`. `twins` are those whom it could pass for."""
    before, after = before or {}, {**(after or {}), **({kinds.SAME_AS: [it.username for it in twins]} if twins else {})}
    subjects = filter(None, [person, *about, agreed and agreed.proposal])
    trail.enter(name, summary, by=by, about=subjects, why=why or approval(agreed), before=before, after=after)
    if person and person.role not in STAFF and before.get("role") not in STAFF and not _was_staff(person):
        return
    lines = kinds.particulars(name, before, after)
    lines += [f"It has the same name or e-mail address as another account, {it.username}." for it in twins]
    also = {it.email: it for it in twins}
    if person and (before.get("role") == Role.COMPLIANCE or (name in _OWNER_IS_TOLD and by != person)):
        also[before.get("email", person.email)] = person
    note = why or approval(agreed)
    tell(summary, [*lines, note], person=person, by=kinds.who(name, by), also=also, is_own=name not in _BY_OTHERS)


def approval(agreed: AccessDecision | None) -> str:
    return f"Approved by {agreed.by.username}" if agreed else ""


def tell(
    summary: str,
    lines: Iterable[str],
    *,
    person: User | None,
    by: str,
    also: Mapping[str, User] | None = None,
    is_own: bool = False,
) -> None:
    """Where compliance has no address in use, supervisors hear of what one person does to another's account."""
    current, former = addresses()
    told = {**former, **current, **(also or {})}
    if not current and not is_own:
        told |= {it.email: it for it in User.objects.filter(role=Role.SUPERVISOR) if it.has_access}
    account = [f"Account: {person.username}, {person.role_in_words}"] if person else []
    facts = "\n".join(filter(None, [*account, f"By: {by}, {moment(clock.now())}", *lines]))
    body = f"{summary}.\n\n{facts}\n\nIf you did not expect this, ask the account's owner, and not by its address."
    topic, path = f"access:{uuid.uuid4()}", reverse("access-changes")
    posting.email_at(told, topic=topic, subject=f"Access: {summary}", body=body, path=path)


def addresses() -> tuple[dict[str, User], dict[str, User]]:
    """Compliance's, and those that lately were, so that changing or closing its account silences nothing."""
    now = clock.now()
    officers = history.ever_in([Role.COMPLIANCE])
    former = {
        state.email: person
        for person, states in history.states(officers).items()
        for state in states
        if state.role == Role.COMPLIANCE and state.email and state.is_active and state.open_until > now - STILL_TOLD_FOR
    }
    current = {it.email: it for it in officers if it.role == Role.COMPLIANCE and it.has_access and it.email}
    return current, {address: person for address, person in former.items() if address not in current}


def _was_staff(person: User) -> bool:
    return any(state.role in STAFF for state in history.states([person])[person])
