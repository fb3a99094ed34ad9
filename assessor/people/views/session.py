"""What the lock screen's script talks to. These answer while the session is locked, so they check it themselves."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.middleware.csrf import get_token
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from assessor.people import idle, lockout
from assessor.people.models import Policy, User
from assessor.refusals import Invalid, Refusal


@login_not_required
@never_cache
@require_http_methods(["GET", "POST"])
def session(request: HttpRequest) -> JsonResponse:
    """A GET asks how long is left. A POST reports a key or a click, which cannot undo a lock."""
    if not isinstance(request.user, User):
        return _signed_out()
    left = idle.seconds_left(request, Policy.current())
    return _awake(request) if left and request.method == "POST" else _state(request, left)


@login_not_required
@require_POST
def unlock(request: HttpRequest) -> JsonResponse:
    if not isinstance(request.user, User):
        return _signed_out()
    try:
        lockout.confirm_password(request.user, request.POST.get("password", ""))
    except Refusal as refusal:
        problem = refusal.problems["password"] if isinstance(refusal, Invalid) else refusal.message
        return JsonResponse({"problem": problem}, status=refusal.status)
    return _awake(request)


def _awake(request: HttpRequest) -> JsonResponse:
    response = _state(request, Policy.current().idle_minutes * 60)
    idle.note_activity(request, response)
    return response


def _state(request: HttpRequest, left: int) -> JsonResponse:
    """Signing in again in another tab changes the CSRF token, and the waiting page's forms need the new one."""
    return JsonResponse({"person": request.user.pk, "left": left, "csrf": get_token(request)})


def _signed_out() -> JsonResponse:
    return JsonResponse({"person": None, "left": 0}, status=401)
