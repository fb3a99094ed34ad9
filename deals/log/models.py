from dataclasses import fields
from operator import attrgetter
from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.db import models

from assessor.audit.deciding import Decided
from assessor.audit.fields import Exact, ExactOrNone
from assessor.audit.models import Disposable
from assessor.audit.triggers import DISPOSABLE, guard
from assessor.engine.inputs import Channel, Flag, Kind, Pricing, Terms
from assessor.markets.models import Market
from assessor.people.models import User
from deals.sheets.models import Intake
from deals.sources.models import Company, Source

TERMS = tuple(field.name for field in fields(Terms))
_terms_of = attrgetter(*TERMS)


class Change(models.TextChoices):
    LOGGED = "logged"
    AMENDED = "amended"
    CONFIRMED = "confirmed"
    WITHDRAWN = "withdrawn"
    VOIDED = "voided"
    HELD = "held"
    CLEARED = "cleared"


class InputQuerySet(models.QuerySet["Input"]):
    def current(self) -> "InputQuerySet":
        """The latest revision of each input."""
        later = Input.objects.filter(
            first=models.functions.Coalesce(models.OuterRef("first"), models.OuterRef("pk")),
            revision__gt=models.OuterRef("revision"),
        )
        return self.filter(~models.Exists(later))

    def revisions_of(self, key: int) -> "InputQuerySet":
        return self.filter(models.Q(pk=key) | models.Q(first=key)).order_by("revision")


class Input(Disposable):
    """One revision of a deal, bid, offer or indication. The id of its first revision, `key`, names the input."""

    first = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", db_index=False)
    revision = models.PositiveIntegerField(default=1)
    change = models.CharField(max_length=20, choices=Change, default=Change.LOGGED)
    reason = models.TextField(blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    at = models.DateTimeField()

    # The same in every revision.
    market = models.ForeignKey(Market, models.PROTECT, related_name="+", db_index=False)
    day = models.DateField()  # the market day that it counts towards
    trade_date = models.DateField()
    source = models.ForeignKey(Source, models.PROTECT, related_name="inputs", db_index=False)
    reference = models.CharField(max_length=200, blank=True)
    identity = models.TextField(blank=True)  # its reference, or what stands for one in a sheet
    received = models.DateTimeField()
    late = models.BooleanField(default=False)  # received after its day's cut-off
    backfill = models.BooleanField(default=False)  # late, in a sheet of past days
    intake = models.ForeignKey(Intake, models.PROTECT, null=True, related_name="inputs")
    row = models.PositiveIntegerField(null=True)

    buyer = models.ForeignKey(Company, models.PROTECT, null=True, related_name="+", db_index=False)
    seller = models.ForeignKey(Company, models.PROTECT, null=True, related_name="+", db_index=False)

    # The engine's `Terms`, field for field.
    kind = models.CharField(max_length=20)
    time = models.DateTimeField()
    until = models.DateTimeField(null=True)
    period = models.CharField(max_length=40, blank=True)
    price = Exact()
    pricing = models.CharField(max_length=20, blank=True)
    against = models.CharField(max_length=100, blank=True)
    spread_period = models.CharField(max_length=40, blank=True)
    fixed_share = ExactOrNone(null=True)
    floating_premium = ExactOrNone(null=True)
    volume = ExactOrNone(null=True)
    unit = models.CharField(max_length=40, blank=True)
    delivery_start = models.DateField(null=True)
    delivery_end = models.DateField(null=True)
    flags = ArrayField(models.TextField(), default=list)
    channel = models.CharField(max_length=20)

    objects = InputQuerySet.as_manager()

    class Meta:
        constraints = [
            DISPOSABLE,
            models.UniqueConstraint(
                fields=["first", "revision"], condition=models.Q(first__isnull=False), name="log_one_revision"
            ),
            models.UniqueConstraint(
                fields=["source", "trade_date", "identity"],
                condition=models.Q(first=None) & ~models.Q(identity=""),
                name="log_one_input_per_reference",
            ),
        ]
        indexes = [
            models.Index(fields=["market", "day"], name="log_input_by_day"),
            models.Index(fields=["source", "trade_date"], name="log_input_by_source"),
            models.Index(fields=["time"], name="log_input_by_time"),
            models.Index(fields=["market"], condition=models.Q(flags__contains=["held"]), name="log_input_held"),
            models.Index(fields=["market"], condition=models.Q(late=True, backfill=False), name="log_input_late"),
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.label}"

    @property
    def key(self) -> int:
        return self.first_id or self.pk

    @property
    def label(self) -> str:
        return self.reference or f"#{self.key}"

    @property
    def terms(self) -> Terms:
        values = dict(zip(TERMS, _terms_of(self), strict=True))
        values.update(
            kind=Kind(self.kind),
            pricing=Pricing(self.pricing) if self.pricing else None,
            flags=frozenset(map(Flag, self.flags)),
            channel=Channel(self.channel),
        )
        return Terms(**values)


def columns(terms: Terms) -> dict[str, Any]:
    """The terms as `Input` stores them."""
    return dict(zip(TERMS, _terms_of(terms), strict=True)) | {
        "pricing": terms.pricing or "",
        "flags": sorted(terms.flags),
    }


class Receipt(models.Model):
    """Remembers an `Idempotency-Key`, so that a request sent twice logs one input."""

    by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    key = models.CharField(max_length=200)
    request_digest = models.CharField(max_length=64)
    input = models.ForeignKey(Input, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["by", "key"], name="log_one_receipt")]


