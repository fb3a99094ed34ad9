from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse

from assessor.audit.deciding import Decided
from assessor.audit.models import ArchivedFile, Certificate, Record
from assessor.audit.triggers import APPEND_ONLY
from assessor.markets.models import Market
from assessor.people.models import User
from publishing.compliance.retention.guards import GUARDS
from publishing.compliance.retention.tables import LEAST_YEARS as LEAST_YEARS


class Verification(models.Model):
    """One run of `verify` by the worker. Its outcome is on the trail too."""

    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # none: the nightly one
    at = models.DateTimeField()
    finished_at = models.DateTimeField(null=True)
    summary = models.TextField(blank=True)
    fault_count = models.PositiveIntegerField(default=0)
    faults = ArrayField(models.TextField(), default=list)  # the first of them

    @property
    def state(self) -> str:
        return "waiting" if self.finished_at is None else "failed" if self.fault_count else "passed"


class Pack(models.Model):
    """An evidence pack. Its prices are fixed when it is asked for, and the worker makes its file."""

    selection = models.JSONField()  # what was asked for; for a sample, its seed and population too
    described = models.TextField()
    prices = ArrayField(models.BigIntegerField())
    masked = models.BooleanField()
    file = models.ForeignKey(ArchivedFile, models.PROTECT, null=True, related_name="+")
    problem = models.TextField(blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    def __str__(self) -> str:
        return f"evidence pack {self.pk}"

    @property
    def state(self) -> str:
        return "ready" if self.file_id else "failed" if self.problem else "waiting"


class Period(models.Model):
    """How long a class of record is kept, where that is longer than the least."""

    kind = models.CharField(primary_key=True, max_length=20)
    years = models.PositiveIntegerField()

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(years__gte=LEAST_YEARS), name="compliance_five_years")]


class Hold(Record):
    """Nothing that it covers is disposed of until it is lifted. A blank market or date covers all."""

    market = models.ForeignKey(Market, models.PROTECT, null=True, related_name="+")
    first_day = models.DateField(null=True)
    last_day = models.DateField(null=True)
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    def __str__(self) -> str:
        return f"legal hold {self.pk}"


class Lifting(Record):
    hold = models.OneToOneField(Hold, models.PROTECT, related_name="lifting")
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()


class Disposal(Record):
    """A proposal to dispose of all that may go from before a date."""

    before = models.DateField()
    reason = models.TextField()
    counts = models.JSONField()  # by class
    digest = models.CharField(max_length=64)  # of the very rows
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        constraints = [APPEND_ONLY, *GUARDS]

    def __str__(self) -> str:
        return f"disposal {self.pk}"

    @property
    def url(self) -> str:
        return reverse("disposal", args=[self.pk])

    @property
    def state(self) -> str:
        decision: DisposalDecision | None = getattr(self, "decision", None)
        return "proposed" if decision is None else "approved" if decision.approved else "rejected"


class DisposalDecision(Decided):
    proposal_field = "disposal"
    noun = "disposal"
    yes_column = "certificate_id"

    disposal = models.OneToOneField(Disposal, models.PROTECT, related_name="decision")
    certificate = models.OneToOneField(Certificate, models.PROTECT, null=True, related_name="+")  # none: rejected
    note = models.TextField(blank=True)
