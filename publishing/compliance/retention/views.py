from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from assessor.people.access import SignedIn
from assessor.web.forms import DayField, NoteField, posted, refusals_flashed, refusals_on, step_data, typed
from publishing.compliance.retention import actions, queries, register
from publishing.notices.forms import DecisionForm


class PeriodForm(forms.Form):
    kind = forms.ChoiceField(label="Class", choices=[(name, kind.label) for name, kind in register.DISPOSABLE.items()])
    years = forms.IntegerField()


class HoldForm(forms.Form):
    market = forms.CharField(required=False, max_length=60, help_text="Its code. Blank: all.")
    first_day = DayField(label="From", required=False)
    last_day = DayField(label="To", required=False)
    reason = NoteField()


class DisposalForm(forms.Form):
    before = DayField(label="Records from before")
    reason = NoteField()


def retention(request: SignedIn) -> HttpResponse:
    holds, by = queries.holds(request.user), request.user
    period, hold = PeriodForm(step_data(request, "period")), HoldForm(step_data(request, "hold"))
    disposal = DisposalForm(step_data(request, "dispose"), prefix="disposal")
    if form := next((each for each in (period, hold, disposal) if each.is_valid()), None):
        with refusals_on(form):
            if form is disposal:
                return redirect(actions.propose(**form.cleaned_data, by=by).url)
            (actions.set_period if form is period else actions.place_hold)(**form.cleaned_data, by=by)
            messages.success(request, "Saved. It holds from now.")
            return redirect("retention")
    context = {
        "lines": register.register(),
        "holds": holds,
        "disposals": queries.disposals(by),
        "forms": {"period": period, "hold": hold, "disposal": disposal},
    }
    return render(request, "compliance/retention.html", context)


@require_POST
def lift_hold(request: SignedIn, pk: int) -> HttpResponse:
    hold = get_object_or_404(queries.holds(request.user), pk=pk)
    with refusals_flashed(request):
        actions.lift_hold(hold, reason=typed(request, "reason"), by=request.user)
    return redirect("retention")


def disposal(request: SignedIn, pk: int) -> HttpResponse:
    found, form = get_object_or_404(queries.disposals(request.user), pk=pk), DecisionForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            actions.decide(
                found, approved=request.POST.get("decision") == "approve", **form.cleaned_data, by=request.user
            )
            return redirect(found.url)
    counts = [(kind.label, found.counts[kind.name]) for kind in register.KINDS if kind.name in found.counts]
    return render(request, "compliance/disposal.html", {"disposal": found, "counts": counts, "form": form})
