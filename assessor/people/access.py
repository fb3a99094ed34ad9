"""Checks by role. Those by report are in `assessor.markets.access`."""

from django.http import HttpRequest
from rest_framework.request import Request

from assessor.people.models import Role, User
from assessor.refusals import Forbidden

EDITORIAL = (Role.ASSESSOR, Role.SUPERVISOR)
DESK = (*EDITORIAL, Role.COMPLIANCE)
STAFF = (*DESK, Role.ADMINISTRATOR)


def require_role(user: User, *roles: Role) -> None:
    if not (user.is_active and user.role in roles):
        raise Forbidden("wrong_role", f"This is for the {' or '.join(roles)} role, and yours is {user.role}.")


class SignedIn(HttpRequest):
    """A request that has got past the sign-in middleware."""

    user: User


def actor(request: Request) -> User:
    """The person behind an API call."""
    assert isinstance(request.user, User)
    return request.user
