from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.db import models

from assessor.audit.fields import ExactOrNone
from assessor.audit.models import Disposable, Record
from assessor.audit.triggers import APPEND_ONLY, guard
from assessor.engine import facts
from assessor.engine.facts import CLOSE
from assessor.engine.prices import FIGURES
from assessor.engine.results import Basis
from assessor.markets.models import Market, MethodologyVersion
from assessor.markets.rulebook import MarketDay
from assessor.people.models import User
from deals.log.models import Input
from deals.references.models import ReferencePrice
from deals.sheets.models import Intake


class Status(models.TextChoices):
    DRAFT = "draft"
    RETURNED = "returned"
    SUBMITTED = "submitted"
    APPROVED = "approved"
    RELEASED = "released"


class Assessment(models.Model):
    """One market, date and edition. This row only points at the present; the versions are the record."""

    market = models.ForeignKey(Market, models.PROTECT, related_name="assessments", db_index=False)
    date = models.DateField(db_index=True)
    edition = models.CharField(max_length=20, default=CLOSE)
    status = models.CharField(max_length=20, choices=Status, default=Status.DRAFT)
    version = models.OneToOneField("Version", models.PROTECT, null=True, related_name="current_of")
    checked = models.BigIntegerField(default=-1)  # the market's revision when `stale` was last worked out
    stale = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["market", "date", "edition"], name="assessments_one_a_day")]
        indexes = [models.Index(fields=["market"], condition=~models.Q(status="released"), name="assessments_open")]

    def __str__(self) -> str:
        return str(self.day)

    @property
    def day(self) -> MarketDay:
        return MarketDay(self.market, self.date, self.edition)

    @property
    def current(self) -> "Version":
        """An assessment lacks a version only inside the action that makes it."""
        assert self.version is not None
        return self.version

    @property
    def is_known_current(self) -> bool:
        """Nothing that its market reads has changed since its version was last found current. Read under the lock."""
        return self.checked == self.market.revision and not self.stale

    @property
    def is_released(self) -> bool:
        return self.status == Status.RELEASED


class Version(Record):
    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="versions", db_index=False)
    number = models.PositiveIntegerField()
    methodology = models.ForeignKey(MethodologyVersion, models.PROTECT, null=True, related_name="+")
    intake = models.ForeignKey(Intake, models.PROTECT, null=True, related_name="versions")  # of loaded history
    corrects = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    evidence_digest = models.CharField(max_length=64)
    digest = models.CharField(max_length=64)  # of the evidence's digest and the results
    contributors = ArrayField(models.BigIntegerField(), default=list)  # with its submitter, those who cannot approve
    adjusted = models.BooleanField(default=False)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)  # none: the system
    at = models.DateTimeField()

    class Meta:
        constraints = [
            APPEND_ONLY,
            models.UniqueConstraint(fields=["assessment", "number"], name="assessments_one_number"),
        ]
        indexes = [models.Index(fields=["id"], condition=models.Q(adjusted=True), name="assessments_version_adjusted")]

    @property
    def submitter_id(self) -> int | None:
        submission: Submission | None = getattr(self, "submission", None)
        return submission.by_id if submission else None

    @property
    def people(self) -> frozenset[int]:
        """Everybody who had a hand in it."""
        return frozenset(filter(None, [*self.contributors, self.submitter_id]))


class Snapshot(Disposable):
    """The evidence that a version was made from, in the very form that its digest covers."""

    version = models.OneToOneField(Version, models.PROTECT, related_name="snapshot")
    evidence = models.JSONField()


class Figures(Record):
    """What is published of one symbol and date."""

    symbol = models.CharField(max_length=100)
    date = models.DateField()
    edition = models.CharField(max_length=20)
    unit = models.CharField(max_length=40)
    delivery_start = models.DateField(null=True)
    delivery_end = models.DateField(null=True)
    low = ExactOrNone(null=True)
    high = ExactOrNone(null=True)
    mean = ExactOrNone(null=True)
    last = ExactOrNone(null=True)
    weighted_average = ExactOrNone(null=True)
    differential_low = ExactOrNone(null=True)
    differential_high = ExactOrNone(null=True)
    reference = models.CharField(max_length=100, blank=True)  # the symbol that the differentials are over
    measures = models.JSONField(default=dict)
    basis = models.CharField(max_length=20)
    substitute = models.BooleanField(default=False)
    statement = models.TextField(blank=True)

    class Meta:
        abstract = True

    def published(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in PUBLISHED}

    @property
    def period(self) -> str:
        return self.symbol.partition(".")[2]

    @property
    def is_notional(self) -> bool:
        return self.basis in (Basis.QUOTES, Basis.SPREAD, Basis.CARRIED, Basis.JUDGEMENT)

    @property
    def range_text(self) -> str:
        if self.low is None:
            return "not assessed"
        return f"{self.low:f}" if self.low == self.high else f"{self.low:f} to {self.high:f}"


