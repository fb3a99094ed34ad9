import io

from django import forms
from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from assessor.markets.access import require_assessor
from assessor.people.access import SignedIn
from assessor.people.models import User
from assessor.web.forms import NoteField, posted, refusals_on
from deals.log.attachments import actions, queries
from deals.log.attachments.extracts import LONGEST
from deals.log.queries import history


class AttachForm(forms.Form):
    text = NoteField(
        label="Paste a chat extract", required=False, max_length=LONGEST, widget=forms.Textarea({"rows": 5})
    )
    file = forms.FileField(
        label="or choose a file", required=False, help_text="An e-mail, a scan, anything up to 20 MB."
    )


def attach(request: SignedIn, key: int) -> HttpResponse:
    row, form = history(request.user, key)[-1], AttachForm(posted(request), request.FILES or None)
    require_assessor(request.user, row.market)
    if form.is_valid():
        with refusals_on(form):
            actions.attach(row, **form.cleaned_data, by=request.user)
            messages.success(request, f"Attached to the {row}.")
            return redirect("input", key)
    page = {"title": f"Attach evidence to the {row}", "button": "Attach", "back": reverse("input", args=[key])}
    return render(request, "web/form_page.html", {"form": form, **page})


def attachment(request: SignedIn, pk: int) -> FileResponse:
    return download(request.user, pk)


def download(user: User, pk: int) -> FileResponse:
    """Always a download, so that no attached page or image runs as one of ours."""
    found = get_object_or_404(queries.visible(user), pk=pk)
    content = io.BytesIO(actions.read(found, by=user))
    return FileResponse(content, as_attachment=True, filename=found.file.name, content_type="application/octet-stream")
