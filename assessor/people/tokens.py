"""How the API knows its caller."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.contrib.knox_auth_token import KnoxTokenScheme
from knox.auth import TokenAuthentication as KnoxAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from assessor import clock
from assessor.people.access import require_reading_only
from assessor.people.models import Token, User


class TokenAuthentication(KnoxAuthentication):  # type: ignore[misc]
    """The checks are here because a route may replace the permission classes, and none replaces this."""

    def authenticate(self, request: Request) -> Any:
        try:
            found = super().authenticate(request)
        except UnicodeDecodeError:
            raise AuthenticationFailed("Invalid token.") from None
        if found:
            if not found[0].has_access:
                raise AuthenticationFailed("Your access to this desk has ended.", "access_ended")
            require_reading_only(found[0], request.method, (request.parser_context or {}).get("view"))
        return found


class TokenScheme(KnoxTokenScheme):  # type: ignore[no-untyped-call]
    target_class = "assessor.people.tokens.TokenAuthentication"


def tokens_of(person: User) -> QuerySet[Token]:
    live: QuerySet[Token] = Token.objects.filter(user=person).exclude(expiry__lte=clock.now()).order_by("-created")
    return live
