"""What the pages of companies and of sources share."""

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from assessor.people.access import EDITORIAL, SignedIn, require_role
from assessor.web.forms import refusals_on
from deals.sources import actions
from deals.sources.forms import AliasForm
from deals.sources.models import Alias, Company, Source


def form_page(request: SignedIn, template: str, **context: object) -> HttpResponse:
    """A page with a field that suggests companies."""
    return render(request, template, {**context, "company_names": Company.objects.values_list("name", flat=True)})


def page_of_party(party: Company | Source) -> HttpResponse:
    return redirect(str(party._meta.model_name), party.pk)


def sent(request: SignedIn, step: str) -> QueryDict | None:
    """What to bind one of a page's several forms to."""
    return request.POST if request.POST.get("step") == step else None


def took_alias(request: SignedIn, party: Company | Source, form: AliasForm) -> bool:
    if form.is_valid():
        with refusals_on(form):
            actions.remember_alias(party, form.cleaned_data["alias"], by=request.user)
            messages.success(request, f'"{form.cleaned_data["alias"]}" now means {party}.')
            return True
    return False


@require_POST
def forget_alias(request: SignedIn, pk: int) -> HttpResponse:
    require_role(request.user, *EDITORIAL)
    alias = get_object_or_404(Alias, pk=pk)
    actions.forget_alias(alias, by=request.user)
    messages.success(request, f'"{alias}" no longer means {alias.party}. Inputs already logged stay as they are.')
    return page_of_party(alias.party)
