"""One's own password, second factor and tokens."""

from datetime import timedelta

import segno
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from assessor.people import actions, forms, passwords, second_factor
from assessor.people.access import SignedIn, auditors_may_post
from assessor.people.models import Policy
from assessor.people.tokens import tokens_of
from assessor.web.forms import posted, refusals_on
from assessor.web.pages import go_back

_OFFERED = "offered_secret"


@auditors_may_post
@never_cache
def account(request: SignedIn) -> HttpResponse:
    """A new token's secret is in this one answer and nowhere else, so there is no redirect."""
    policy, secret = Policy.current(), ""
    initial = {"days": min(90, policy.token_days)}
    form = forms.TokenForm(posted(request), initial=initial)
    if form.is_valid():
        with refusals_on(form):
            lasts = timedelta(days=form.cleaned_data.pop("days"))
            _, secret = actions.issue_token(**form.cleaned_data, lasts=lasts, by=request.user)
            form = forms.TokenForm(initial=initial)
    context = {"form": form, "secret": secret, "tokens": tokens_of(request.user), "policy": policy}
    return render(request, "people/account.html", context)


@auditors_may_post
@require_POST
def revoke_token(request: SignedIn, handle: str) -> HttpResponse:
    token = get_object_or_404(tokens_of(request.user), digest__startswith=handle)
    actions.revoke_token(token, by=request.user)
    messages.success(request, f'The token "{token.name}" no longer works.')
    return redirect("account")


@auditors_may_post
def change_password(request: SignedIn) -> HttpResponse:
    form = forms.ChangePasswordForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            passwords.change_password(**form.cleaned_data, by=request.user)
            update_session_auth_hash(request, request.user)
            messages.success(request, "Your password is changed, and your other sessions have ended.")
            return go_back(request, reverse("account"))
    context = {
        "form": form,
        "title": "Change your password",
        "button": "Change the password",
        "back": reverse("account"),
    }
    if passwords.must_be_changed(request.user, Policy.current()):
        cause = "was set by an administrator" if request.user.password_is_temporary else "has expired"
        context |= {"lead": f"Your password {cause}. Choose a new one to go on.", "back": ""}
    return render(request, "web/form_page.html", context)


@auditors_may_post
@never_cache
def set_up_second_factor(request: SignedIn) -> HttpResponse:
    if request.user.has_second_factor:
        return redirect("account")
    secret = request.session.setdefault(_OFFERED, second_factor.new_secret())
    form = forms.EnrolForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            codes = second_factor.enrol(secret=secret, **form.cleaned_data, by=request.user)
            del request.session[_OFFERED]
            return render(request, "people/recovery_codes.html", {"codes": codes})
    picture = segno.make(second_factor.address(request.user, secret), micro=False)
    context = {
        "form": form,
        "key": " ".join(secret[start : start + 4] for start in range(0, len(secret), 4)),
        "picture": picture.svg_data_uri(scale=4, light="#fff"),
        "required": second_factor.is_required(request.user, Policy.current()),
    }
    return render(request, "people/second_factor.html", context)


@auditors_may_post
@never_cache
def renew_recovery_codes(request: SignedIn) -> HttpResponse:
    form = forms.PresentPasswordForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            codes = second_factor.renew_recovery_codes(**form.cleaned_data, by=request.user)
            return render(request, "people/recovery_codes.html", {"codes": codes})
    context = {"title": "New recovery codes", "lead": "The old ones stop working.", "button": "Make new codes"}
    return render(request, "web/form_page.html", {**context, "form": form, "back": reverse("account")})


@auditors_may_post
def give_up_second_factor(request: SignedIn) -> HttpResponse:
    form = forms.PresentPasswordForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            second_factor.give_up(**form.cleaned_data, by=request.user)
            messages.success(request, "Your second factor is removed.")
            return redirect("account")
    lead = "To move it to another phone, remove it and set it up again."
    context = {"title": "Remove your second factor", "lead": lead, "button": "Remove it"}
    return render(request, "web/form_page.html", {**context, "form": form, "back": reverse("account")})
