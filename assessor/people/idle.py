"""The idle lock's clock.

The last sign of life is a cookie signed for the session. Kept in the session itself, each keystroke's report could
overwrite what the form that it submits has just stored there.
"""

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from assessor import clock
from assessor.people.models import Policy

COOKIE = "active_at"
_STARTED = "signed_in_at"


def start(request: HttpRequest) -> None:
    request.session[_STARTED] = _now()


def seconds_left(request: HttpRequest, policy: Policy) -> int:
    """Without the cookie, the clock runs from the sign-in."""
    started: int = request.session.get(_STARTED, _now())
    active = int(request.get_signed_cookie(COOKIE, default=None, salt=_salt(request)) or 0)
    return max(0, max(started, active) + policy.idle_minutes * 60 - _now())


def note_activity(request: HttpRequest, response: HttpResponse) -> None:
    response.set_signed_cookie(
        COOKIE, str(_now()), _salt(request), httponly=True, samesite="Lax", secure=settings.SESSION_COOKIE_SECURE
    )


def is_by_hand(request: HttpRequest) -> bool:
    """Opening a page or sending a form. What a script fetches never counts; the page reports keys and clicks."""
    return "HX-Request" not in request.headers and request.headers.get("Sec-Fetch-Mode", "navigate") == "navigate"


def _salt(request: HttpRequest) -> str:
    return request.session.session_key or ""


def _now() -> int:
    return int(clock.now().timestamp())
