from datetime import UTC

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse

from assessor import clock
from assessor.audit.models import Record
from assessor.audit.triggers import APPEND_ONLY
from assessor.markets.models import Market, Report
from assessor.people.models import User
from publishing.journal.kinds import SHAPES, Kind, Shape

LONGEST_LINE, LONGEST_TEXT = 200, 20_000


class JournalEntry(Record):
    """Its kind's `Shape` says which columns it fills."""

    kind = models.CharField(max_length=20, choices=Kind)
    date = models.DateField()  # of what it records
    title = models.CharField(max_length=LONGEST_LINE, blank=True)
    party = models.CharField(max_length=LONGEST_LINE, blank=True)  # somebody from outside the desk
    text = models.TextField(blank=True)
    report = models.ForeignKey(Report, models.PROTECT, null=True, related_name="+")  # none: for the whole desk
    market = models.ForeignKey(Market, models.PROTECT, null=True, related_name="+", db_index=False)
    person = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    attendees = ArrayField(models.BigIntegerField(), default=list)  # people's ids
    minutes = models.ForeignKey("self", models.PROTECT, null=True, related_name="actions")
    due = models.DateField(null=True)
    version = models.PositiveIntegerField(null=True)  # of a market's guide
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        constraints = [APPEND_ONLY, models.UniqueConstraint(fields=["market", "version"], name="journal_one_version")]
        verbose_name_plural = "journal entries"

    def __str__(self) -> str:
        match self.kind:
            case Kind.GUIDE:
                return f"Guide to {self.market}, version {self.version}"
            case Kind.FEEDBACK:
                return f"Feedback from {self.party}"
            case Kind.POLL:
                return f"Polled {self.party}"
            case Kind.CHECK:
                return f"Background check of {self.person}"
        return self.title or self.party

    @property
    def url(self) -> str:
        return reverse("journal-entry", args=[self.pk])

    @property
    def shape(self) -> Shape:
        return SHAPES[self.kind]

    @property
    def state(self) -> str:
        closing: Closing | None = getattr(self, "closing", None)
        if closing:
            return "struck out" if closing.in_error else self.shape.closed_as
        if self.kind == Kind.ACTION:
            return "overdue" if self.due and self.due < clock.today(UTC) else "open"
        return "current" if self.kind == Kind.ADVERTISER else ""


class Closing(Record):
    """An action is done, or an advertiser has gone. Or the entry should never have been made."""

    entry = models.OneToOneField(JournalEntry, models.PROTECT, related_name="closing")
    in_error = models.BooleanField(default=False)
    note = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
