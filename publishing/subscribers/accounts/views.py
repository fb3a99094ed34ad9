from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_POST

from assessor.markets.models import Report
from assessor.people.access import SignedIn, require_role
from assessor.people.models import Role
from assessor.web.forms import posted, refusals_on, step_data
from assessor.web.pages import page_of
from publishing.subscribers.accounts import actions, forms, queries
from publishing.subscribers.accounts.agency import LOGO_BYTES, set_agency
from publishing.subscribers.models import Agency


def organisations(request: SignedIn) -> HttpResponse:
    found = queries.organisations(request.user).filter(name__icontains=request.GET.get("q", ""))
    form = forms.NewOrganisationForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            return redirect("organisation", actions.add_organisation(**form.cleaned_data, by=request.user).pk)
    return render(request, "subscribers/organisations.html", {"page": page_of(request, found), "form": form})


def organisation(request: SignedIn, pk: int) -> HttpResponse:
    found, by = get_object_or_404(queries.organisations(request.user), pk=pk), request.user
    details = forms.OrganisationForm(step_data(request, "change"), initial=vars(found))
    entitling = forms.EntitlementForm(step_data(request, "entitle"))
    joining = forms.JoiningForm(step_data(request, "join"))
    if form := next((each for each in (details, entitling, joining) if each.is_valid()), None):
        with refusals_on(form):
            if form is details:
                actions.change_organisation(found, **form.cleaned_data, by=by)
            elif form is entitling:
                actions.entitle(found, **form.cleaned_data, by=by)
            else:
                actions.join(form.cleaned_data["person"], found, by=by)
            messages.success(request, "Saved. It holds from now.")
            return redirect("organisation", pk)
    context = {
        "organisation": found,
        "entitlements": found.entitlements.select_related("report").order_by("report__name"),
        "details": details,
        "entitling": entitling,
        "joining": joining,
    }
    return render(request, "subscribers/organisation.html", context)


def add_member(request: SignedIn, pk: int) -> HttpResponse:
    require_role(request.user, Role.ADMINISTRATOR)
    found, form = get_object_or_404(queries.organisations(request.user), pk=pk), forms.MemberForm(posted(request))
    back = reverse("organisation", args=[pk])
    if form.is_valid():
        with refusals_on(form):
            added = actions.add_member(found, **form.cleaned_data, by=request.user)
            messages.success(request, f"{added} can sign in as {added.username}.")
            return redirect(back)
    page = {"title": f"Add a person to {found}", "button": "Add the person", "back": back}
    return render(request, "web/form_page.html", {"form": form, **page})


@require_POST
def remove_member(request: SignedIn, pk: int, person: int) -> HttpResponse:
    found = get_object_or_404(queries.organisations(request.user), pk=pk)
    actions.join(get_object_or_404(found.people, pk=person), None, by=request.user)
    return redirect("organisation", pk)


@require_POST
def end_entitlement(request: SignedIn, pk: int, code: str) -> HttpResponse:
    found = get_object_or_404(queries.organisations(request.user), pk=pk)
    actions.end_entitlement(found, get_object_or_404(Report, code=code), by=request.user)
    return redirect("organisation", pk)


def agency(request: SignedIn) -> HttpResponse:
    require_role(request.user, Role.ADMINISTRATOR)
    present = Agency.current()
    initial = {"name": present.name, "small_print": present.small_print}
    form = forms.AgencyForm(posted(request), request.FILES or None, initial=initial)
    if form.is_valid():
        with refusals_on(form):
            data = form.cleaned_data
            logo = b"" if data["no_logo"] else data["logo"] and data["logo"].read(LOGO_BYTES + 1)
            set_agency(name=data["name"], small_print=data["small_print"], logo=logo, by=request.user)
            messages.success(request, "Saved. Reports carry it from the next issue.")
            return redirect("agency")
    return render(request, "subscribers/agency.html", {"form": form})


@login_not_required
@require_GET
def logo(request: HttpRequest) -> HttpResponse:
    if not (picture := Agency.current().logo):
        raise Http404
    return HttpResponse(picture, content_type="image/png")
