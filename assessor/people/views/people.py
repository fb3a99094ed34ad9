"""The administrator's pages, which compliance and auditors read."""

from django.contrib import messages
from django.core.paginator import Page
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from assessor.people import actions, forms, lockout, passwords, queries, second_factor
from assessor.people.access import SignedIn, require_role
from assessor.people.changes import holding
from assessor.people.models import AccessProposal, Policy, Role, User
from assessor.people.policy import rules_of, set_policy
from assessor.people.tokens import tokens_of
from assessor.web.forms import posted, refusals_flashed, refusals_on
from assessor.web.pages import page_of


def people(request: SignedIn) -> HttpResponse:
    filters = forms.PeopleFilters(request.GET)
    filters.is_valid()
    wanted = filters.cleaned_data
    page: Page[User] = page_of(
        request, queries.people(request.user, words=wanted.get("q", ""), role=wanted.get("role", ""))
    )
    context = {
        "filters": filters,
        "page": page,
        "locked_out": lockout.among(page),
        "is_new_desk": not User.objects.filter(role=Role.SUPERVISOR).exists()
        or not User.objects.filter(role=Role.ASSESSOR).exists(),
        "policy": Policy.current(),
        "waiting": holding.waiting().count(),
    }
    return render(request, "people/people.html", context)


def add(request: SignedIn) -> HttpResponse:
    require_role(request.user, Role.ADMINISTRATOR)
    form = forms.NewPersonForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            added = actions.create_person(**form.cleaned_data, by=request.user)
            advice = " They see no market until you grant them a report." if added.is_editorial else ""
            say(request, added.access_proposals.first(), f"{added} can sign in as {added.username}.{advice}")
            return redirect("person", added.pk)
    context = {"form": form, "title": "Add a person", "button": "Add the person", "back": reverse("people")}
    return render(request, "web/form_page.html", context)


def person(request: SignedIn, pk: int) -> HttpResponse:
    found = get_object_or_404(queries.people(request.user), pk=pk)
    context = {
        "person": found,
        "tokens": tokens_of(found),
        "locked_until": lockout.locked_until(found.username),
        "waiting": holding.waiting().filter(person=found).count(),
    }
    return render(request, "people/person.html", context)


def change(request: SignedIn, pk: int) -> HttpResponse:
    found = _managed(request, pk)
    form = forms.PersonForm(posted(request), initial=model_to_dict(found, list(forms.PersonForm.base_fields)))
    if form.is_valid():
        with refusals_on(form):
            proposal = actions.update_person(found, **form.cleaned_data, by=request.user)
            say(request, proposal, f"{found}'s account is saved.")
            return redirect("person", pk)
    context = {
        "form": form,
        "title": f"Change {found}'s account",
        "button": "Save",
        "back": reverse("person", args=[pk]),
    }
    return render(request, "web/form_page.html", context)


def set_password(request: SignedIn, pk: int) -> HttpResponse:
    found = _managed(request, pk)
    if found == request.user:
        return redirect("change-password")
    form = forms.SetPasswordForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            proposal = passwords.set_password(found, **form.cleaned_data, by=request.user)
            say(request, proposal, f"{found} has a new password.")
            return redirect("person", pk)
    lead = "It ends their sessions and any lock-out. Their API tokens go on working."
    context = {"form": form, "title": f"Set a password for {found}", "lead": lead, "button": "Set the password"}
    return render(request, "web/form_page.html", {**context, "back": reverse("person", args=[pk])})


@require_POST
def lift_lockout(request: SignedIn, pk: int) -> HttpResponse:
    found = _managed(request, pk)
    with refusals_flashed(request):
        lockout.lift(found, by=request.user)
        messages.success(request, f"{found} can sign in again.")
    return redirect("person", pk)


@require_POST
def remove_second_factor(request: SignedIn, pk: int) -> HttpResponse:
    found = _managed(request, pk)
    with refusals_flashed(request):
        say(request, second_factor.remove(found, by=request.user), f"{found}'s second factor is removed.")
    return redirect("person", pk)


@require_POST
def revoke_token(request: SignedIn, pk: int, handle: str) -> HttpResponse:
    token = get_object_or_404(tokens_of(_managed(request, pk)), digest__startswith=handle)
    actions.revoke_token(token, by=request.user)
    messages.success(request, f'The token "{token.name}" no longer works.')
    return redirect("person", pk)


def policy(request: SignedIn) -> HttpResponse:
    require_role(request.user, *((Role.ADMINISTRATOR,) if request.method == "POST" else queries.READERS))
    form = forms.PolicyForm(posted(request), initial=rules_of(Policy.current()))
    if form.is_valid():
        with refusals_on(form):
            proposal = set_policy(**form.cleaned_data, by=request.user).proposal
            say(request, proposal, "The rules of access are saved, and hold from now.")
            return redirect("access-policy")
    for field in form.fields.values():
        field.disabled = request.user.oversees
    return render(request, "people/policy.html", {"form": form})


def say(request: SignedIn, proposal: AccessProposal | None, done: str) -> None:
    """Says that a change is made, or that it waits."""
    if proposal:
        messages.warning(request, proposal.notice)
    else:
        messages.success(request, done)


def _managed(request: SignedIn, pk: int) -> User:
    require_role(request.user, Role.ADMINISTRATOR)
    return get_object_or_404(User, pk=pk)
