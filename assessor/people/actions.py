from datetime import timedelta

from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError

from assessor.audit import trail
from assessor.audit.models import Head
from assessor.audit.trail import action
from assessor.people.access import require_role
from assessor.people.models import Role, Token, User
from assessor.refusals import Conflict, Forbidden, Invalid, require_text


@action
def create_first_administrator(*, username: str, name: str, password: str, email: str = "") -> User:
    Head.lock(trail.TRAIL)  # there is no person's row to lock yet
    if User.objects.exists():
        raise Conflict("already_set_up", "This desk already has its administrator. Sign in instead.")
    return _create(User(username=username, name=name, email=email, role=Role.ADMINISTRATOR), password, by=None)


@action
def create_person(*, username: str, name: str, role: Role, password: str, email: str = "", by: User) -> User:
    require_role(by, Role.ADMINISTRATOR)
    return _create(User(username=username, name=name, email=email, role=role), password, by=by)


def _create(person: User, password: str, *, by: User | None) -> User:
    require_text(username=person.username, name=person.name)
    try:
        UnicodeUsernameValidator()(person.username)
    except ValidationError:
        raise Invalid(username="Use letters, digits and @ . + - _ only.") from None
    if User.objects.filter(username__iexact=person.username).exists():
        raise Invalid(username=f"Somebody already signs in as {person.username}.")
    _set_password(person, password)
    person.save()
    trail.enter("person.created", f"Added {person} as {person.role}", by=by, about=[person], after=_details(person))
    return person


@action
def update_person(person: User, *, name: str, email: str, role: Role, is_active: bool, by: User) -> None:
    require_role(by, Role.ADMINISTRATOR)
    require_text(name=name)
    person.refresh_from_db(from_queryset=User.objects.select_for_update(no_key=True))
    if person == by and (role != person.role or not is_active):
        raise Forbidden("own_role", "Nobody changes their own role or closes their own account. Ask a colleague.")
    before = _details(person)
    person.name, person.email, person.role, person.is_active = name, email, role, is_active
    if (after := _details(person)) != before:
        person.save(update_fields=["name", "email", "role", "is_active"])
        trail.enter("person.changed", f"Changed {person}'s account", by=by, about=[person], before=before, after=after)


@action
def set_password(person: User, password: str, *, by: User) -> None:
    if person != by:
        require_role(by, Role.ADMINISTRATOR)
    _set_password(person, password)
    person.save(update_fields=["password"])
    trail.enter("person.password_set", f"Set a new password for {person}", by=by, about=[person])


@action
def issue_token(name: str, *, lasts: timedelta | None = None, by: User) -> tuple[Token, str]:
    """A token is issued only to its own user, so nobody can act through another's. The secret is shown once."""
    require_text(name=name)
    token, secret = Token.objects.create(by, lasts, name=name)
    trail.enter("token.issued", f'Issued the API token "{name}"', by=by, about=[by], after={"expires": token.expiry})
    return token, secret


@action
def revoke_token(token: Token, *, by: User) -> None:
    owner = token.user
    if owner != by:
        require_role(by, Role.ADMINISTRATOR)
    token.delete()
    trail.enter("token.revoked", f'Revoked {owner}\'s API token "{token.name}"', by=by, about=[owner])


def _set_password(person: User, password: str) -> None:
    try:
        validate_password(password, person)
    except ValidationError as error:
        raise Invalid(password=" ".join(error.messages)) from None
    person.set_password(password)


def _details(person: User) -> dict[str, object]:
    return {field: getattr(person, field) for field in ("username", "name", "email", "role", "is_active")}
