"""Postings come by the million, so they are not `Record`s: each has its own seal, and its batch commits to them all."""

from django.contrib.postgres.indexes import BrinIndex
from django.db import models
from django.template.defaultfilters import pluralize
from django.urls import reverse

from assessor.audit.deciding import Decided
from assessor.audit.fields import ExactOrNone
from assessor.audit.models import Disposable
from assessor.audit.triggers import APPEND_ONLY, DISPOSABLE, guard
from assessor.engine import postings
from assessor.engine.pools import LONGEST_KEY, Pool
from assessor.people.models import User
from deals.sheets.models import Intake


class Batch(Disposable):
    """The postings of one file, or one editor's amendment of one posting."""

    sort = models.CharField(max_length=LONGEST_KEY)  # the key of a pool
    intake = models.OneToOneField(Intake, models.PROTECT, null=True, related_name="batch")  # none: an amendment
    amends = models.ForeignKey("Listing", models.PROTECT, null=True, related_name="+")
    change = models.TextField(blank=True)  # an amendment in words
    reason = models.TextField(blank=True)
    late = models.BooleanField(default=False)  # some of it took effect before a freeze that it missed
    count = models.PositiveIntegerField()
    first = models.DateTimeField()  # the earliest and latest times of effect
    last = models.DateTimeField()
    digest = models.CharField(max_length=64)  # of the seals of its new listings and its postings, in order
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        constraints = [DISPOSABLE]
        indexes = [models.Index(fields=["sort", "at"], name="postings_batch_by_time")]

    def __str__(self) -> str:
        return f"{'amendment' if self.is_amendment else 'batch'} {self.pk} of {self.sort}"

    @property
    def url(self) -> str:
        return reverse("posting-batch", args=[self.pk])

    @property
    def pool_in_words(self) -> str:
        return ", ".join(filter(None, Pool.of(self.sort)))

    @property
    def is_amendment(self) -> bool:
        return self.intake_id is None

    @property
    def in_words(self) -> str:
        if self.intake:
            return f"The late file {self.intake.file.name}, with {self.count:,} row{pluralize(self.count)}"
        return f"{self.amends}: {self.change}"

    @property
    def state(self) -> str:
        decision: Decision | None = getattr(self, "decision", None)
        if decision is None:
            return "proposed" if self.is_amendment else "late" if self.late else "on time"
        return ("upheld" if self.is_amendment else "admitted") if decision.approved else "rejected"


class Decision(Disposable, Decided):
    """On an amendment, whether it counts at all. On a file, whether it counts in the freezes that it missed."""

    proposal_field = "batch"
    noun = "batch"
    yes_column = "accepted"

    batch = models.OneToOneField(Batch, models.PROTECT, related_name="decision")
    accepted = models.BooleanField()
    note = models.TextField(blank=True)

    class Meta:
        constraints = [
            DISPOSABLE,
            guard(
                "postings_second_person_decides",
                "A batch is accepted by somebody other than the person who made it.",
                unless="NOT NEW.accepted OR NEW.by_id <> (SELECT by_id FROM postings_batch WHERE id = NEW.batch_id)",
            ),
        ]


class Listing(models.Model):
    """What is posted for, with its names as they were first written."""

    sort = models.CharField(max_length=LONGEST_KEY, db_collation="C")  # the key of a pool
    key = models.TextField(db_collation="C")  # the codes of `names.PARTS`, with slashes between
    place = models.TextField(blank=True)
    product = models.TextField(blank=True)
    party = models.TextField(blank=True)
    site = models.TextField(blank=True)
    salt = models.CharField(max_length=32)
    batch = models.ForeignKey(Batch, models.DO_NOTHING, db_constraint=False, db_index=False, related_name="+")
    seal = models.CharField(max_length=64)

    class Meta:
        constraints = [APPEND_ONLY, models.UniqueConstraint(fields=["sort", "key"], name="postings_one_listing")]
        indexes = [BrinIndex(fields=["batch"], name="postings_listing_by_batch", autosummarize=True)]

    def __str__(self) -> str:
        terms = f"{self.codes.brand} {self.codes.basis}".strip()
        return ", ".join(filter(None, (self.party, self.place, self.site, self.product, terms)))

    @property
    def codes(self) -> postings.Listing:
        return postings.Listing(self.pk, Pool.of(self.sort).sort.value, *self.key.split("/"))

    @property
    def url(self) -> str:
        return reverse("listing", args=[self.pk])


class Posting(models.Model):
    """A later batch's row for the same listing and time replaces an earlier one's.

    PostgreSQL checks a foreign key a row at a time, which would double a load. `verify` checks these instead.
    """

    pk = models.CompositePrimaryKey("listing_id", "effective", "batch_id")
    listing = models.ForeignKey(Listing, models.DO_NOTHING, db_constraint=False, db_index=False, related_name="+")
    effective = models.DateTimeField()
    row = models.IntegerField()  # of its file
    value = ExactOrNone(null=True)
    tags = models.TextField(blank=True)  # with spaces between
    details = models.TextField(blank=True)  # JSON, kept as text so that it is sealed as it is stored
    salt = models.BinaryField()  # in hexadecimal, these two would be more than half of the row
    batch = models.ForeignKey(Batch, models.DO_NOTHING, db_constraint=False, db_index=False, related_name="+")
    seal = models.BinaryField()

    class Meta:
        constraints = [DISPOSABLE]
        indexes = [BrinIndex(fields=["batch"], name="postings_posting_by_batch", autosummarize=True)]
