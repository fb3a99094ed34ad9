from django.db import models

from assessor.audit.deciding import Decided
from assessor.audit.models import Record
from assessor.audit.triggers import APPEND_ONLY, guard
from assessor.markets.models import Report
from assessor.markets.rulebook import written
from assessor.people.models import User

LONGEST = 10_000


class Commentary(Record):
    """An editor's words on a report's day. A later one replaces it once it is approved."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="+", db_index=False)
    date = models.DateField()
    text = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        constraints = [APPEND_ONLY]
        indexes = [models.Index(fields=["report", "date"], name="commentary_by_day")]
        verbose_name_plural = "commentaries"

    def __str__(self) -> str:
        return f"the commentary on {self.report} for {written(self.date)}"

    @property
    def state(self) -> str:
        decision: CommentaryDecision | None = getattr(self, "decision", None)
        return "proposed" if decision is None else "approved" if decision.approved else "rejected"


class CommentaryDecision(Decided):
    proposal_field = "commentary"
    noun = "commentary"
    twice_code = "stale"

    commentary = models.OneToOneField(Commentary, models.PROTECT, related_name="decision")
    approved = models.BooleanField()
    note = models.TextField(blank=True)

    class Meta:
        constraints = [
            APPEND_ONLY,
            guard(
                "commentary_second_person_decides",
                "A commentary is approved by somebody other than its author.",
                unless="""NOT NEW.approved
                    OR NEW.by_id <> (SELECT by_id FROM commentary_commentary WHERE id = NEW.commentary_id)""",
            ),
        ]
