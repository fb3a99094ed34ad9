from django.contrib import messages
from django.core.paginator import Page
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from assessor.people.access import EDITORIAL, SignedIn, require_role
from assessor.people.models import Role
from assessor.web.forms import posted, refusals_on
from assessor.web.pages import go_back, page_of
from deals.sources import actions, forms, queries
from deals.sources.models import Affiliation, Company
from deals.sources.views.parties import form_page, page_of_party, sent, took_alias


def companies(request: SignedIn) -> HttpResponse:
    filters = forms.CompanyFilters(request.GET)
    filters.is_valid()
    page: Page[Company] = page_of(request, queries.companies(request.user, **filters.cleaned_data))
    return render(request, "sources/companies.html", {"filters": filters, "page": page})


def register(request: SignedIn) -> HttpResponse:
    require_role(request.user, *EDITORIAL)
    form = forms.NameForm(posted(request), initial={"name": request.GET.get("name")})
    if form.is_valid():
        with refusals_on(form):
            added = actions.register_company(form.cleaned_data["name"], by=request.user)
            messages.success(request, f"{added} is registered.")
            return go_back(request, reverse("company", args=[added.pk]))
    context = {"title": "Register a company", "lead": "A buyer or a seller.", "button": "Register the company"}
    return render(request, "web/form_page.html", {**context, "form": form, "back": reverse("companies")})


def company(request: SignedIn, pk: int) -> HttpResponse:
    found = get_object_or_404(queries.companies(request.user), pk=pk)
    alias, link = forms.AliasForm(sent(request, "alias")), forms.AffiliationForm(sent(request, "affiliate"))
    if took_alias(request, found, alias):
        return page_of_party(found)
    if link.is_valid():
        with refusals_on(link):
            parent = actions.affiliate(found, **link.cleaned_data, by=request.user).parent
            messages.success(request, f"Deals within the group of {parent} are excluded on those dates.")
            return page_of_party(found)
    links = [*found.affiliations.select_related("parent"), *found.subsidiaries.select_related("company")]
    return form_page(request, "sources/company.html", party=found, alias_form=alias, link_form=link, links=links)


def rename(request: SignedIn, pk: int) -> HttpResponse:
    require_role(request.user, Role.SUPERVISOR)
    found = get_object_or_404(queries.companies(request.user), pk=pk)
    form = forms.NameForm(posted(request), initial={"name": found.name})
    if form.is_valid():
        with refusals_on(form):
            actions.rename(found, form.cleaned_data["name"], by=request.user)
            return page_of_party(found)
    context = {"title": f"Rename {found}", "lead": "The old name stays as an alias.", "button": "Rename"}
    return render(request, "web/form_page.html", {**context, "form": form, "back": reverse("company", args=[pk])})


def affiliation(request: SignedIn, pk: int) -> HttpResponse:
    require_role(request.user, Role.SUPERVISOR)
    link = get_object_or_404(Affiliation, pk=pk)
    end, strike = (
        forms.EndForm(sent(request, "end"), initial={"end": link.end}),
        forms.ReasonForm(sent(request, "strike")),
    )
    if end.is_valid():
        with refusals_on(end):
            actions.end_affiliation(link, **end.cleaned_data, by=request.user)
            return page_of_party(link.company)
    if strike.is_valid():
        with refusals_on(strike):
            actions.remove_affiliation(link, **strike.cleaned_data, by=request.user)
            return page_of_party(link.company)
    return render(request, "sources/affiliation.html", {"link": link, "end_form": end, "strike_form": strike})
