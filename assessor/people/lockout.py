"""Every try of a password or a code is counted here, and too many wrong ones in a row lock the name out."""

import math
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta

from django.utils.crypto import salted_hmac

from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.people.access import require_role
from assessor.people.changes import telling
from assessor.people.models import Failures, Policy, Role, User
from assessor.refusals import Forbidden, Invalid

MEMORY = timedelta(days=1)  # no shorter than the longest lock-out that the policy allows


def attempt(username: str, person: User | None, check: Callable[[], bool], *, what: str) -> bool:
    """Whether `check` passes. Call it outside any action, or the refusal that follows would undo the count."""
    Failures.objects.filter(last_at__lt=clock.now() - MEMORY).delete()
    if _counted(username, person, check, what):
        return True
    if until := locked_until(username):
        minutes = math.ceil((until - clock.now()) / timedelta(minutes=1))
        raise Forbidden(
            "locked_out", f"Too many wrong tries. Wait {minutes} min, or ask an administrator to let you in."
        )
    return False


def confirm_password(person: User, password: str, *, field: str = "password") -> None:
    """Of somebody who is signed in already."""
    if not attempt(person.username, person, lambda: person.check_password(password), what="password"):
        raise Invalid(**{field: "That is not your password."})
    forgive(person.username)


def locked_until(username: str) -> datetime | None:
    locked = Failures.objects.filter(pk=_digest(username), locked_until__gt=clock.now())
    return locked.values_list("locked_until", flat=True).first()


def among(people: Iterable[User]) -> list[User]:
    """Those who are locked out."""
    locked = set(Failures.objects.filter(locked_until__gt=clock.now()).values_list("pk", flat=True))
    return [person for person in people if _digest(person.username) in locked]


def hold(username: str) -> None:
    """Signing in locks the count and then the person, so whatever changes both must keep to that order."""
    list(Failures.objects.select_for_update().filter(pk=_digest(username)))


def forgive(username: str) -> None:
    Failures.objects.filter(pk=_digest(username)).delete()


@action
def lift(person: User, *, by: User) -> None:
    require_role(by, Role.ADMINISTRATOR)
    if person == by:
        raise Forbidden("own_lockout", "Nobody lifts their own lock-out. Wait, or ask another administrator.")
    forgive(person.username)
    telling.enter("person.lockout_lifted", f"Lifted {person}'s lock-out", person=person, by=by)


@action
def _counted(username: str, person: User | None, check: Callable[[], bool], what: str) -> bool:
    """The row is held during the check, so tries sent at once are still counted one by one."""
    failures, _ = Failures.objects.select_for_update().get_or_create(name_digest=_digest(username))
    now, policy = clock.now(), Policy.current()
    if failures.locked_until and failures.locked_until > now:
        return False
    if check():
        return True
    failures.count, failures.last_at = failures.count + 1, now
    if locks := failures.count >= policy.lockout_failures:
        failures.count, failures.locked_until = 0, now + timedelta(minutes=policy.lockout_minutes)
    failures.save()
    if person:  # an unknown name stays off the trail: it is often a password typed in the wrong field
        trail.enter("person.sign_in_failed", f"A wrong {what} was given for {person}", by=None, about=[person])
        if locks:
            after = {"until": failures.locked_until}
            trail.enter("person.locked_out", f"Locked {person} out", by=None, about=[person], after=after)
    return False


def _digest(username: str) -> str:
    return salted_hmac(__name__, User.normalize_username(username).upper(), algorithm="sha256").hexdigest()
