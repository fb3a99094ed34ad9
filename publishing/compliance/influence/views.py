from typing import Any

from django import forms
from django.core.paginator import Page
from django.http import HttpResponse
from django.shortcuts import render

from assessor.audit.models import Entry
from assessor.people.access import SignedIn
from assessor.web.forms import DayField, refusals_on
from assessor.web.pages import page_of
from publishing.compliance.influence import alerts, charts, queries


class Filters(forms.Form):
    symbol = forms.CharField(
        label="Market or symbol", max_length=100, required=False, widget=forms.TextInput({"list": "market-codes"})
    )
    start = DayField(label="From", required=False)
    end = DayField(label="To", required=False)


def influence(request: SignedIn) -> HttpResponse:
    filters = Filters(request.GET)
    context: dict[str, Any] = {"filters": filters, "codes": queries.markets(request.user).values_list("code", "name")}
    if filters.is_valid() and filters.cleaned_data["symbol"]:
        with refusals_on(filters):
            found = queries.influence(request.user, **filters.cleaned_data)
            movers = charts.movers(found)
            context |= {"found": found, "movers": movers, "chart": charts.by_day(found, movers)}
    if "found" not in context:
        page: Page[Entry] = page_of(request, alerts.raised(request.user))
        context |= {"page": page, "alerts": alerts.described(page)}
    return render(request, "compliance/influence/page.html", context)
