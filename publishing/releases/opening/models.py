from django.db import models

from assessor.audit.deciding import Decided
from assessor.audit.models import Record
from assessor.audit.triggers import APPEND_ONLY, guard
from deals.sheets.models import Intake


class Batch(Record):
    """The prices of one committed file. They become assessments only when a supervisor approves them."""

    intake = models.OneToOneField(Intake, models.PROTECT, related_name="history")
    digest = models.CharField(max_length=64)  # of every price
    symbols = models.JSONField()  # each with its count, first and last date, and lowest and highest price
    origin = models.TextField()  # where the prices come from


class BatchDecision(Decided):
    proposal_field = "batch"
    noun = "opening history"
    proposer_path = "intake.by_id"

    batch = models.OneToOneField(Batch, models.PROTECT, related_name="decision")
    approved = models.BooleanField()
    note = models.TextField()

    class Meta:
        constraints = [
            APPEND_ONLY,
            guard(
                "opening_second_person_decides",
                "Opening history is approved by somebody other than its uploader.",
                unless="""NOT NEW.approved OR NEW.by_id <> (
                    SELECT i.by_id FROM opening_batch b JOIN sheets_intake i ON i.id = b.intake_id
                    WHERE b.id = NEW.batch_id
                )""",
            ),
        ]
