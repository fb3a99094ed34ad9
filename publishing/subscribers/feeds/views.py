from django import forms
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_GET

from assessor.markets.access import Right, reports_for
from assessor.people.access import SignedIn
from assessor.web.forms import DayField
from publishing.releases import queries
from publishing.subscribers.feeds import export


class ExportFilters(forms.Form):
    report = forms.ChoiceField(required=False)
    symbol = forms.CharField(label="Symbols", required=False, max_length=2000, help_text="Blank: all of them.")
    edition = forms.CharField(initial="close", required=False, max_length=20)
    every_revision = forms.BooleanField(label="Every revision, not just the latest", required=False)
    statements = forms.BooleanField(label="With statements", required=False)
    field_order = ["report", "symbol", "from", "to"]

    def __init__(self, request: SignedIn, *, bound: bool) -> None:
        super().__init__(request.GET if bound else None)
        reports = reports_for(request.user, Right.PRICES).values_list("code", "name")
        self.fields["report"] = forms.ChoiceField(required=False, choices=[("", "All that you take"), *reports])
        self.fields |= {name: DayField(label=name.capitalize(), required=False) for name in ("from", "to")}
        self.order_fields(self.field_order)


@require_GET
def data(request: SignedIn) -> HttpResponse:
    return _page(request, ExportFilters(request, bound=False))


@require_GET
def download(request: SignedIn) -> HttpResponseBase:
    filters = ExportFilters(request, bound=True)
    if not filters.is_valid():
        return _page(request, filters)
    wanted = filters.cleaned_data
    prices = queries.prices(
        request.user,
        symbols=wanted["symbol"].upper().replace(",", " ").split(),
        report=wanted["report"],
        first=wanted["from"],
        last=wanted["to"],
        edition=wanted["edition"] or "close",
        every_revision=wanted["every_revision"],
    )
    return export.download(prices, statements=wanted["statements"])


def _page(request: SignedIn, filters: ExportFilters) -> HttpResponse:
    addresses = {name: request.build_absolute_uri(reverse(f"api:{name}")) for name in ("csv", "atom", "changes")}
    return render(request, "subscribers/data.html", {"filters": filters, "addresses": addresses})
