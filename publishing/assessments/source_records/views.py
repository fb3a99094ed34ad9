from datetime import date

from django import forms
from django.core.paginator import Page
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from assessor.markets.access import Right, reports_for
from assessor.people.access import SignedIn
from assessor.web.forms import DayField, refusals_on
from assessor.web.pages import page_of
from deals.log import queries as log
from deals.sources import queries as register
from deals.sources.models import Source
from publishing.assessments.source_records.records import records, span


class SpanFilters(forms.Form):
    start = DayField(label="From", required=False)
    end = DayField(label="To", required=False)


def all_records(request: SignedIn) -> HttpResponse:
    page: Page[Source] = page_of(request, register.sources(request.user).order_by("key"))
    filters = SpanFilters(request.GET)
    days = _days(filters)
    context = {"page": page, "filters": filters, "days": days, "records": records(request.user, list(page), days)}
    return render(request, "sources/records.html", context)


def one_record(request: SignedIn, pk: int) -> HttpResponse:
    source, filters = get_object_or_404(register.sources(request.user), pk=pk), SpanFilters(request.GET)
    days = _days(filters)
    inputs = log.visible(request.user).current().filter(source=source, trade_date__range=days)
    contacts = source.contacts.filter(report__in=reports_for(request.user, Right.DESK).order_by(), day__range=days)
    context = {
        "filters": filters,
        "days": days,
        "record": records(request.user, [source], days)[0],
        "inputs": inputs.order_by("-time")[:15],
        "contacts": contacts.select_related("report", "by").order_by("-pk")[:15],
    }
    return render(request, "sources/record.html", context)


def _days(filters: SpanFilters) -> tuple[date, date]:
    if filters.is_valid():
        with refusals_on(filters):
            return span(**filters.cleaned_data)
    return span(None, None)
