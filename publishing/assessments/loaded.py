"""Correcting loaded history, which has no working to run again: its rows are copied, with the editor's figures."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from assessor import clock
from assessor.canonical import digest
from assessor.engine.prices import FIGURES
from assessor.engine.results import Basis
from assessor.people.models import User
from assessor.refusals import Invalid
from publishing.assessments.evidence import FORMAT, version_digest
from publishing.assessments.models import Adjustment, Assessment, Result, Snapshot, Version
from publishing.assessments.versions import next_numbers


def adjusted(rows: Sequence[Result], adjustments: Sequence[Adjustment]) -> list[Result]:
    """Unsaved rows. The figures of an adjustment are outright here, however the market is quoted."""
    by_period = {each.period: each for each in adjustments}
    if unknown := by_period.keys() - {row.period for row in rows}:
        raise Invalid(periods=f"No price was loaded for {min(unknown) or 'that period'}.")
    return [
        Result(**row.published() | (_figures(by_period[row.period]) if row.period in by_period else {})) for row in rows
    ]


def _figures(adjustment: Adjustment) -> dict[str, Any]:
    blank: dict[str, Any] = dict.fromkeys(FIGURES) | {"reference": ""}
    low, high = adjustment.low, adjustment.high
    if adjustment.not_assessed:
        return blank | {"basis": Basis.NONE, "statement": "Not assessed: the price was withdrawn after publication."}
    if low is None or high is None or high < low or adjustment.last is not None or adjustment.reference:
        raise Invalid(periods="A loaded price is corrected with a low, and a high that is not below it.")
    mean = low if low == high else (low + high) * Decimal("0.5")
    statement = "The loaded price was replaced in a correction after publication."
    return blank | {"low": low, "high": high, "mean": mean, "basis": Basis.JUDGEMENT, "statement": statement}


def store_corrected(
    assessment: Assessment, results: Sequence[Result], adjustments: Sequence[Adjustment], *, by: User
) -> Version:
    """Its snapshot names the version that it corrects, and the adjustments."""
    old = assessment.current
    evidence = {
        "format": FORMAT,
        "corrects": old.digest,
        "adjustments": [{"id": each.pk, "seal": each.seal} for each in adjustments],
    }
    version = Version.objects.create(
        assessment=assessment,
        number=next_numbers([assessment])[assessment.pk],
        intake_id=old.intake_id,
        corrects=old,
        evidence_digest=digest(evidence),
        digest=version_digest(digest(evidence), results),
        contributors=sorted(old.people | {by.pk}),
        adjusted=True,
        by=by,
        at=clock.now(),
    )
    for result in results:
        result.version = version
    Result.store_all(results)
    Snapshot.objects.create(version=version, evidence=evidence)
    return version
