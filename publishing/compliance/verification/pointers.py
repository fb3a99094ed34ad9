"""An assessment's row can change, so no seal covers it. What it says must follow from the records."""

from collections.abc import Iterator, Sequence

from django.db.models import Prefetch

from assessor.audit.faults import Fault, examine
from publishing.assessments.models import Assessment, Status, Version


def faults() -> Iterator[Fault]:
    versions = Version.objects.select_related("submission", "sent_back", "approval__publication").order_by("number")
    return examine(Assessment.objects.prefetch_related(Prefetch("versions", versions)), _disagreements)


def status_of(version: Version) -> Status:
    """How far a version got, by the records alone."""
    approval = getattr(version, "approval", None)
    if hasattr(approval, "publication"):
        return Status.RELEASED
    if hasattr(version, "sent_back"):
        return Status.RETURNED
    if approval:
        return Status.APPROVED
    return Status.SUBMITTED if hasattr(version, "submission") else Status.DRAFT


def _disagreements(assessments: Sequence[Assessment]) -> Iterator[Fault]:
    for assessment in assessments:
        versions = assessment.versions.all()
        released = [version for version in versions if status_of(version) == Status.RELEASED]
        candidates = released or [version for version in versions if not version.corrects_id]
        if not candidates:
            yield Fault.of(assessment, "has no version")
        elif assessment.version_id != candidates[-1].pk:
            yield Fault.of(assessment, f"does not point at version {candidates[-1].number}, as the records do")
        elif assessment.status != (status := status_of(candidates[-1])):
            yield Fault.of(assessment, f"is marked {assessment.status}, but the records say {status}")
