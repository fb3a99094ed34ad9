"""Loading postings without a preview, amending one, and deciding on amendments and late files."""

import secrets
from collections.abc import Collection, Sequence
from datetime import datetime
from decimal import Decimal
from hashlib import sha256

from assessor import clock
from assessor.audit import trail
from assessor.audit.deciding import require_decidable
from assessor.audit.trail import action
from assessor.engine.postings import Sort
from assessor.markets import locks
from assessor.markets.access import Right
from assessor.people.models import User
from assessor.refusals import Conflict, Invalid, Refusal, require_text
from assessor.tables.files import File
from deals.postings import doubts, seals
from deals.postings.layouts import LAYOUTS
from deals.postings.models import Batch, Decision, Listing, Posting
from deals.postings.queries import Sight
from deals.postings.readers import readers_of, require_right
from deals.postings.rows import Saying, value_problem
from deals.sheets import actions as uploads
from deals.sheets.mapping import Mapping
from deals.sheets.models import Intake, Upload


class Unloaded(Refusal):
    """Nothing went in. The upload stays open, to be mended like any other."""

    def __init__(self, upload: Upload, cause: Refusal) -> None:
        super().__init__(cause.code, cause.message)
        self.upload, self.status = upload, cause.status


def load(
    sort: Sort,
    file: File,
    *,
    mapping: Mapping | None = None,
    defaults: dict[str, str] | None = None,
    reason: str = "",
    confirmed: bool = False,
    by: User,
) -> Intake:
    """Upload and commit at once: all of the file, or none."""
    upload = uploads.begin(sort.value, file, mapping=mapping, defaults=defaults, by=by)
    del file  # the commit reads it from the archive, and it may be a hundred megabytes
    try:
        return uploads.commit(upload, digest=None, reason=reason, confirmed=confirmed, by=by)
    except Refusal as refusal:
        raise Unloaded(upload, refusal) from None


@action
def amend(
    listing: Listing, effective: datetime, *, value: Decimal | None, tags: Collection[str], reason: str, by: User
) -> Batch:
    """Give a posting another value or other tags. It counts at once, but no freeze that reads it can be approved
    until a supervisor has upheld it."""
    require_right(by, Right.ASSESS, listing.sort)
    require_text(reason=reason)
    layout, readers = LAYOUTS[listing.sort], readers_of(listing.sort)
    locks.touch(readers)
    revisions = Posting.objects.filter(listing=listing, effective=effective).select_related("batch__decision")
    old = revisions.exclude(batch__intake=None, batch__decision__accepted=False).order_by("batch").last()
    if old is None:
        raise Invalid(effective="Nothing was posted for that time.")
    if old.batch.state == "proposed":
        raise Conflict("undecided", f"A supervisor must first decide {old.batch}, which changes the same posting.")
    if foreign := set(tags).difference(layout.tags):
        raise Invalid(tags=f"{layout.title} cannot be {min(foreign)}.")
    if layout.value is None and value is not None:
        raise Invalid(value=f"{layout.title} are changed by loading them again.")
    if layout.value and (problem := value_problem(layout, value, frozenset(tags))):
        raise Invalid(value=problem)
    before, after = Saying(old.value, old.tags, old.details), Saying(value, " ".join(sorted({*tags})), old.details)
    if before == after:
        raise Invalid(value="Nothing was changed.")
    doubt = "" if value is None else doubts.about_amendment(Sight(by, listing.sort), old, value)
    batch = Batch(
        sort=listing.sort,
        amends=listing,
        change=f"from {_in_words(before)} to {_in_words(after)}" + (f". {doubt}" if doubt else ""),
        reason=reason,
        count=1,
        first=old.effective,
        last=old.effective,
        by=by,
        at=clock.now(),
    )
    _store_amendment(batch, listing, old.effective, after)
    trail.enter(
        "posting.amended",
        f"Proposed {batch}",
        by=by,
        about=[batch, *readers],
        why=reason,
        before={"value": before.value, "tags": before.tags},
        after={"value": after.value, "tags": after.tags, "listing": str(listing), "effective": old.effective},
    )
    return batch


def _store_amendment(batch: Batch, listing: Listing, effective: datetime, saying: Saying) -> None:
    salt = secrets.token_hex(16)
    seal = seals.seal_of(seals.posting_line(listing.pk, effective, 0, *saying, salt))
    batch.digest = sha256(seal.encode()).hexdigest()
    batch.save()
    stored = saying._asdict() | {"salt": bytes.fromhex(salt), "seal": bytes.fromhex(seal)}
    Posting.objects.create(listing=listing, effective=effective, row=0, batch=batch, **stored)


def _in_words(saying: Saying) -> str:
    return (
        ", ".join(filter(None, ["" if saying.value is None else f"{saying.value:f}", *saying.tags.split()]))
        or "as posted"
    )


@action
def decide(batches: Sequence[Batch], *, accepted: bool, note: str = "", by: User) -> None:
    """Uphold or reject amendments. Admit late files to the unreleased freezes that they missed, or do not."""
    sorts = {batch.sort for batch in batches}
    for sort in sorts:
        require_right(by, Right.SUPERVISE, sort)
    if not all(batch.is_amendment for batch in batches):
        require_text(note=note)
    readers = {market for sort in sorts for market in readers_of(sort)}
    locks.touch(readers)
    require_decidable(Decision, *batches, approved=accepted, note=note, by=by)
    for batch in batches:
        Decision.objects.create(batch=batch, accepted=accepted, note=note, by=by, at=clock.now())
        summary = f"{batch.state.capitalize()} {batch}"
        trail.enter(f"posting.{batch.state}", summary, by=by, about=[batch, *readers], why=note)
