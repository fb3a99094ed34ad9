from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from assessor.people.access import SignedIn
from assessor.web.forms import NoteField, posted, refusals_on, step_data
from deals.sheets import views as workflow
from deals.sheets.forms import StartForm
from deals.sheets.models import Purpose
from deals.sheets.queries import upload_for
from publishing.releases.opening import actions
from publishing.releases.opening.models import Batch


class BatchForm(forms.Form):
    note = NoteField(label="What you checked, or why you refuse")


def upload_history(request: SignedIn) -> HttpResponse:
    form = StartForm(posted(request), request.FILES or None)
    lead = "Past prices, with the columns symbol, date, low and high, or a date and a column for each symbol."
    return workflow.start(
        request, Purpose.HISTORY, form, title="Load opening history", lead=lead, back=reverse("uploads")
    )


def history_upload(request: SignedIn, pk: int) -> HttpResponse:
    upload = upload_for(request.user, pk, purpose=Purpose.HISTORY)
    if upload.is_open:
        return workflow.open_page(request, upload)
    if upload.task:
        return workflow.under_way(request, upload)
    batch, form = (
        Batch.objects.filter(intake__upload=upload).first(),
        BatchForm(step_data(request, "approve", "refuse")),
    )
    if batch and form.is_valid():
        with refusals_on(form):
            actions.decide(batch, approved=request.POST["step"] == "approve", **form.cleaned_data, by=request.user)
            return redirect(request.path)
    return workflow.finished(request, upload, "releases/opening.html", batch=batch, form=form)
