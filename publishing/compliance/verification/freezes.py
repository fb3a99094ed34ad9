"""A freeze still reads the very postings that were signed."""

from collections.abc import Iterator

from deals.postings.integrity import altered_in
from publishing.assessments.evidence import Working
from publishing.assessments.models import Version


def problems(version: Version, working: Working) -> Iterator[str]:
    if not (frozen := working.evidence.frozen):
        return
    signed = version.snapshot.evidence["postings"]
    if [{"id": each.pk, "seal": each.compute_seal()} for each in frozen.batches] != signed["batches"]:
        yield "rests on a batch of postings that is not as it was signed"
    if frozen.selection.digest != signed["digest"]:
        yield "reads other postings than those that were signed"
    for listing in altered_in(frozen.spans, frozen.visible):
        yield f"rests on a posting of listing {listing} that has been altered"
    if hasattr(version, "approval"):
        for batch in frozen.batches:
            if (batch.is_amendment or batch.at > frozen.cutoff) and batch.state not in ("upheld", "admitted"):
                yield f"was approved with {batch}, which no supervisor accepted"
