from datetime import date

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from assessor.markets.access import Right, may, reports_for
from assessor.people.access import DESK, SignedIn, require_role
from assessor.web.forms import NoteField, posted, refusals_flashed, refusals_on, typed
from assessor.web.pages import page_of
from publishing.releases.commentary import actions, queries
from publishing.releases.commentary.models import LONGEST


class CommentaryForm(forms.Form):
    text = NoteField(
        label="Commentary",
        max_length=LONGEST,
        widget=forms.Textarea({"rows": 10}),
        help_text="Subscribers read this. Name no source and no counterparty.",
    )


def commentaries(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    context = {
        "undecided": list(queries.undecided(request.user)),
        "page": page_of(request, queries.visible(request.user).exclude(decision=None), 20),
    }
    return render(request, "commentary/commentaries.html", context)


def commentary(request: SignedIn, code: str, day: date) -> HttpResponse:
    report = get_object_or_404(reports_for(request.user, Right.DESK), code=code)
    written = list(queries.visible(request.user).filter(report=report, date=day))
    form = CommentaryForm(posted(request), initial={"text": written[0].text if written else ""})
    if form.is_valid():
        with refusals_on(form):
            actions.write(report, day, form.cleaned_data["text"], by=request.user)
            messages.success(request, "Saved. A supervisor signs it off with the prices.")
            return redirect("commentary", code, day)
    context = {"report": report, "date": day, "written": written, "form": form}
    context["may_write"] = may(request.user, Right.ASSESS, report)
    return render(request, "commentary/commentary.html", context)


@require_POST
def decide(request: SignedIn, pk: int) -> HttpResponse:
    found = get_object_or_404(queries.visible(request.user), pk=pk)
    with refusals_flashed(request):
        approved = request.POST.get("decision") == "approve"
        actions.decide(found, approved=approved, note=typed(request, "note"), by=request.user)
        messages.success(request, f"{'Approved' if approved else 'Rejected'} {found}.")
    return redirect("commentaries")
