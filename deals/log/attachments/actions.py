from django.core.files.uploadedfile import UploadedFile

from assessor import clock
from assessor.audit import archive, trail
from assessor.audit.trail import action
from assessor.markets.access import require_assessor
from assessor.people.models import User
from assessor.refusals import Invalid
from deals.log.attachments.extracts import extract
from deals.log.attachments.models import Attachment
from deals.log.models import Input

LARGEST = 20 * 1024 * 1024


@action
def attach(row: Input, *, file: "UploadedFile[bytes] | None" = None, text: str = "", by: User) -> list[Attachment]:
    """Keep a file, or pasted text, or both. Evidence changes no price, so it may follow a release."""
    require_assessor(by, row.market)
    if file and (file.size or 0) > LARGEST:
        raise Invalid(file=f"An attachment is at most {LARGEST // 1024 // 1024} MB.")
    given = [(file.read(), file.name or "attachment")] if file else []
    given += [(text.encode(), "extract.txt")] if text.strip() else []
    if not given:
        raise Invalid(file="Choose a file, or paste the words.")
    kept = [
        Attachment.objects.create(
            input_id=row.key, file=archive.keep(content, name), extract=extract(content, name), by=by, at=clock.now()
        )
        for content, name in given
    ]
    names = " and ".join(name for _, name in given)
    trail.enter(
        "input.attached", f"Attached {names} to {row} in {row.market}", by=by, about=[Input(pk=row.key), row.market]
    )
    return kept


@action
def read(attachment: Attachment, *, by: User) -> bytes:
    """Looking at evidence goes on the trail too."""
    row = attachment.input
    trail.enter(
        "attachment.opened", f"Opened {attachment.file.name} of {row} in {row.market}", by=by, about=[row, row.market]
    )
    return archive.read(attachment.file)
