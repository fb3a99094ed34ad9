"""The pages of the upload workflow. Each kind routes to `start` and `work_on`, and has its own page for the end."""

import io
from pathlib import PurePath
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django_htmx.http import HttpResponseClientRefresh

from assessor.audit import archive, trail
from assessor.engine.inputs import Flag
from assessor.people.access import DESK, SignedIn, require_role
from assessor.people.models import User
from assessor.web.forms import posted, refusals_flashed, refusals_on, typed
from assessor.web.pages import page_of
from deals.sheets import actions, background, forms, mapping_files, progress, queries, remembered
from deals.sheets.columns import Columns
from deals.sheets.kinds import kind_of, page_url
from deals.sheets.mapping import Mapping
from deals.sheets.models import ProductAlias, SavedMapping, Upload
from deals.sheets.preview import Fate, Preview, numbered
from deals.sheets.sheet import Corrections

ROWS_A_PAGE = 50
TABS = {
    Fate.PROBLEM: "Problems",
    Fate.NEW: "To add",
    Fate.SET_ASIDE: "Set aside",
    Fate.LEFT_OUT: "Left out",
    Fate.SKIPPED: "Skipped",
}


def uploads(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    page = page_of(request, queries.listed(request.user))
    return render(request, "sheets/uploads.html", {"page": page, "lines": [(each, page_url(each)) for each in page]})


def start(request: SignedIn, purpose: str, form: forms.StartForm, **words: str) -> HttpResponse:
    kind = kind_of(purpose)
    kind.require_uploader(request.user)
    if form.is_valid():
        sent = form.cleaned_data
        with refusals_on(form):
            file, mapping = forms.file_from(sent["file"], sent["pasted"]), forms.mapping_from(sent["mapping_file"])
            defaults = {name: sent[name] for name in kind.defaults}
            return redirect(page_url(actions.begin(purpose, file, mapping=mapping, defaults=defaults, by=request.user)))
    return render(request, "web/form_page.html", {"form": form, "button": "Upload and preview", **words})


def under_way(request: SignedIn, upload: Upload) -> HttpResponse:
    """In place of an upload's page, while the worker has it."""
    return render(request, "sheets/working.html", {"upload": upload, "progress": progress.of(upload.pk)})


def progress_bar(request: SignedIn, pk: int) -> HttpResponse:
    upload = queries.upload_for(request.user, pk)
    if not upload.task:
        return HttpResponseClientRefresh()
    return render(request, "sheets/progress.html", {"upload": upload, "progress": progress.of(pk)})


def memory(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    kept: dict[str, QuerySet[Any]] = {
        "mappings": SavedMapping.objects.select_related("source", "by").order_by("source__name", "-at"),
        "products": ProductAlias.objects.select_related("source").order_by("source__name", "name"),
    }
    for name, rows in kept.items():
        if (key := typed(request, name)).isdecimal():
            remembered.forget(get_object_or_404(rows, pk=key), by=request.user)
            return redirect(request.path)
    return render(request, "sheets/remembered.html", kept)


def open_page(request: SignedIn, upload: Upload) -> HttpResponse:
    """For a kind whose preview has nothing of its own."""
    preview = background.preview_of(upload)
    return work_on(request, preview, "sheets/preview.html") if preview else under_way(request, upload)


def work_on(request: SignedIn, preview: Preview, template: str, **context: object) -> HttpResponse:
    """The preview of an open upload. The kind's `template` extends `sheets/preview.html`."""
    upload, step, by = preview.upload, request.POST.get("step"), request.user
    questions = forms.QuestionsForm(request.POST if step == "answer" else None, preview.reading.questions)
    rows = forms.RowsForm(request.POST if step in ("mend", "set-all-aside") else None)
    commit = forms.CommitForm(request.POST if step == "commit" else None, preview.sifting)
    if questions.is_valid():
        with refusals_on(questions):
            actions.remap(upload, questions.answered(preview.given), by=by)
            return redirect(page_url(upload))
    if rows.is_valid():
        with refusals_on(rows):
            ticked = preview.bad_rows if step == "set-all-aside" else rows.ticked()
            actions.mend(
                upload, rows.corrections(preview), ticked, reason=rows.cleaned_data["reason"], preview=preview, by=by
            )
            return redirect(request.get_full_path())
    if commit.is_valid():
        with refusals_on(commit):
            if intake := background.commit(upload, digest=typed(request, "digest"), **commit.cleaned_data, by=by):
                messages.success(request, f"Added {intake.added:,} {preview.kind.noun}{pluralize(intake.added)}.")
            return redirect(page_url(upload))
    if step == "again":
        background.look_again(upload)
        return redirect(request.get_full_path())
    if step in ("restore", "discard"):
        with refusals_flashed(request):
            if step == "discard":
                actions.discard(upload, by=by)
            else:
                actions.restore(upload, forms.RowsForm(request.POST).ticked(), by=by)
        return redirect(request.get_full_path())
    context |= {"upload": upload, "preview": preview, "questions": questions, "rows": rows, "commit": commit}
    return render(
        request,
        template,
        context
        | {"is_mine": upload.by_id == by.pk, "is_big": background.is_big(upload)}
        | _tab(request, preview, rows),
    )


def _tab(request: SignedIn, preview: Preview, rows: forms.RowsForm) -> dict[str, Any]:
    counts = preview.counts
    fate = next((each for each in Fate if each == request.GET.get("show") and counts[each]), None)
    fate = fate or next((each for each in Fate if counts[each]), Fate.NEW)
    page = page_of(request, preview.rows(fate), ROWS_A_PAGE)
    return {
        "tabs": [(each, TABS[each], counts[each]) for each in Fate if counts[each]],
        "fate": fate,
        "counts": {each.name.lower(): count for each, count in counts.items()},
        "unlisted": counts[fate] - page.paginator.count,
        "page": page,
        "lines": preview.kind.lines(list(page)) if fate is Fate.NEW else list(page),
        "typed": _by_row(rows.corrections(preview)),
        "ticked": rows.ticked() if rows.is_bound else [],
        "fixes": numbered(preview.upload.fixes),
    }


def _by_row(corrections: Corrections) -> dict[int, dict[str, str]]:
    by_row: dict[int, dict[str, str]] = {}
    for (row, name), text in corrections.items():
        by_row.setdefault(row, {})[name] = text
    return by_row


def finished(request: SignedIn, upload: Upload, template: str, **context: object) -> HttpResponse:
    """A committed or discarded upload. The kind's `template` extends `sheets/finished.html`."""
    if upload.is_committed:
        intake = upload.intake
        absent = [(row, "set aside", why) for row, why in numbered(intake.set_aside)]
        absent += [(row, "left out", why) for row, why in numbered(intake.left_out)]
        context |= {"page": page_of(request, absent, ROWS_A_PAGE), "fixes": numbered(intake.fixes)}
    return render(request, template, {"upload": upload, **context})


def mapping_page(request: SignedIn, pk: int) -> HttpResponse:
    upload, by = queries.upload_for(request.user, pk), request.user
    if not upload.is_open or upload.by_id != by.pk:
        return redirect(page_url(upload))
    preview, step = background.preview_of(upload), request.POST.get("step")
    if preview is None:
        return under_way(request, upload)
    columns = Columns.of(preview)
    form = columns and forms.MappingForm(posted(request) if step in ("save", "stay") else None, preview, columns)
    layout = forms.LayoutForm(request.POST if step == "layout" else None, initial=preview.given.model_dump())
    attached = forms.MappingFileForm(*((request.POST, request.FILES) if step == "attach" else ()))
    if form and form.is_valid():
        with refusals_on(form):
            actions.remap(upload, form.mapping(), keep_defaults=False, by=by)
            return redirect(page_url(upload) if step == "save" else request.path)
    if layout.is_valid():
        with refusals_on(layout):
            actions.remap(upload, forms.changed(preview.given, **layout.cleaned_data), by=by)
            return redirect(request.path)
    if attached.is_valid():
        with refusals_on(attached):
            actions.remap(upload, forms.mapping_from(attached.cleaned_data["mapping_file"]), by=by)
            return redirect(page_url(upload))
    if step == "reset":
        actions.remap(upload, Mapping(), by=by)
        return redirect(request.path)
    context = {"upload": upload, "preview": preview, "form": form, "layout": layout, "attached": attached}
    flags = [flag for flag in Flag if flag is not Flag.HELD]
    return render(request, "sheets/mapping.html", context | {"back": page_url(upload), "flags": flags})


def original(request: SignedIn, pk: int) -> HttpResponseBase:
    return original_of(queries.upload_for(request.user, pk), by=request.user)


def mapping_file(request: SignedIn, pk: int) -> HttpResponseBase:
    return mapping_file_of(queries.upload_for(request.user, pk))


def original_of(upload: Upload, *, by: User) -> FileResponse:
    trail.witness("evidence.exported", f"Downloaded the sheet {upload.file.name}", by=by, about=[upload])
    return _download(archive.read(upload.file), upload.file.name)


def mapping_file_of(upload: Upload) -> FileResponse:
    preview = background.preview_of(upload) if upload.is_open else None
    stored = upload.intake.mapping if upload.is_committed else upload.mapping
    mapping = preview.mapping if preview else Mapping.model_validate(stored)
    return _download(mapping_files.write(mapping).encode(), f"{PurePath(upload.file.name).stem}.toml")


def _download(content: bytes, name: str) -> FileResponse:
    """Never as a type that a browser would show, since the file is anybody's."""
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=name, content_type="application/octet-stream")
