"""A message's files, and what the desk has told its inbox. Confirming is in `publishing.blotter.inbox`."""

import io
from typing import Any

from django import forms
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from assessor.audit import archive
from assessor.markets.access import Right, reports_for
from assessor.people.access import DESK, SignedIn, require_role
from assessor.people.models import User
from assessor.web.forms import refusals_flashed, refusals_on, step_data, typed
from deals.messages import confirming, queries, teaching
from deals.messages.models import Blocking, Enclosure
from deals.sheets.kinds import page_url


class WordForm(forms.Form):
    words = forms.CharField(max_length=200)
    market = forms.CharField(max_length=200, label="Market's code")
    source = forms.CharField(max_length=200, required=False, label="Only from this source")


class SenderForm(forms.Form):
    sender = forms.CharField(max_length=200, label="Address, number or name")
    source = forms.CharField(max_length=200, required=False, label="Source, or blank for a colleague")


def enclosure_for(user: User, pk: int) -> Enclosure:
    require_role(user, *DESK)
    return get_object_or_404(Enclosure.objects.filter(message__in=queries.visible(user)), pk=pk)


@require_GET
def enclosure(request: SignedIn, pk: int) -> FileResponse:
    return download(enclosure_for(request.user, pk))


def download(enclosed: Enclosure) -> FileResponse:
    """Always a download, so that no attached page runs as one of ours."""
    file = enclosed.file
    content = io.BytesIO(archive.read(file))
    return FileResponse(content, as_attachment=True, filename=file.name, content_type="application/octet-stream")


@require_POST
def preview(request: SignedIn, pk: int) -> HttpResponse:
    sheet = enclosure_for(request.user, pk)
    with refusals_flashed(request):
        return redirect(page_url(confirming.preview(sheet, by=request.user)))
    return redirect(sheet.message.url)


@require_http_methods(["GET", "POST"])
def settings(request: SignedIn) -> HttpResponse:
    require_role(user := request.user, *DESK)
    word = WordForm(step_data(request, "word"), auto_id="word_%s")
    sender = SenderForm(step_data(request, "sender"), auto_id="sender_%s")
    words = queries.words(user)
    reports = reports_for(user, Right.DESK)
    if word.is_valid():
        with refusals_on(word):
            said = word.cleaned_data
            market = queries.market_coded(said["market"], user)
            teaching.teach(said["words"], market, source=queries.source_named(said["source"]), by=user)
            return redirect("inbox-settings")
    if sender.is_valid():
        with refusals_on(sender):
            said = sender.cleaned_data
            teaching.match_sender(said["sender"], queries.source_named(said["source"]), by=user)
            return redirect("inbox-settings")
    if request.method == "POST" and not (word.is_bound or sender.is_bound):
        with refusals_flashed(request):
            if old := next((each for each in words if str(each.pk) == typed(request, "forget")), None):
                teaching.forget(old, by=user)
            elif report := reports.filter(code=typed(request, "report")).first():
                teaching.set_blocking(report, typed(request, "blocks") == "yes", by=user)
        return redirect("inbox-settings")
    context: dict[str, Any] = {
        "word_form": word,
        "sender_form": sender,
        "words": words,
        "senders": queries.senders(),
        "reports": reports,
        "blocking": set(Blocking.objects.values_list("report", flat=True)),
        "supervised": set(reports_for(user, Right.SUPERVISE).values_list("pk", flat=True)),
    }
    return render(request, "inbox/settings.html", context)
