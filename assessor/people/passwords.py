"""Choosing a password, its expiry, and replacing a forgotten one."""

import logging
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.contrib.auth.password_validation import MinimumLengthValidator, validate_password
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.core.mail import send_mail
from django.db.models import Q
from django.urls import reverse

from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.people import lockout
from assessor.people.access import require_role
from assessor.people.changes import holding, kinds, telling
from assessor.people.models import AccessDecision, AccessKind, AccessProposal, Policy, Role, User
from assessor.refusals import Conflict, Forbidden, Invalid

BETWEEN_RESET_MAILS = timedelta(minutes=5)
FEWEST_DIFFERENT_CHARACTERS = 5
_PASSWORD = ("password", "password_set_at", "password_is_temporary")

log = logging.getLogger(__name__)


def give_password(person: User, password: str, *, temporary: bool = False) -> None:
    """Checks its strength. The caller saves."""
    _require_strong(person, password)
    person.set_password(password)
    person.password_set_at, person.password_is_temporary = clock.now(), temporary


def _require_strong(person: User, password: str) -> None:
    try:
        MinimumLengthValidator(Policy.current().password_length).validate(password)
        validate_password(password, person)
    except ValidationError as error:
        raise Invalid(password=" ".join(error.messages)) from None
    if len(set(password)) < FEWEST_DIFFERENT_CHARACTERS:
        raise Invalid(password="This password repeats too few characters.")


def must_be_changed(person: User, policy: Policy) -> bool:
    expired = policy.password_days and clock.now() >= person.password_set_at + timedelta(days=policy.password_days)
    return person.password_is_temporary or bool(expired)


@action
def set_password(person: User, password: str, *, temporary: bool = True, by: User) -> AccessProposal | None:
    """For somebody else. It ends their sessions and any lock-out. Returns the proposal, if it waits for one."""
    require_role(by, Role.ADMINISTRATOR)
    if person == by:
        raise Forbidden("own_password", "Change your own password from your account, with the present one.")
    hashed = _hashed_for(person, password)
    if holding.applies_to(person.role):
        return holding.hold(AccessKind.PASSWORD, person, after={"temporary": temporary}, password_hash=hashed, by=by)
    apply_password(person, hashed, temporary=temporary, by=by)
    return None


@action
def set_as_operator(person: User, password: str) -> None:
    hashed = _hashed_for(person, password)
    if holding.applies_to(person.role):
        raise Forbidden("needs_second_person", "On this desk an administrator proposes that, for a second person.")
    apply_password(person, hashed, temporary=False, by=None)


def _hashed_for(person: User, password: str) -> str:
    """It holds the person's row, so that their role cannot change meanwhile."""
    lockout.hold(person.username)
    person.refresh_from_db(from_queryset=User.objects.select_for_update(no_key=True))
    _require_strong(person, password)
    return make_password(password)


def apply_password(
    person: User, hashed: str, *, temporary: bool, by: User | None, agreed: AccessDecision | None = None
) -> None:
    """For an action that has checked who asks."""
    lockout.forgive(person.username)
    person.password, person.password_set_at, person.password_is_temporary = hashed, clock.now(), temporary
    person.save(update_fields=_PASSWORD)
    telling.enter(kinds.PASSWORD_SET, f"Set a new password for {person}", person=person, by=by, agreed=agreed)


def change_password(*, current: str, password: str, by: User) -> None:
    lockout.confirm_password(by, current, field="current")
    if password == current:
        raise Invalid(password="That is your present password. Choose another.")
    _change_own(by, password)


@action
def _change_own(person: User, password: str) -> None:
    _replace(person, password)
    trail.enter("person.password_changed", f"{person} changed their password", by=person, about=[person])


def reset_path(person: User) -> str:
    """Works once: the token covers the present password and the last sign-in."""
    return reverse("reset-password", args=[person.pk, default_token_generator.make_token(person)])


def may_reset(person: User, token: str) -> bool:
    return person.has_access and default_token_generator.check_token(person, token)


def send_reset_links(name_or_email: str) -> None:
    """Tells the caller nothing. The mail bypasses the outbox, which would keep a copy of the link."""
    named = User.objects.filter(Q(username__iexact=name_or_email) | Q(email__iexact=name_or_email))
    for person in named.exclude(email=""):
        if person.has_access and _note_reset_asked(person):
            body = (
                f"Somebody asked for a new password for the Spotdesk account {person.username}.\n\n"
                f"Choose it here within {settings.PASSWORD_RESET_TIMEOUT // 60} minutes:\n"
                f"{settings.SITE_URL.rstrip('/')}{reset_path(person)}\n\n"
                "If that was not you, do nothing, and your password stays as it is.\n"
            )
            try:
                send_mail("Choose a new Spotdesk password", body, None, [person.email])
            except OSError as error:
                log.error("A password reset could not be mailed: %s", type(error).__name__)


@action
def _note_reset_asked(person: User) -> bool:
    rested = User.objects.filter(pk=person.pk).exclude(reset_sent_at__gt=clock.now() - BETWEEN_RESET_MAILS)
    if not rested.update(reset_sent_at=clock.now()):
        return False
    telling.enter("person.reset_asked", f"A new password was asked for {person}", person=person, by=None)
    return True


@action
def reset_password(person: User, password: str, *, token: str) -> None:
    """The second factor stays, so a mailbox alone opens no account that has one."""
    lockout.forgive(person.username)
    person.refresh_from_db(from_queryset=User.objects.select_for_update(no_key=True))
    if not may_reset(person, token):
        raise Conflict("link_spent", "This link has been used or has expired. Ask for a new one.")
    _replace(person, password)
    telling.enter(kinds.LINK_USED, f"{person} chose a new password through a link", person=person, by=person)


def _replace(person: User, password: str) -> None:
    give_password(person, password)
    person.save(update_fields=_PASSWORD)
