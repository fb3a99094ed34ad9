"""Time-based codes from an authenticator app (RFC 6238), and recovery codes for when the app is lost."""

import hashlib
import secrets

import pyotp
from django.utils.crypto import constant_time_compare

from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.people import lockout
from assessor.people.access import require_role
from assessor.people.changes import holding, kinds, telling
from assessor.people.models import AccessDecision, AccessKind, AccessProposal, Policy, Role, SecondFactor, User
from assessor.refusals import Conflict, Forbidden, Invalid

RECOVERY_CODES = 10
STEP_SECONDS = 30


def new_secret() -> str:
    return pyotp.random_base32()


def address(person: User, secret: str) -> str:
    """What the QR code holds."""
    return pyotp.TOTP(secret).provisioning_uri(person.username, issuer_name="Spotdesk")


def is_required(person: User, policy: Policy) -> bool:
    return person.role in policy.second_factor_roles


def enrol(*, secret: str, code: str, password: str, by: User) -> list[str]:
    """Starts a second factor, and returns its recovery codes."""
    lockout.confirm_password(by, password)
    return _enrol(by, secret, code)


def renew_recovery_codes(*, password: str, by: User) -> list[str]:
    lockout.confirm_password(by, password)
    return _renew(by)


def give_up(*, password: str, by: User) -> None:
    """Where the role requires one, its owner is led straight to setting up the next. That is how phones are changed."""
    lockout.confirm_password(by, password)
    _remove(by, by=by)


def remove(person: User, *, by: User) -> AccessProposal | None:
    """For somebody who has lost both the app and the recovery codes. Returns the proposal, if it waits for one."""
    require_role(by, Role.ADMINISTRATOR)
    if person == by:
        raise Forbidden("own_second_factor", "Remove your own second factor from your account, with your password.")
    return _remove(person, by=by)


@action
def spend(person: User, code: str) -> bool:
    """Takes a code from the app or a recovery code. Neither works twice."""
    factor = _held(person)
    if (step := _step_of(factor.secret, code)) > factor.last_step:
        factor.last_step = step
    elif _digest(code) in factor.recovery_digests:
        factor.recovery_digests.remove(_digest(code))
        trail.enter("person.recovery_code_used", f"{person} used a recovery code", by=person, about=[person])
    else:
        return False
    factor.save()
    return True


@action
def _enrol(person: User, secret: str, code: str) -> list[str]:
    if not (step := _step_of(secret, code)):
        raise Invalid(code="That is not the code for this key. Check the phone's clock, and try the next one.")
    codes = _recovery_codes()
    values = {"secret": secret, "last_step": step, "recovery_digests": [_digest(each) for each in codes]}
    if not SecondFactor.objects.get_or_create(user=person, defaults=values)[1]:
        raise Conflict("already_enrolled", "You have a second factor already. Remove it before setting up another.")
    trail.enter("person.second_factor_added", f"{person} set up a second factor", by=person, about=[person])
    return codes


@action
def _renew(person: User) -> list[str]:
    factor, codes = _held(person), _recovery_codes()
    factor.recovery_digests = [_digest(each) for each in codes]
    factor.save()
    trail.enter("person.recovery_codes_renewed", f"{person} made new recovery codes", by=person, about=[person])
    return codes


@action
def _remove(person: User, *, by: User) -> AccessProposal | None:
    if person != by and holding.applies_to(person.role):
        _held(person)
        return holding.hold(AccessKind.SECOND_FACTOR, person, by=by)
    apply_removal(person, by=by)
    return None


def apply_removal(person: User, *, by: User, agreed: AccessDecision | None = None) -> None:
    """For an action that has checked who asks."""
    _held(person).delete()
    telling.enter(kinds.FACTOR_REMOVED, f"Removed {person}'s second factor", person=person, by=by, agreed=agreed)


def _held(person: User) -> SecondFactor:
    factor = SecondFactor.objects.select_for_update().filter(user=person).first()
    if factor is None:
        raise Conflict("no_second_factor", f"{person} has no second factor.")
    return factor


def _step_of(secret: str, code: str) -> int:
    """The time step that the code belongs to, or 0. A phone's clock may be one step out."""
    now, app = int(clock.now().timestamp()) // STEP_SECONDS, pyotp.TOTP(secret)
    steps = (step for step in (now + 1, now, now - 1) if constant_time_compare(app.generate_otp(step), _bare(code)))
    return next(steps, 0)


def _recovery_codes() -> list[str]:
    """Eighty random bits each, so a fast hash keeps them well enough."""
    return ["-".join(secrets.token_hex(2) for _ in range(5)) for _ in range(RECOVERY_CODES)]


def _digest(code: str) -> str:
    return hashlib.sha256(_bare(code).encode()).hexdigest()


def _bare(code: str) -> str:
    return "".join(code.lower().replace("-", " ").split())
