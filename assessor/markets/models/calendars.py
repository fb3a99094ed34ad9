"""What the desk adds to the standing calendars. Of several records about one thing, the latest holds."""

from datetime import date

from django.contrib.postgres.fields import ArrayField
from django.db import models

from assessor.audit.deciding import Decided
from assessor.audit.models import Record
from assessor.audit.triggers import APPEND_ONLY, guard
from assessor.engine.almanac import Cycle
from assessor.people.models import User


class DayState(models.TextChoices):
    CLOSED = "closed", "Closed all day"
    EARLY = "early", "Closes early"
    OPEN = "open", "Open, although a holiday or weekend"
    USUAL = "usual", "As the standing calendar has it"


class CalendarDay(Record):
    calendar = models.CharField(max_length=40)
    date = models.DateField()
    state = models.CharField(max_length=10, choices=DayState)
    closes = models.TimeField(null=True)  # in each market's own zone
    last_input = models.BigIntegerField(null=True)  # the newest in the deal log at the time
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()


class CycleSchedule(Record):
    """The whole of a pipeline's schedule, as it stood after one edit."""

    code = models.CharField(max_length=48)
    rows = models.JSONField()  # each is a name, a first and last day of delivery, and a last trading day
    last_input = models.BigIntegerField(null=True)  # the newest in the deal log at the time
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    @property
    def cycles(self) -> list[Cycle]:
        return [Cycle(self.code, name, *map(date.fromisoformat, days)) for name, *days in self.rows]


class RollMove(Record):
    markets = ArrayField(models.CharField(max_length=60))
    usual = models.DateField()
    moved_to = models.DateField()  # the usual day again undoes an earlier move
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    def __str__(self) -> str:
        return f"moving the roll of {', '.join(self.markets)} from {self.usual} to {self.moved_to}"

    @property
    def state(self) -> str:
        decision: RollDecision | None = getattr(self, "decision", None)
        return "proposed" if decision is None else "approved" if decision.approved else "rejected"


class RollDecision(Decided):
    proposal_field = "move"
    noun = "move"

    move = models.OneToOneField(RollMove, models.PROTECT, related_name="decision")
    approved = models.BooleanField()
    note = models.TextField(blank=True)

    class Meta:
        constraints = [
            APPEND_ONLY,
            guard(
                "markets_second_person_moves_a_roll",
                "A moved roll is approved by somebody other than whoever proposed it.",
                unless="NOT NEW.approved OR NEW.by_id <> (SELECT by_id FROM markets_rollmove WHERE id = NEW.move_id)",
            ),
        ]
