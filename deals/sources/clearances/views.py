from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_POST

from assessor.people.access import SignedIn, require_role
from assessor.web.forms import NoteField, posted, refusals_flashed, refusals_on, typed
from assessor.web.pages import page_of
from deals.sources.clearances import actions, queries
from deals.sources.clearances.models import Ground
from deals.sources.confidence import CLEARANCE_LASTS


class ClearanceForm(forms.Form):
    text = NoteField(
        widget=forms.Textarea({"rows": 5, "data-from-address": "text"}),
        help_text="The whole sentences, as they will go out. Only those with a name are kept.",
    )
    ground = forms.ChoiceField(label="The name is", choices=Ground.choices)
    reason = NoteField(help_text="For public news, say where it was published.")


@require_GET
def clearances(request: SignedIn) -> HttpResponse:
    context = {
        "page": page_of(request, queries.visible(request.user), 30),
        "asks": request.user.role in queries.ASKERS,
        "decides": request.user.role in queries.DECIDERS,
        "days": CLEARANCE_LASTS.days,
    }
    return render(request, "clearances/clearances.html", context)


def ask(request: SignedIn) -> HttpResponse:
    require_role(request.user, *queries.ASKERS)
    form = ClearanceForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            actions.ask(**form.cleaned_data, by=request.user)
            messages.success(request, "Once a supervisor or compliance has cleared it, send your text again.")
            return redirect("clearances")
    page = {"title": "Ask for a clearance", "button": "Ask a second person", "back": reverse("clearances")}
    return render(request, "web/form_page.html", {"form": form, **page})


@require_POST
def decide(request: SignedIn, pk: int) -> HttpResponse:
    found, approved = get_object_or_404(queries.visible(request.user), pk=pk), typed(request, "decision") == "approve"
    with refusals_flashed(request):
        actions.decide(found, approved=approved, note=typed(request, "note"), by=request.user)
        messages.success(request, "Those sentences can go out." if approved else "Those sentences stay refused.")
    return redirect("clearances")
