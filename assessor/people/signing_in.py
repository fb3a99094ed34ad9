"""Who somebody is, and the trail of their coming and going."""

from django.contrib.auth import login, logout
from django.contrib.auth.hashers import make_password
from django.http import HttpRequest

from assessor.audit import trail
from assessor.audit.trail import action
from assessor.people import idle, lockout, second_factor
from assessor.people.access import SignedIn, require_role
from assessor.people.changes import kinds, telling
from assessor.people.models import Role, SecondFactor, User
from assessor.refusals import Forbidden, Invalid

BACKEND = "django.contrib.auth.backends.ModelBackend"


def identify(username: str, password: str) -> User:
    """A right password forgives no failures yet, or whoever has it could go on guessing codes for ever."""
    person = User.objects.filter(username__iexact=User.normalize_username(username)).first()

    def is_right() -> bool:
        if person is None:
            make_password(password)  # an unknown name takes as long as a known one
        return person is not None and person.check_password(password)

    right = lockout.attempt(person.username if person else username, person, is_right, what="password")
    if not (right and person):
        raise Forbidden("wrong_password", "The user name or the password is wrong.")
    if not person.has_access:
        raise Forbidden("access_ended", "Your access to this desk has ended. An administrator can renew it.")
    return person


def confirm_code(person: User, code: str) -> None:
    if not lockout.attempt(person.username, person, lambda: second_factor.spend(person, code), what="code"):
        raise Invalid(code="That code is wrong, or has been used. Try the next one that your app shows.")


@action
def sign_in(request: HttpRequest, person: User) -> None:
    lockout.forgive(person.username)
    login(request, person, BACKEND)
    idle.start(request)
    after = {"address": request.META.get("REMOTE_ADDR", ""), "second_factor": person.has_second_factor}
    trail.enter("person.signed_in", f"{person} signed in", by=person, about=[person], after=after)


@action
def sign_out(request: SignedIn) -> None:
    person = request.user
    logout(request)
    trail.enter("person.signed_out", f"{person} signed out", by=person, about=[person])


@action
def recover(person: User) -> None:
    """The operator's way back in for an administrator with no colleague to ask."""
    require_role(person, Role.ADMINISTRATOR)
    lockout.forgive(person.username)
    SecondFactor.objects.filter(user=person).delete()
    summary = f"The server's operator removed {person}'s second factor and made a link for a new password"
    telling.enter(kinds.RECOVERED, summary, person=person, by=None)
