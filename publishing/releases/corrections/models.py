from django.db import models
from django.urls import reverse

from assessor.audit.deciding import Decided
from assessor.audit.models import Record
from assessor.people.models import User
from publishing.assessments.models import Assessment, Version
from publishing.releases.models import Release


class Category(models.TextChoices):
    """The labels reach subscribers, in the notice."""

    CLERICAL = "clerical", "a clerical error"
    CALCULATION = "calculation", "an error of calculation"
    MISREPORTED = "misreported", "a misreported input"
    MISAPPLIED = "misapplied-methodology", "a misapplied methodology"
    HELD_DEAL = "held-deal", "a held deal that has been cleared"
    NEW_INFORMATION = "new-information", "information that came after publication"  # logged, and always refused


class Correction(Record):
    """A request to change a released assessment."""

    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="corrections")
    category = models.CharField(max_length=40, choices=Category)
    reason = models.TextField()
    public_note = models.TextField(blank=True)  # goes into the notice
    changes = models.JSONField()  # `changes.Changes`
    described = models.JSONField(default=list)  # the changes in words, as they were when it was requested
    digest = models.CharField(max_length=64, blank=True)  # of its whole impact
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    def __str__(self) -> str:
        return f"correction {self.pk}"

    @property
    def url(self) -> str:
        return reverse("correction", args=[self.pk])

    @property
    def state(self) -> str:
        outcome: Outcome | None = getattr(self, "outcome", None)
        return outcome.state if outcome else "proposed"


class Item(Record):
    """One of a correction's new versions."""

    correction = models.ForeignKey(Correction, models.PROTECT, related_name="items")
    version = models.OneToOneField(Version, models.PROTECT, related_name="correction_item")


class Ending(models.TextChoices):
    RELEASED = "released"
    REFUSED = "refused"
    CANCELLED = "cancelled"


class Outcome(Decided):
    """The yes is given version by version, in approvals. `by` only released what had been approved."""

    proposal_field = "correction"
    noun = "correction"
    yes_column = "release_id"

    correction = models.OneToOneField(Correction, models.PROTECT, related_name="outcome")
    state = models.CharField(max_length=20, choices=Ending)
    release = models.OneToOneField(Release, models.PROTECT, null=True, related_name="correction_outcome")
    reason = models.TextField(blank=True)
    # None: refused by the rules.
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # type: ignore[assignment]
