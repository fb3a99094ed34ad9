"""Checks by role. Those by report are in `assessor.markets.access`."""

from typing import TypeVar

from django.http import HttpRequest
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from assessor.people.models import Role, User
from assessor.refusals import Forbidden

EDITORIAL = (Role.ASSESSOR, Role.SUPERVISOR)
OVERSIGHT = (Role.COMPLIANCE, Role.AUDITOR)
DESK = (*EDITORIAL, *OVERSIGHT)
STAFF = (*DESK, Role.ADMINISTRATOR)

View = TypeVar("View")


def require_role(user: User, *roles: Role) -> None:
    if not (user.has_access and user.role in roles):
        named = " or ".join(Role(each).label.lower() for each in roles)
        raise Forbidden("wrong_role", f"This is for the {named} role, and yours is {user.role_in_words}.")


def auditors_may_post(view: View) -> View:
    """Marks a page or an API class whose POST changes nothing of the desk's, such as one's own password."""
    view.auditors_may_post = True  # type: ignore[attr-defined]
    return view


def require_reading_only(user: User, method: str | None, view: object) -> None:
    """Asked before every page and API route, so that no route can forget it."""
    if user.role == Role.AUDITOR and method not in SAFE_METHODS and not getattr(view, "auditors_may_post", False):
        raise Forbidden("read_only", "An auditor reads the desk's records and changes nothing.")


class SignedIn(HttpRequest):
    """A request that has got past the sign-in middleware."""

    user: User


def actor(request: Request) -> User:
    """The person behind an API call."""
    assert isinstance(request.user, User)
    return request.user
