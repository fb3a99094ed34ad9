"""The pages that somebody sees before they are in."""

from typing import cast

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from assessor import clock
from assessor.people import actions, first_start, forms, passwords, signing_in
from assessor.people.access import SignedIn
from assessor.people.models import Role, User
from assessor.refusals import Conflict, Forbidden
from assessor.web.forms import posted, refusals_on
from assessor.web.pages import go_back

SECONDS_FOR_THE_CODE = 300

_HALF_WAY = "awaiting_code"
_WORK: dict[str, str] = {
    Role.ASSESSOR: "desk",
    Role.SUPERVISOR: "sign-off",
    Role.COMPLIANCE: "compliance",
    Role.AUDITOR: "compliance",
    Role.ADMINISTRATOR: "people",
    Role.SUBSCRIBER: "portal",
}


def home(request: SignedIn) -> HttpResponse:
    return redirect(_WORK[request.user.role])


@login_not_required
@never_cache
def sign_in(request: HttpRequest) -> HttpResponse:
    form = forms.SignInForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            person = signing_in.identify(**form.cleaned_data)
            if not person.has_second_factor:
                signing_in.sign_in(request, person)
                return go_back(request, reverse("home"))
            request.session[_HALF_WAY] = [person.pk, person.get_session_auth_hash(), clock.now().timestamp()]
            return redirect(f"{reverse('sign-in-code')}?{urlencode({'next': request.GET.get('next', '')})}")
    lead = "" if User.objects.exists() else "This desk has nobody yet. Open the link that was printed when it started."
    return render(request, "people/sign_in.html", {"form": form, "title": "Sign in", "lead": lead})


@login_not_required
@never_cache
def code(request: HttpRequest) -> HttpResponse:
    pk, password_hash, since = request.session.get(_HALF_WAY, (None, "", 0))
    person = User.objects.filter(pk=pk).first()
    in_time = clock.now().timestamp() - since <= SECONDS_FOR_THE_CODE
    if not (person and in_time and person.has_access and person.get_session_auth_hash() == password_hash):
        messages.warning(request, "Give your password first, and the code within five minutes of it.")
        return redirect("sign-in")
    form = forms.CodeForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            signing_in.confirm_code(person, form.cleaned_data["code"])
            del request.session[_HALF_WAY]
            signing_in.sign_in(request, person)
            return go_back(request, reverse("home"))
    lead = "Type the six digits from your authenticator app, or one of your recovery codes."
    return _page(request, form=form, title="Second factor", lead=lead, button="Sign in")


@login_not_required
@require_POST
def sign_out(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated:
        signing_in.sign_out(cast(SignedIn, request))
    return redirect("sign-in")


@login_not_required
def forgotten(request: HttpRequest) -> HttpResponse:
    form = forms.ForgottenForm(posted(request))
    if form.is_valid():
        passwords.send_reset_links(form.cleaned_data["who"])
        messages.success(
            request, "If that account has an e-mail address, a link is on its way. If none comes, ask an administrator."
        )
        return redirect("sign-in")
    lead = "You will get a link by e-mail for choosing a new one."
    return _page(request, form=form, title="Forgotten password", lead=lead, button="Send the link")


@login_not_required
@never_cache
def reset(request: HttpRequest, pk: int, token: str) -> HttpResponse:
    person = User.objects.filter(pk=pk).first()
    if not (person and passwords.may_reset(person, token)):
        messages.error(request, "That link has been used or has expired. Ask for a new one.")
        return redirect("forgotten-password")
    form = forms.NewPasswordForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            passwords.reset_password(person, form.cleaned_data["password"], token=token)
            messages.success(request, "Your password is changed. Sign in with it.")
            return redirect("sign-in")
    return _page(request, form=form, title="Choose a password", lead=f"For {person.username}.", button="Save")


@login_not_required
@never_cache
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if User.objects.exists():
        raise Conflict("already_set_up", "This desk already has its administrator. Sign in instead.")
    if not first_start.is_genuine(token):
        raise Forbidden("bad_link", "This link is incomplete or has expired. `spotdesk setup_link` prints a new one.")
    form = forms.FirstAdministratorForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            signing_in.sign_in(request, actions.create_first_administrator(**form.cleaned_data))
            return redirect("home")
    lead = "Create the first administrator, who adds everybody else and signs no prices."
    return render(
        request,
        "people/door.html",
        {"form": form, "title": "Welcome", "lead": lead, "button": "Create the administrator"},
    )


def _page(request: HttpRequest, **context: object) -> HttpResponse:
    return render(request, "people/door.html", {"back": reverse("sign-in"), **context})