PUBLISHED = (
    *("symbol", "date", "edition", "unit", "delivery_start", "delivery_end"),
    *FIGURES,
    *("reference", "measures", "basis", "substitute", "statement"),
)


class Result(Figures):
    version = models.ForeignKey(Version, models.PROTECT, related_name="results")

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["symbol", "edition", "date"], name="assessments_result_by_symbol")]
        constraints = [
            APPEND_ONLY,
            guard(
                "assessments_results_come_first",
                "A submitted version takes no more results.",
                unless="NOT EXISTS (SELECT FROM assessments_submission WHERE version_id = NEW.version_id)",
            ),
        ]


class Exclusion(Disposable):
    """An input that a version left out: the exclusion log's index into the snapshots."""

    version = models.ForeignKey(Version, models.PROTECT, related_name="exclusions")
    input = models.ForeignKey(Input, models.PROTECT, related_name="+")  # the revision that was screened
    rule = models.CharField(max_length=20)
    detail = models.TextField()


class Reading(Record):
    """A price that a version read: the index by which a correction finds what rests on it."""

    version = models.ForeignKey(Version, models.PROTECT, related_name="readings")
    result = models.ForeignKey(Result, models.PROTECT, null=True, related_name="readings")
    reference = models.ForeignKey(ReferencePrice, models.PROTECT, null=True, related_name="readings")


class AdjustmentReason(models.TextChoices):
    """The labels reach subscribers, in the statement."""

    LATE_SHIFT = "late-shift", "the market moved after the last deal"
    EVENT = "event", "an exceptional event near the close"
    THIN = "thin", "too little market data"
    RELATED = "related", "the move in a related market"
    SURVEY = "survey", "a survey of market participants"
    REFERENCE_MONTH = "reference-month", "trade had moved to another futures month"
    NO_MARKET = "no-market", "no market could be found"
    CORRECTED = "corrected", "a correction after publication"
    WITHDRAWN = "withdrawn", "the price was withdrawn after publication"

    @classmethod
    def before_release(cls) -> list[tuple[str, str]]:
        return [(each.value, str(each.label)) for each in cls if each not in (cls.CORRECTED, cls.WITHDRAWN)]


class Adjustment(Disposable):
    """An editor's departure from the method in one period. The latest stands; one with no reason ends it."""

    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="adjustments")
    period = models.CharField(max_length=100, blank=True)
    low = ExactOrNone(null=True)
    high = ExactOrNone(null=True)
    last = ExactOrNone(null=True)
    reference = models.CharField(max_length=100, blank=True)
    not_assessed = models.BooleanField(default=False)
    reason = models.CharField(max_length=40, choices=AdjustmentReason, blank=True)
    note = models.TextField(blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    def for_engine(self) -> facts.Adjustment:
        return facts.Adjustment(
            period=self.period,
            reason=str(AdjustmentReason(self.reason).label),
            low=self.low,
            high=self.high,
            last=self.last,
            reference=self.reference,
            not_assessed=self.not_assessed,
        )


class Submission(Record):
    version = models.OneToOneField(Version, models.PROTECT, related_name="submission")
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # none: the system
    at = models.DateTimeField()


class Return(Record):
    version = models.OneToOneField(Version, models.PROTECT, related_name="sent_back")
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()


class Approval(Record):
    version = models.OneToOneField(Version, models.PROTECT, related_name="approval")
    digest = models.CharField(max_length=64)
    exclusions_reviewed = ArrayField(models.BigIntegerField(), default=list)  # the ids of the `Exclusion` rows shown
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        constraints = [
            APPEND_ONLY,
            guard(
                "assessments_four_eyes",
                "An approval names the digest of a submitted version, and is by a supervisor with no hand in it.",
                unless="""EXISTS (
                    SELECT FROM assessments_version v
                    JOIN assessments_submission s ON s.version_id = v.id
                    JOIN people_user u ON u.id = NEW.by_id
                    WHERE v.id = NEW.version_id AND v.digest = NEW.digest AND u.role = 'supervisor'
                    AND NEW.by_id <> ALL (v.contributors) AND NEW.by_id IS DISTINCT FROM s.by_id
                )""",
            ),
        ]


class Schedule(models.Model):
    """The next window of a market's edition that has yet to be drafted."""

    market = models.ForeignKey(Market, models.PROTECT, related_name="schedules", db_index=False)
    edition = models.CharField(max_length=20, default=CLOSE)
    done_until = models.DateField()  # the last date that was drafted or passed over
    due_at = models.DateTimeField(db_index=True)
    checked = models.BigIntegerField()  # the market's revision when `due_at` was worked out

    class Meta:
        constraints = [models.UniqueConstraint(fields=["market", "edition"], name="assessments_one_schedule")]
