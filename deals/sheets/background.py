"""Big files are read and committed by the worker. What it has to do is on the upload's row, so nothing is lost."""

import logging
from datetime import datetime
from typing import Any

from django.conf import settings
from django.db import OperationalError, transaction

from assessor import clock
from assessor.audit.turns import turn
from assessor.canonical import digest
from assessor.people.models import User
from assessor.refusals import Conflict, Refusal
from deals.sheets import actions, progress
from deals.sheets.kinds import Assent, kind_of
from deals.sheets.models import Intake, Upload
from deals.sheets.preview import Preview
from deals.sheets.scratch import scratch

PREVIEW, COMMIT = "preview", "commit"

log = logging.getLogger(__name__)


def is_big(upload: Upload) -> bool:
    return bool(upload.file.size >= settings.BIG_UPLOAD_BYTES)


def preview_of(upload: Upload) -> Preview | None:
    """None while the worker has yet to finish with a big file."""
    if not is_big(upload):
        return Preview(upload)
    if not upload.task:
        if preview := scratch().get(_key(upload)):
            assert isinstance(preview, Preview)
            preview.upload = upload
            return preview
        _queue(upload, {"step": PREVIEW})
    return None


def look_again(upload: Upload) -> None:
    """The record that the file was held against has changed."""
    scratch().delete(_key(upload))


def commit(upload: Upload, *, digest: str, reason: str = "", confirmed: bool = False, by: User) -> Intake | None:
    """At once, or None if it is left to the worker."""
    if not is_big(upload):
        return actions.commit(upload, digest=digest, reason=reason, confirmed=confirmed, by=by)
    actions.require_own(upload, by)
    preview = preview_of(upload)
    if preview is None:
        raise Conflict("working", f"{upload} is being worked on. Wait for its preview.")
    actions.require_ready(preview, digest, Assent(reason.strip(), confirmed))
    hand_over(upload, COMMIT, by, digest=digest, reason=reason, confirmed=confirmed)
    return None


def hand_over(upload: Upload, step: str, by: User, **details: Any) -> None:
    """A step other than the commit is the kind's own: see `Kind.carry_out`."""
    if not _queue(upload, {"step": step, "by": by.pk, "details": details}):
        raise Conflict("working", f"{upload} is being worked on already.")


def _queue(upload: Upload, task: dict[str, Any]) -> bool:
    fresh = {} if task["step"] == PREVIEW else {"problem": ""}
    upload.task = task = {**task, "since": clock.now().timestamp()}
    return bool(Upload.objects.filter(pk=upload.pk, task__isnull=True).update(task=task, **fresh))


def overdue(before: datetime) -> int:
    return Upload.objects.filter(task__isnull=False, task__since__lt=before.timestamp()).count()


def sweep() -> None:
    waiting = Upload.objects.filter(task__isnull=False).select_related("file", "by").order_by("pk")
    if not waiting.exists():
        return
    with turn("uploads") as is_ours:
        while is_ours and (upload := waiting.first()):
            _work_on(upload)


def _work_on(upload: Upload) -> None:
    task, row = upload.task, Upload.objects.filter(pk=upload.pk)
    assert task is not None
    try:
        with progress.reporting_on(upload.pk), transaction.atomic():
            if task["step"] == PREVIEW:
                scratch().set(_key(upload), Preview(upload).abridged())
            elif task["step"] == COMMIT:
                actions.commit(upload, **task["details"], by=User.objects.get(pk=task["by"]))
            else:
                kind_of(upload.purpose).carry_out(upload, task["details"], User.objects.get(pk=task["by"]))
            row.update(task=None)
    except OperationalError:
        raise  # the task stays, for when the database is back
    except Exception as error:
        problem = error.message if isinstance(error, Refusal) else "The desk failed on this file. Nothing went in."
        if not isinstance(error, Refusal):
            log.error("Upload %s failed: %s", upload.pk, type(error).__name__)  # its text may quote a source
        if task["step"] == PREVIEW:
            scratch().set(_key(upload), Preview(upload, unreadable=problem).abridged())
        else:
            look_again(upload)
        row.update(task=None, problem=problem)


def _key(upload: Upload) -> str:
    work = [upload.file.seal, upload.mapping, upload.defaults, upload.fixes, upload.set_aside]
    return f"preview:{upload.pk}:{digest(work)}"
