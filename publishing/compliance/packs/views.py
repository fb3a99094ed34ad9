from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_GET

from assessor.markets.models import Report
from assessor.people.access import SignedIn, auditors_may_post
from assessor.web.forms import DayField, posted, refusals_on
from assessor.web.pages import page_of
from publishing.compliance.forms import as_arguments
from publishing.compliance.packs import actions
from publishing.subscribers.portal.forms import symbols_in


class PackForm(forms.Form):
    symbols = forms.CharField(label="Symbols or markets", required=False, max_length=2000, help_text="Blank: all.")
    report = forms.ChoiceField(
        required=False, choices=lambda: [("", "Any"), *Report.objects.values_list("code", "name")]
    )
    sample = forms.IntegerField(
        label="Random sample of",
        required=False,
        min_value=1,
        max_value=actions.MOST_PRICES,
        help_text="Blank: every price.",
    )
    seed = forms.CharField(required=False, max_length=100, help_text="The auditor's own, or blank to have one drawn.")
    whole = forms.BooleanField(label="Whole assessments", required=False, help_text="Sample these, not single prices.")
    masked = forms.BooleanField(label="Mask names", required=False, help_text="Withholds sheets and notes too.")

    def __init__(self, data: Any, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        self.fields |= {name: DayField(label=name.capitalize()) for name in ("from", "to")}
        self.order_fields(["from", "to"])

    def clean_symbols(self) -> list[str]:
        return symbols_in(self.cleaned_data["symbols"])


@auditors_may_post
def packs(request: SignedIn) -> HttpResponse:
    found, form = actions.packs(request.user), PackForm(posted(request), request.GET.dict())
    if form.is_valid():
        with refusals_on(form):
            actions.ask(**as_arguments(form.cleaned_data), by=request.user)
            return redirect("packs")
    page = page_of(request, found, 30)
    context = {"form": form, "page": page, "is_busy": any(each.state == "waiting" for each in page)}
    return render(request, "compliance/packs.html", context)


@require_GET
def download(request: SignedIn, pk: int) -> HttpResponse:
    return actions.download(get_object_or_404(actions.packs(request.user), pk=pk), by=request.user)
