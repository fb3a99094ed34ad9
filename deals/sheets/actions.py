"""The steps of an upload, whatever its kind. Until the commit, only the upload itself changes."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress

from assessor import clock
from assessor.audit import archive, trail
from assessor.audit.trail import action
from assessor.people.models import User
from assessor.refusals import Conflict, Forbidden, Invalid, require_text
from assessor.tables.files import File
from assessor.tables.questions import Undecided, Unreadable
from deals.sheets import remembered
from deals.sheets.kinds import Assent, kind_of
from deals.sheets.mapping import Mapping
from deals.sheets.models import Intake, Upload
from deals.sheets.preview import Preview
from deals.sheets.sheet import Corrections

_UNSTORABLE = re.compile("[\ud800-\udfff]|\\\\u0000")


@action
def begin(
    purpose: str, file: File, *, mapping: Mapping | None = None, defaults: dict[str, str] | None = None, by: User
) -> Upload:
    """Archive the file as it came. `defaults` are for rows that leave those fields blank."""
    kind, mapping = kind_of(purpose), mapping or Mapping()
    kind.require_uploader(by)
    defaults = {name: text for name, text in (defaults or {}).items() if text}
    saved = remembered.mapping_for(kind, file, defaults.get("source", "")) if mapping == Mapping() else None
    mapping = saved or mapping
    for name, text in defaults.items():
        if name not in kind.defaults:
            raise Invalid(**{name: f"This cannot be given for {kind.purpose.label}."})
        if (fixed := mapping.constants.get(name, text)).casefold() != text.casefold():
            raise Invalid(**{name: f'The mapping says "{fixed}". Leave this blank, or use another mapping.'})
    try:
        with suppress(Undecided):
            kind.table(file, mapping)
    except Unreadable as error:
        raise Invalid(file=str(error)) from None
    _require_storable(mapping=mapping.as_json())
    original = archive.keep(file.content, file.name)
    upload = Upload.objects.create(
        file=original,
        purpose=purpose,
        defaults=defaults,
        mapping=mapping.as_json(),
        remembered=bool(saved),
        by=by,
        at=clock.now(),
    )
    trail.enter("upload.begun", f"Uploaded {upload}", by=by, about=[upload], after={"size": original.size})
    return upload


@action
def remap(upload: Upload, mapping: Mapping, *, keep_defaults: bool = True, by: User) -> None:
    """Fixes and rows set aside go by row number, so they are dropped with a change of worksheet."""
    _hold(upload, by)
    if mapping.worksheet != upload.mapping.get("worksheet", ""):
        upload.fixes, upload.set_aside = {}, {}
    if not keep_defaults:
        upload.defaults = {}
    upload.mapping, upload.remembered = mapping.as_json(), False
    _require_storable(mapping=upload.mapping)
    _save(upload, "mapped", f"Changed the mapping of {upload}", by)


@action
def mend(
    upload: Upload,
    fixes: Corrections,
    set_aside: list[int],
    *,
    reason: str = "",
    preview: Preview | None = None,
    by: User,
) -> None:
    """Have some cells read as other text, and some rows not at all. The original stays as it is."""
    _hold(upload, by)
    if not fixes and not set_aside:
        raise Invalid(rows="Change a value, or choose a row to set aside.")
    if set_aside:
        require_text(reason=reason)
    preview = preview or Preview(upload)
    _require_rows(preview, {*set_aside, *(row for row, _ in fixes)})
    names = {field.name for field in preview.kind.fields(preview.mapping)} | preview.mapping.columns.keys()
    for (row, name), text in fixes.items():
        if name not in names:
            raise Invalid(fixes=f'There is no field "{name}". The fields are {", ".join(sorted(names))}.')
        upload.fixes.setdefault(str(row), {})[name] = text
    upload.set_aside |= dict.fromkeys(map(str, set_aside), reason)
    _require_storable(fixes=upload.fixes)
    after = {f"row {row}, {name}": text for (row, name), text in fixes.items()}
    after |= {"rows set aside": _spelt(set_aside)} if set_aside else {}
    _save(upload, "mended", f"Fixed or set aside rows of {upload}", by, why=reason, after=after)


@action
def restore(upload: Upload, rows: list[int], *, by: User) -> None:
    """Read these rows as the file has them again: neither fixed nor set aside."""
    _hold(upload, by)
    for row in map(str, rows):
        upload.fixes.pop(row, None)
        upload.set_aside.pop(row, None)
    _save(upload, "restored", f"Restored rows of {upload}", by, after={"rows": _spelt(rows)})


@action
def discard(upload: Upload, *, by: User) -> None:
    """Nothing goes in. The original stays in the archive."""
    _hold(upload, by)
    upload.discarded = True
    _save(upload, "discarded", f"Discarded {upload}", by)


@action
def commit(upload: Upload, *, digest: str | None, reason: str = "", confirmed: bool = False, by: User) -> Intake:
    """Store all that the preview with this digest showed as new, or nothing. None: nobody saw a preview."""
    _hold(upload, by)
    preview = Preview(upload)
    kind, reading = preview.kind, preview.reading
    reports = list(kind.reports_in(preview.file, reading)) if reading.rows else []
    kind.lock(reading, by)
    sifting, assent = preview.sifting, Assent(reason.strip(), confirmed)
    require_ready(preview, digest, assent)
    intake = Intake.objects.create(
        upload=upload,
        file=upload.file,
        mapping=preview.mapping.as_json(),
        fixes=upload.fixes,
        set_aside=upload.set_aside,
        left_out=preview.left_out,
        added=len(sifting.new),
        known=sifting.known,
        by=by,
        at=clock.now(),
    )
    touched = kind.store(sifting.new, intake, assent)
    upload.reports.set(reports)
    remembered.save_mapping(preview, by)
    after: dict[str, object] = {
        "added": intake.added,
        "already on record": intake.known,
        "rows fixed": len(intake.fixes),
        "rows set aside": len(intake.set_aside),
        "rows left out": len(intake.left_out),
    }
    if sifting.asks_confirmation:
        after["confirmed"] = sifting.asks_confirmation
    trail.enter("upload.committed", f"Committed {upload}", by=by, about=[upload, *touched], why=reason, after=after)
    return intake


def require_ready(preview: Preview, digest: str | None, assent: Assent) -> None:
    if digest is not None and preview.digest != digest:
        raise Conflict("stale", "The upload or the record has changed since this preview. Look at it again first.")
    if preview.obstacle:
        raise Conflict("not_ready", preview.obstacle)
    if preview.sifting.asks_reason and not assent.reason:
        raise Invalid(reason=preview.sifting.asks_reason)
    if preview.sifting.asks_confirmation and not assent.confirmed:
        raise Invalid(confirmed=preview.sifting.asks_confirmation)


def require_own(upload: Upload, by: User) -> None:
    kind_of(upload.purpose).require_uploader(by)
    if upload.by_id != by.pk:
        raise Forbidden("not_uploader", f"Only {upload.by}, who uploaded this file, can work on it.")
    if not upload.is_open:
        raise Conflict("finished", f"{upload} has been {'discarded' if upload.discarded else 'committed'} already.")


def _hold(upload: Upload, by: User) -> None:
    upload.refresh_from_db(from_queryset=Upload.objects.select_for_update(no_key=True))
    require_own(upload, by)


def _require_rows(preview: Preview, rows: set[int]) -> None:
    if preview.unreadable or preview.reading.questions:
        raise Conflict("not_ready", preview.obstacle)
    if absent := {row for row in rows if not 1 <= row <= preview.last_row}:
        raise Invalid(rows=f"The file has no row {min(absent)}.")


def _require_storable(**values: object) -> None:
    for name, value in values.items():
        if _UNSTORABLE.search(json.dumps(value, ensure_ascii=False)):
            raise Invalid(**{name: "This holds a NUL or a damaged character."})


def _save(
    upload: Upload, step: str, summary: str, by: User, *, why: str = "", after: dict[str, str] | None = None
) -> None:
    upload.problem = ""
    upload.save()
    trail.enter(f"upload.{step}", summary, by=by, about=[upload], why=why, after=after)


def _spelt(rows: Iterable[int]) -> str:
    return ", ".join(map(str, sorted(set(rows))))
