from django.contrib.postgres.fields import ArrayField
from django.db import models

from assessor.audit.deciding import Decided
from assessor.audit.models import Record
from assessor.audit.triggers import APPEND_ONLY, guard
from assessor.people.models import User


class Ground(models.TextChoices):
    ORDINARY_WORD = "ordinary-word", "An ordinary word"
    PUBLIC_NEWS = "public-news", "Public news"


class Clearance(Record):
    """Somebody asks that sentences may leave the desk, although the check finds a name in them."""

    text = models.TextField()  # those sentences alone
    names = ArrayField(models.TextField())  # as they are written there
    marks = ArrayField(models.TextField())  # what the check knows each name in its sentence by
    ground = models.CharField(max_length=20, choices=Ground)
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    def __str__(self) -> str:
        return f"clearance {self.pk}"

    @property
    def state(self) -> str:
        decision: ClearanceDecision | None = getattr(self, "decision", None)
        return "proposed" if decision is None else "approved" if decision.approved else "rejected"


class ClearanceDecision(Decided):
    proposal_field, noun = "clearance", "clearance"

    clearance = models.OneToOneField(Clearance, models.PROTECT, related_name="decision")
    approved = models.BooleanField()
    note = models.TextField(blank=True)

    class Meta:
        constraints = [
            APPEND_ONLY,
            guard(
                "clearances_second_person_clears",
                "A name is cleared by somebody other than the person who asked.",
                unless="""NOT NEW.approved
                    OR NEW.by_id <> (SELECT by_id FROM clearances_clearance WHERE id = NEW.clearance_id)""",
            ),
        ]
