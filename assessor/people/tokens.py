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
        view = (request.parser_context or {}).get("view")
        is_feed = getattr(view, "is_feed", False)
        key = request.query_params.get("key", "") if is_feed else ""
        try:
            found = self.authenticate_credentials(key.encode()) if key else super().authenticate(request)
        except UnicodeError:
            raise AuthenticationFailed("Invalid token.") from None
        if found:
            person, token = found
            if not person.has_access:
                raise AuthenticationFailed("Your access to this desk has ended.", "access_ended")
            if token.feeds_only and not is_feed:
                raise AuthenticationFailed("A feed key opens only the CSV and Atom feeds.", "feeds_only")
            if key and not token.feeds_only:
                raise AuthenticationFailed("Only a feed key goes in an address. Revoke this token.", "not_a_feed_key")
            require_reading_only(person, request.method, view)
        return found


class TokenScheme(KnoxTokenScheme):  # type: ignore[no-untyped-call]
    target_class = "assessor.people.tokens.TokenAuthentication"


def tokens_of(person: User) -> QuerySet[Token]:
    live: QuerySet[Token] = Token.objects.filter(user=person).exclude(expiry__lte=clock.now()).order_by("-created")
    return live
