"""Accounts and their tokens."""

from datetime import UTC, date, timedelta

from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError

from assessor import clock
from assessor.audit import trail
from assessor.audit.models import Head
from assessor.audit.trail import action
from assessor.people.access import require_role
from assessor.people.models import Policy, Role, Token, User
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
    """A temporary password must be replaced at the first sign-in, so that only its owner knows the real one."""
    require_role(by, Role.ADMINISTRATOR)
    _require_term(role, access_until)
    person = User(username=username, name=name, email=email, role=role, access_until=access_until)
    return _create(person, password, temporary=temporary, by=by)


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
    trail.enter("person.created", summary, by=by, about=[person], after=_details(person))
    return person


@action
def update_person(
    person: User, *, name: str, email: str, role: Role, is_active: bool, access_until: date | None = None, by: User
) -> None:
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
    before = _details(person)
    person.name, person.email, person.role = name, email, role
    person.is_active, person.access_until = is_active, access_until
    if (after := _details(person)) != before:
        person.save(update_fields=list(after))
        trail.enter("person.changed", f"Changed {person}'s account", by=by, about=[person], before=before, after=after)


@action
def issue_token(name: str, *, lasts: timedelta | None = None, feeds_only: bool = False, by: User) -> tuple[Token, str]:
    """A token is issued only to its own user, so nobody can act through another's. The secret is shown once."""
    require_text(name=name)
    longest = timedelta(days=Policy.current().token_days)
    if lasts and lasts > longest:
        raise Invalid(days=f"On this desk a token lasts at most {longest.days} days.")
    token, secret = Token.objects.create(by, lasts or longest, name=name, feeds_only=feeds_only)
    trail.enter("token.issued", f'Issued the API token "{name}"', by=by, about=[by], after={"expires": token.expiry})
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


def _details(person: User) -> dict[str, object]:
    fields = ("username", "name", "email", "role", "is_active", "access_until")
    return {field: getattr(person, field) for field in fields}
