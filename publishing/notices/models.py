from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse

from assessor.audit.deciding import Decided
from assessor.audit.models import Record
from assessor.audit.triggers import APPEND_ONLY, guard
from assessor.people.models import User


class NoticeKind(models.TextChoices):
    CORRECTION = "correction"
    METHODOLOGY = "methodology"
    HOLIDAY = "holiday"
    DELAY = "delay"
    CESSATION = "cessation"
    GENERAL = "general"


class Notice(Record):
    kind = models.CharField(max_length=20, choices=NoticeKind)
    title = models.CharField(max_length=200)
    body = models.TextField()  # plain text
    reports = ArrayField(models.BigIntegerField(), default=list)  # whose subscribers it is for; empty: everybody's
    first_day = models.DateField(null=True)  # of the prices that it quotes, if any
    last_day = models.DateField(null=True)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # none: the system worded it
    at = models.DateTimeField()

    def __str__(self) -> str:
        return self.title

    @property
    def url(self) -> str:
        return reverse("notice", args=[self.pk])

    @property
    def state(self) -> str:
        decision: NoticeDecision | None = getattr(self, "decision", None)
        return "proposed" if decision is None else "approved" if decision.approved else "rejected"


class NoticeDecision(Decided):
    """An approved notice is out from this moment."""

    proposal_field = "notice"
    noun = "notice"

    notice = models.OneToOneField(Notice, models.PROTECT, related_name="decision")
    approved = models.BooleanField()
    note = models.TextField(blank=True)

    class Meta:
        constraints = [
            APPEND_ONLY,
            guard(
                "notices_second_person_decides",
                "A notice is approved by somebody other than its author.",
                unless="""NOT NEW.approved
                    OR NEW.by_id IS DISTINCT FROM (SELECT by_id FROM notices_notice WHERE id = NEW.notice_id)""",
            ),
        ]
