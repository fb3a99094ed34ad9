"""What stands between a session and a page: ended access, the idle lock, things to do first, and reading only."""

from collections.abc import Callable
from typing import Any, cast

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from assessor.people import idle, passwords, second_factor, signing_in
from assessor.people.access import SignedIn, require_reading_only
from assessor.people.models import Policy, User
from assessor.refusals import Forbidden


class Gate(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> None:
        if isinstance(request.user, User) and not request.user.has_access:
            signing_in.sign_out(cast(SignedIn, request))

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *args: Any) -> HttpResponse | None:
        person = request.user
        if not isinstance(person, User) or not getattr(view, "login_required", True):
            return None
        policy = Policy.current()
        request.idle_seconds = policy.idle_minutes * 60  # type: ignore[attr-defined]
        if not idle.seconds_left(request, policy):
            return _locked(request)
        request.shows_life = idle.is_by_hand(request)  # type: ignore[attr-defined]
        first = _first_step(person, policy)
        if first and request.resolver_match and request.resolver_match.url_name != first:
            if not idle.is_by_hand(request):
                return HttpResponse(status=401)
            return redirect_to_login(request.get_full_path() if request.method == "GET" else "/", first)
        try:
            require_reading_only(person, request.method, view)
        except Forbidden as refusal:
            return render(request, "web/refused.html", {"refusal": refusal}, status=refusal.status)
        return None

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if getattr(request, "shows_life", False):
            idle.note_activity(request, response)
        return response


def _first_step(person: User, policy: Policy) -> str | None:
    if passwords.must_be_changed(person, policy):
        return "change-password"
    if second_factor.is_required(person, policy) and not person.has_second_factor:
        return "second-factor"
    return None


def _locked(request: HttpRequest) -> HttpResponse:
    """A form that was sent too late is held in the page, to be sent again after the password."""
    if not idle.is_by_hand(request):
        return HttpResponse(status=401)
    secret = ("password", "again", "current", "code", "csrfmiddlewaretoken")
    held = [(name, value) for name, values in request.POST.lists() if name not in secret for value in values]
    return render(request, "people/locked.html", {"held": held, "locked": True}, status=403)
