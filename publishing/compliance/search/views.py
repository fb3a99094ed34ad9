from django import forms
from django.http import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_GET

from assessor.people.access import OVERSIGHT, SignedIn, require_role
from assessor.web.forms import refusals_on
from assessor.web.pages import page_of
from publishing.compliance.forms import TrailFilters, as_arguments
from publishing.compliance.search.finding import Search
from publishing.compliance.search.shelves import SHELVES


class SearchFilters(TrailFilters):
    action = None  # type: ignore[assignment]
    source = forms.CharField(required=False, max_length=200)
    kind = forms.ChoiceField(required=False, choices=[("", "All"), *((name, name.capitalize()) for name in SHELVES)])


@require_GET
def search(request: SignedIn, *, as_csv: bool = False) -> HttpResponseBase:
    require_role(request.user, *OVERSIGHT)
    filters = SearchFilters(request.GET if request.GET or as_csv else None)
    context: dict[str, object] = {"filters": filters}
    if filters.is_valid():
        with refusals_on(filters):
            found = Search(request.user, **as_arguments(filters.cleaned_data))
            if as_csv:
                return found.download()
            context |= {"page": page_of(request, found, 50), "counts": found.counts}
            found.witness()
    return render(request, "compliance/search.html", context)
