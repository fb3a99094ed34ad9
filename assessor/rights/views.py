from datetime import UTC, date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_GET, require_POST

from assessor import clock
from assessor.markets.tenures import rights_during
from assessor.people.access import SignedIn, require_role
from assessor.people.changes import holding, queries, telling
from assessor.people.models import Policy
from assessor.people.queries import READERS
from assessor.refusals import Invalid
from assessor.rights import deciding
from assessor.web.forms import DayField, refusals_flashed, refusals_on, typed
from assessor.web.pages import page_of

LONGEST_NOTE = 4000
LATELY_DECIDED = 10


class Days(forms.Form):
    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields |= {name: DayField(label=name.capitalize(), required=False) for name in ("from", "to")}


def span(asked: dict[str, Any], *, first: date) -> tuple[date, date]:
    """With no dates, from `first` to today. With only a last day, no later than that."""
    last = asked.get("to") or max(clock.today(UTC), asked.get("from") or date.min)
    first = asked.get("from") or min(first, last)
    if last < first:
        raise Invalid(to="The last date is before the first.")
    return first, last


@require_GET
def changes(request: SignedIn) -> HttpResponse:
    user, filters = request.user, Days(request.GET)
    proposals = queries.proposals(user)
    current, former = telling.addresses()
    context = {
        "filters": filters,
        "waiting": [(it, holding.terms_of(it), deciding.bar(it, user)) for it in holding.waiting()],
        "refused": proposals.filter(decision__approved=False)[:LATELY_DECIDED],
        "decides": user.role in holding.DECIDERS,
        "policy": Policy.current(),
        "addresses": sorted(current),
        "former_addresses": sorted(former),
    }
    if filters.is_valid():
        with refusals_on(filters):
            page = page_of(request, queries.entries_during(user, *span(filters.cleaned_data, first=date.min)), 50)
            context |= {"page": page, "changes": queries.changes(page)}
    return render(request, "rights/changes.html", context)


@require_POST
def decide(request: SignedIn, pk: int) -> HttpResponse:
    require_role(request.user, *holding.DECIDERS)
    proposal, answer = get_object_or_404(queries.proposals(request.user), pk=pk), request.POST.get("answer")
    if answer not in ("yes", "no"):
        raise Http404
    with refusals_flashed(request):
        if len(note := typed(request, "note")) > LONGEST_NOTE:
            raise Invalid(note=f"A note has at most {LONGEST_NOTE:,} characters.")
        deciding.decide(proposal, approved=answer == "yes", note=note, by=request.user)
        messages.success(request, f"{proposal.state.capitalize()}: {proposal.title}.")
    return redirect("access-changes")


@require_GET
def rights(request: SignedIn) -> HttpResponse:
    require_role(request.user, *READERS)
    filters = Days(request.GET)
    context: dict[str, object] = {"filters": filters}
    if filters.is_valid():
        with refusals_on(filters):
            first, last = span(filters.cleaned_data, first=clock.today(UTC))
            context |= {
                "first": first,
                "last": last,
                "page": page_of(request, rights_during(request.user, first, last)),
            }
    return render(request, "rights/rights.html", context)
