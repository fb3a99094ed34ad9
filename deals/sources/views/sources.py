from django.contrib import messages
from django.core.paginator import Page
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from assessor.people.access import EDITORIAL, SignedIn, require_role
from assessor.web.forms import posted, refusals_on
from assessor.web.pages import go_back, page_of
from deals.sources import actions, forms, queries
from deals.sources.models import Source, Vetting
from deals.sources.views.parties import form_page, page_of_party, sent, took_alias


def sources(request: SignedIn) -> HttpResponse:
    filters = forms.SourceFilters(request.GET)
    filters.is_valid()
    page: Page[Source] = page_of(request, queries.sources(request.user, **filters.cleaned_data))
    return render(request, "sources/sources.html", {"filters": filters, "page": page})


def register(request: SignedIn) -> HttpResponse:
    require_role(request.user, *EDITORIAL)
    form = forms.SourceForm(posted(request), initial={"name": request.GET.get("name")})
    if form.is_valid():
        with refusals_on(form):
            added = actions.register_source(**form.cleaned_data, by=request.user)
            messages.success(request, f"{added} is registered. Its inputs count once a supervisor has approved it.")
            return go_back(request, reverse("source", args=[added.pk]))
    title, back = "Register a source", reverse("sources")
    return form_page(request, "sources/form.html", form=form, title=title, button="Register the source", back=back)


def source(request: SignedIn, pk: int) -> HttpResponse:
    found = get_object_or_404(queries.sources(request.user), pk=pk)
    alias, vetting = forms.AliasForm(sent(request, "alias")), forms.VettingForm(sent(request, "vet"))
    if took_alias(request, found, alias):
        return page_of_party(found)
    if vetting.is_valid():
        with refusals_on(vetting):
            verdict = Vetting(vetting.cleaned_data["vetting"])
            actions.vet_source(found, verdict, reason=vetting.cleaned_data["reason"], by=request.user)
            messages.success(request, f"{found} is {verdict}. Assessments that are not yet released follow this.")
            return page_of_party(found)
    return render(request, "sources/source.html", {"party": found, "alias_form": alias, "vetting_form": vetting})


def change(request: SignedIn, pk: int) -> HttpResponse:
    require_role(request.user, *EDITORIAL)
    found = get_object_or_404(queries.sources(request.user), pk=pk)
    form = forms.SourceForm(
        posted(request), initial={name: getattr(found, name) for name in forms.SourceForm.base_fields}
    )
    title, back = f"Change {found}", reverse("source", args=[pk])
    if form.is_valid():
        with refusals_on(form):
            actions.update_source(found, **form.cleaned_data, by=request.user)
            messages.success(request, f"{found} is saved.")
            return page_of_party(found)
    return form_page(request, "sources/form.html", form=form, title=title, button="Save", back=back)