class RulingKind(models.TextChoices):
    EXCLUDE = "exclude", "exclusion"
    ADMIT = "admit", "admission"


class ExclusionReason(models.TextChoices):
    """The labels reach subscribers, in the statement."""

    OUT_OF_MARKET = "out-of-market", "out of line with the market"
    NOT_REPEATABLE = "not-repeatable", "not repeatable"
    UNVERIFIABLE = "unverifiable", "could not be verified"
    INCOMPLETE = "incomplete", "incompletely reported"
    NOT_ARMS_LENGTH = "not-arms-length", "not at arm's length"
    DISTRESSED = "distressed", "struck in extraordinary circumstances"
    SUSPICIOUS = "suspicious", "anomalous trading"


class Ruling(Disposable):
    """A proposal to exclude an input by judgement, or to admit it in spite of some rules.

    An exclusion counts from the moment it is proposed, and an admission once it is upheld.
    """

    input = models.ForeignKey(Input, models.PROTECT, related_name="rulings")  # its first revision
    kind = models.CharField(max_length=20, choices=RulingKind)
    reason = models.CharField(max_length=40, choices=ExclusionReason, blank=True)
    rules = ArrayField(models.TextField(), default=list)  # those that an admission waives
    note = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # none: a supervisor ruled unasked
    at = models.DateTimeField()


class Decision(Disposable, Decided):
    proposal_field = "ruling"
    noun = "ruling"
    yes_column = "upheld"

    ruling = models.OneToOneField(Ruling, models.PROTECT, related_name="decision")
    upheld = models.BooleanField()
    note = models.TextField(blank=True)

    class Meta:
        constraints = [
            DISPOSABLE,
            guard(
                "log_second_person_decides",
                "A ruling is upheld by somebody other than its proposer.",
                unless="""NOT NEW.upheld
                    OR NEW.by_id IS DISTINCT FROM (SELECT by_id FROM log_ruling WHERE id = NEW.ruling_id)""",
            ),
        ]


class BackfillDecision(Disposable, Decided):
    """A supervisor's answer on all the past days' rows of one sheet."""

    proposal_field = "intake"
    noun = "back-fill"
    yes_column = "admitted"

    intake = models.OneToOneField(Intake, models.PROTECT, related_name="backfill_decision")
    admitted = models.BooleanField()
    note = models.TextField()

    class Meta:
        constraints = [
            DISPOSABLE,
            guard(
                "log_second_person_admits",
                "A back-fill is admitted by somebody other than its uploader.",
                unless="NOT NEW.admitted OR NEW.by_id <> (SELECT by_id FROM sheets_intake WHERE id = NEW.intake_id)",
            ),
        ]
