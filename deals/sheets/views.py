"""The pages of the upload workflow. Each kind routes to `start` and `work_on`, and has its own page for the end."""

import io
from pathlib import PurePath
from typing import Any

from django.contrib import messages
from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize

from assessor.audit import archive
from assessor.engine.inputs import Flag
from assessor.people.access import DESK, SignedIn, require_role
from assessor.web.forms import posted, refusals_flashed, refusals_on
from assessor.web.pages import page_of
from deals.sheets import actions, forms, mapping_files, queries
from deals.sheets.columns import Columns
from deals.sheets.kinds import kind_of, page_url
from deals.sheets.mapping import Mapping
from deals.sheets.models import Upload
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
        typed = form.cleaned_data
        with refusals_on(form):
            file, mapping = forms.file_from(typed["file"], typed["pasted"]), forms.mapping_from(typed["mapping_file"])
            defaults = {name: typed[name] for name in kind.defaults}
            return redirect(page_url(actions.begin(purpose, file, mapping=mapping, defaults=defaults, by=request.user)))
    return render(request, "web/form_page.html", {"form": form, "button": "Upload and preview", **words})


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
            ticked = [bad.row for bad in preview.bad] if step == "set-all-aside" else rows.ticked()
            actions.mend(upload, rows.corrections(preview), ticked, reason=rows.cleaned_data["reason"], by=by)
            return redirect(request.get_full_path())
    if commit.is_valid():
        with refusals_on(commit):
            intake = actions.commit(upload, digest=request.POST.get("digest", ""), **commit.cleaned_data, by=by)
            messages.success(request, f"Added {intake.added:,} {preview.kind.noun}{pluralize(intake.added)}.")
            return redirect(page_url(upload))
    if step in ("restore", "discard"):
        with refusals_flashed(request):
            if step == "discard":
                actions.discard(upload, by=by)
            else:
                actions.restore(upload, forms.RowsForm(request.POST).ticked(), by=by)
        return redirect(request.get_full_path())
    context |= {"upload": upload, "preview": preview, "questions": questions, "rows": rows, "commit": commit}
    return render(request, template, context | {"is_mine": upload.by_id == by.pk} | _tab(request, preview, rows))


def _tab(request: SignedIn, preview: Preview, rows: forms.RowsForm) -> dict[str, Any]:
    counts = {fate: len(preview.rows(fate)) for fate in Fate}
    fate = next((each for each in Fate if each == request.GET.get("show") and counts[each]), None)
    fate = fate or next((each for each in Fate if counts[each]), Fate.NEW)
    page = page_of(request, preview.rows(fate), ROWS_A_PAGE)
    return {
        "tabs": [(each, TABS[each], counts[each]) for each in Fate if counts[each]],
        "fate": fate,
        "page": page,
        "lines": preview.kind.lines(list(page)) if fate is Fate.NEW else list(page),
        "typed": _by_row(rows.corrections(preview)),
        "ticked": rows.ticked() if rows.is_bound else [],
        "fixes": numbered(preview.upload.fixes),
    }


def _by_row(corrections: Corrections) -> dict[int, dict[str, str]]:
    typed: dict[int, dict[str, str]] = {}
    for (row, name), text in corrections.items():
        typed.setdefault(row, {})[name] = text
    return typed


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
    preview, step = Preview(upload), request.POST.get("step")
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
    return original_of(queries.upload_for(request.user, pk))


def mapping_file(request: SignedIn, pk: int) -> HttpResponseBase:
    return mapping_file_of(queries.upload_for(request.user, pk))


def original_of(upload: Upload) -> FileResponse:
    return _download(archive.read(upload.file), upload.file.name)


def mapping_file_of(upload: Upload) -> FileResponse:
    mapping = Mapping.model_validate(upload.intake.mapping) if upload.is_committed else Preview(upload).mapping
    return _download(mapping_files.write(mapping).encode(), f"{PurePath(upload.file.name).stem}.toml")


def _download(content: bytes, name: str) -> FileResponse:
    """Never as a type that a browser would show, since the file is anybody's."""
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=name, content_type="application/octet-stream")
