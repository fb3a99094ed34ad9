"""Accounts and their tokens."""

from collections.abc import Mapping
from datetime import UTC, date, timedelta
from typing import Any

from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError

from assessor import clock
from assessor.audit import trail
from assessor.audit.models import Head
from assessor.audit.names.sealing import seal
from assessor.audit.trail import action
from assessor.people import history
from assessor.people.access import STAFF, require_role
from assessor.people.changes import holding, lookalikes, telling
from assessor.people.changes.kinds import CHANGED, CREATED
from assessor.people.models import AccessDecision, AccessKind, AccessProposal, Policy, Role, Token, User
from assessor.people.passwords import give_password
from assessor.refusals import Conflict, Forbidden, Invalid, require_text

LONGEST_AUDIT = timedelta(days=366)


@action
def create_first_administrator(*, username: str, name: str, password: str, email: str = "") -> User:
    Head.lock(trail.TRAIL)  # there is no person's row to lock yet
    if User.objects.exists():
        raise Conflict("already_set_up", "This desk already has its administrator. Sign in instead.")
    return _create(User(username=username, name=name, email=email, role=Role.ADMINISTRATOR), password, by=None)


@action
def create_person(
    *,
    username: str,
    name: str,
    role: Role,
    password: str,
    email: str = "",
    access_until: date | None = None,
    temporary: bool = False,
    by: User,
) -> User:
    """A temporary password must be replaced at the first sign-in, so that only its owner knows the real one.

    Where a second person must approve it, the account is made closed, with a proposal to open it.
    """
    require_role(by, Role.ADMINISTRATOR)
    _require_term(role, access_until)
    person = User(username=username, name=name, email=email, role=role, access_until=access_until)
    if not holding.applies_to(role):
        return _create(person, password, temporary=temporary, by=by)
    lookalikes.require_none(None, name=name, email=email, role=role)
    person.is_active = False
    _create(person, password, temporary=temporary, by=by)
    holding.hold(AccessKind.NEW, person, after={"role": role, "email": email, "access_until": access_until}, by=by)
    return person


def _create(person: User, password: str, *, temporary: bool = False, by: User | None) -> User:
    person.username = User.normalize_username(person.username)
    require_text(username=person.username, name=person.name)
    try:
        UnicodeUsernameValidator()(person.username)
    except ValidationError:
        raise Invalid(username="Use letters, digits and @ . + - _ only.") from None
    if User.objects.filter(username__iexact=person.username).exists():
        raise Invalid(username=f"Somebody already signs in as {person.username}.")
    give_password(person, password, temporary=temporary)
    person.save()
    summary = f"Added {person} as {person.role_in_words}"
    telling.enter(CREATED, summary, person=person, by=by, after=history.details(person), twins=lookalikes.of(person))
    return person


@action
def update_person(
    person: User, *, name: str, email: str, role: Role, is_active: bool, access_until: date | None = None, by: User
) -> AccessProposal | None:
    """Returns the proposal, if the change waits for a second person."""
    # Both rows, or two administrators could close each other's accounts and leave the desk with none.
    held = User.objects.filter(pk__in=[person.pk, by.pk]).order_by("pk").select_for_update(no_key=True)
    require_role(next(each for each in held if each == by), Role.ADMINISTRATOR)
    require_text(name=name)
    person.refresh_from_db()
    changes_term = (role, access_until) != (person.role, person.access_until)
    if person == by and (changes_term or not is_active):
        raise Forbidden("own_role", "Nobody changes their own role or access. Ask another administrator.")
    if changes_term:
        _require_term(role, access_until)
    wanted = {"name": name, "email": email, "role": role, "is_active": is_active, "access_until": access_until}
    changes = {field: value for field, value in wanted.items() if getattr(person, field) != value}
    if not (_gives_access(person, changes) and holding.applies_to(role, person.role)):
        apply_details(person, changes, by=by)
        return None
    if changes.get("is_active") is False and person.role != Role.COMPLIANCE:  # closing never waits for the rest
        apply_details(person, {"is_active": changes.pop("is_active")}, by=by)
    _require_own_identity(person, changes)
    before = {field: getattr(person, field) for field in changes}
    return holding.hold(AccessKind.ACCOUNT, person, before=before, after=changes, by=by)


def _gives_access(person: User, changes: Mapping[str, Any]) -> bool:
    """Taking access away needs nobody else, unless it is compliance's, who would be the second person."""
    if person.role == Role.COMPLIANCE:
        return bool(changes)
    sooner = (changes.get("access_until") or date.max) < (person.access_until or date.max)
    takes_away = {"is_active": not changes.get("is_active"), "access_until": sooner}
    return changes.get("role", person.role) in STAFF and not all(takes_away.get(field) for field in changes)


def _changes_identity(changes: Mapping[str, Any]) -> bool:
    return bool(changes.keys() & {"name", "email", "role"} or changes.get("is_active"))


def _require_own_identity(person: User, changes: Mapping[str, Any]) -> None:
    if _changes_identity(changes):
        name, email, role = (changes.get(field, getattr(person, field)) for field in ("name", "email", "role"))
        lookalikes.require_none(person, name=name, email=email, role=role)


def apply_details(person: User, changes: Mapping[str, Any], *, by: User, agreed: AccessDecision | None = None) -> None:
    """For an action that has checked who asks, and holds the person's row."""
    if agreed:
        _require_own_identity(person, changes)
    before = history.details(person)
    for field, value in changes.items():
        setattr(person, field, value)
    if (after := history.details(person)) != before:
        person.save(update_fields=list(after))
        if after["name"] != before["name"]:
            seal([person])
        twins = lookalikes.of(person) if _changes_identity(changes) else []
        summary = f"Changed {person}'s account"
        telling.enter(CHANGED, summary, person=person, by=by, before=before, after=after, agreed=agreed, twins=twins)


@action
def issue_token(name: str, *, lasts: timedelta | None = None, feeds_only: bool = False, by: User) -> tuple[Token, str]:
    """A token is issued only to its own user, so nobody can act through another's. The secret is shown once."""
    require_text(name=name)
    longest = timedelta(days=Policy.current().token_days)
    if lasts and lasts > longest:
        raise Invalid(days=f"On this desk a token lasts at most {longest.days} days.")
    token, secret = Token.objects.create(by, lasts or longest, name=name, feeds_only=feeds_only)
    telling.enter("token.issued", f'Issued the API token "{name}"', person=by, by=by, after={"expires": token.expiry})
    return token, secret


@action
def revoke_token(token: Token, *, by: User) -> None:
    owner = token.user
    if owner != by:
        require_role(by, Role.ADMINISTRATOR)
    token.delete()
    trail.enter("token.revoked", f'Revoked {owner}\'s API token "{token.name}"', by=by, about=[owner])


def _require_term(role: Role, access_until: date | None) -> None:
    today = clock.today(UTC)
    if access_until and access_until < today:
        raise Invalid(access_until="That day has passed. To end somebody's access now, close the account.")
    if role == Role.AUDITOR and not (access_until and access_until <= today + LONGEST_AUDIT):
        raise Invalid(access_until="An auditor's access needs a last day, within a year from now.")
