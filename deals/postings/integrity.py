"""Whether listings and postings are those that their batches, and so the trail, commit to."""

from collections.abc import Iterator, Sequence
from hashlib import sha256
from itertools import islice

from django.db.models import Count, Exists, OuterRef

from assessor.audit.disposal import Disposed
from assessor.audit.faults import Fault, examine, streamed
from assessor.canonical import spell
from assessor.engine.postings import Span
from deals.postings import seals
from deals.postings.models import Batch, Listing, Posting
from deals.postings.selection import Batches, rows_in

MOST_NAMED = 20

_LISTINGS = f"SELECT seal, {seals.LISTING_COLUMNS} FROM postings_listing WHERE {{}} ORDER BY id"
_POSTINGS = f"""
    SELECT {seals.SEAL}, listing_id, {seals.POSTING_CELLS} FROM postings_posting p WHERE batch_id = %s ORDER BY 2, 3
"""


def faults() -> Iterator[Fault]:
    yield from examine(Batch.objects.all(), _batch_faults, batch=20)
    disposed = Disposed()
    for model in (Listing, Posting):
        orphans = model.objects.exclude(Exists(Batch.objects.filter(pk=OuterRef("batch_id"))))
        by_batch = orphans.values_list("batch_id").annotate(rows=Count("seal")).order_by()
        # A listing outlives the batch that first named it.
        strays = sum(rows for batch, rows in by_batch if model is Posting or not disposed.certificate(Batch, batch))
        if strays:
            yield Fault(model, None, f"has rows that belong to no batch, so no action wrote them: {strays:,}")


def _batch_faults(batches: Sequence[Batch]) -> Iterator[Fault]:
    for batch in batches:
        whole, altered = sha256(), []
        for seal, *cells in streamed(_LISTINGS.format("batch_id = %s"), [batch.pk]):
            whole.update(seal.encode())
            if seals.seal_of(seals.listing_line(*cells)) != seal:
                altered.append(f"an altered listing, number {cells[0]}")
        for seal, *cells in streamed(_POSTINGS, [batch.pk]):
            whole.update(seal.encode())
            if seals.seal_of(seals.posting_line(*cells)) != seal:
                altered.append(f"an altered posting: that of listing {cells[0]} from {spell(cells[1])}")
        yield from (Fault.of(batch, f"has {what}") for what in altered[:MOST_NAMED])
        if len(altered) > MOST_NAMED:
            yield Fault.of(batch, f"has {len(altered) - MOST_NAMED:,} more altered rows")
        if whole.hexdigest() != batch.digest:
            yield Fault.of(batch, "has other postings than those that its digest covers")


def altered_in(spans: Sequence[Span], batches: Batches) -> list[int]:
    """The first few listings of one freeze that, or whose postings, do not match their seals."""
    found = set()
    for span in spans:
        rows = rows_in(span, batches, f"{seals.POSTING_CELLS}, {seals.SEAL}")
        found |= {row[0] for row in rows if seals.seal_of(seals.posting_line(*row[:-1])) != row[-1]}
        listings = streamed(_LISTINGS.format("id = ANY (%s::bigint[])"), [list({row[0] for row in rows})])
        found |= {cells[0] for seal, *cells in listings if seals.seal_of(seals.listing_line(*cells)) != seal}
    return list(islice(sorted(found), MOST_NAMED))
