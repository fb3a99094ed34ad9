from django.contrib.auth.views import LoginView, LogoutView
from django.http import HttpResponse
from django.shortcuts import redirect

from assessor.people.access import SignedIn
from assessor.people.models import Role

_WORK: dict[str, str] = {
    Role.ASSESSOR: "desk",
    Role.SUPERVISOR: "sign-off",
    Role.COMPLIANCE: "compliance",
    Role.ADMINISTRATOR: "people",
    Role.SUBSCRIBER: "prices",
}

sign_in = LoginView.as_view(template_name="people/sign_in.html", extra_context={"title": "Sign in"})
sign_out = LogoutView.as_view()


def home(request: SignedIn) -> HttpResponse:
    return redirect(_WORK[request.user.role])
