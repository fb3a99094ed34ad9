from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.http import require_POST

from assessor import clock
from assessor.markets.access import Right, reports_for
from assessor.people.access import DESK, EDITORIAL, SignedIn, require_role
from assessor.web.forms import DayField, refusals_flashed
from deals.log.contacts.actions import log_contact
from deals.log.contacts.canvass import canvass
from deals.sources.models import Outcome, Source


class CanvassFilters(forms.Form):
    report = forms.ChoiceField(required=False)
    date = DayField(required=False)


class ContactForm(forms.Form):
    outcome = forms.ChoiceField(choices=Outcome.choices)
    note = forms.CharField(required=False, max_length=500)


def day_list(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    reports = {report.code: report for report in reports_for(request.user, Right.DESK)}
    if not reports:
        return render(request, "sources/canvass.html")
    filters = CanvassFilters(request.GET)
    filters.fields["report"].choices = [(code, report.name) for code, report in reports.items()]  # type: ignore[attr-defined]
    if not filters.is_valid():
        return render(request, "sources/canvass.html", {"filters": filters})
    report = reports[filters.cleaned_data["report"] or next(iter(reports))]
    today = clock.today(report.tz)
    lines = canvass(report, day := filters.cleaned_data["date"] or today)
    context = {
        "filters": filters,
        "report": report,
        "date": day,
        "lines": lines,
        "heard": sum(line.is_heard for line in lines),
        "to_reach": sum(line.is_regular and not line.is_heard for line in lines),
        "outcomes": Outcome.choices if day == today and request.user.is_editorial else (),
    }
    return render(request, "sources/canvass.html", context)


@require_POST
def log(request: SignedIn, code: str, pk: int) -> HttpResponse:
    require_role(request.user, *EDITORIAL)
    report = get_object_or_404(reports_for(request.user, Right.DESK), code=code)
    source, form = get_object_or_404(Source, pk=pk), ContactForm(request.POST)
    if form.is_valid():
        with refusals_flashed(request):
            outcome = Outcome(form.cleaned_data["outcome"])
            log_contact(source, report, outcome, note=form.cleaned_data["note"], by=request.user)
            messages.success(request, f"{source}: {outcome.label.lower()}.")
    else:
        messages.error(request, "Nothing was logged. Choose an outcome, and keep the note to 500 characters.")
    return redirect(f"{reverse('canvass')}?{urlencode({'report': code})}")
