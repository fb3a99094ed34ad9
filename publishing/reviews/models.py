from datetime import UTC, date

from django.db import models
from django.urls import reverse

from assessor import clock
from assessor.audit.deciding import Decided
from assessor.audit.models import Record
from assessor.audit.triggers import APPEND_ONLY, guard
from assessor.markets.models import Market, MethodologyVersion, Report
from assessor.markets.rulebook import written
from assessor.people.models import User


class Signed(Record):
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta(Record.Meta):
        abstract = True


class BackTest(Signed):
    """A version run over stored days. Each row is a date, a symbol, and what was and would have been published."""

    version = models.ForeignKey(MethodologyVersion, models.PROTECT, related_name="backtests")
    first_day = models.DateField()
    last_day = models.DateField()
    rows = models.JSONField()
    prices = models.PositiveIntegerField()
    differing = models.PositiveIntegerField()

    @property
    def url(self) -> str:
        return reverse("backtest", args=[self.pk])


class Contract(models.Model):
    """Something outside the agency that is known to settle on a market's prices."""

    market = models.ForeignKey(Market, models.PROTECT, related_name="contracts")
    name = models.CharField(max_length=200)
    holder = models.CharField(max_length=200)  # the exchange or firm
    ends = models.DateField(null=True)

    def __str__(self) -> str:
        return f"{self.name} ({self.holder})"


class Cessation(Signed):
    """A proposal to stop publishing a market."""

    market = models.ForeignKey(Market, models.PROTECT, related_name="cessations")
    last_day = models.DateField()
    reason = models.TextField()


class Consultation(Signed):
    """On a material change or on a cessation. It is public from the moment it opens."""

    market = models.ForeignKey(Market, models.PROTECT, related_name="consultations")
    version = models.OneToOneField(MethodologyVersion, models.PROTECT, null=True, related_name="consultation")
    cessation = models.OneToOneField(Cessation, models.PROTECT, null=True, related_name="consultation")
    text = models.TextField()
    closes = models.DateField()  # the last day for comments, in UTC

    class Meta:
        constraints = [
            APPEND_ONLY,
            models.CheckConstraint(
                condition=models.Q(version=None) ^ models.Q(cessation=None), name="reviews_change_or_cessation"
            ),
        ]

    def __str__(self) -> str:
        return f"{'Change to' if self.version_id else 'Cessation of'} {self.market.name} ({self.market})"

    @property
    def url(self) -> str:
        return reverse("consultation", args=[self.pk])

    @property
    def public_url(self) -> str:
        return reverse("public-consultation", args=[self.pk])

    @property
    def proposal(self) -> MethodologyVersion | Cessation:
        found = self.version or self.cessation
        assert found is not None
        return found

    @property
    def proposed_day(self) -> date:
        """The first day of a change, or the last day of a market."""
        day = self.cessation.last_day if self.cessation else self.version.effective if self.version else None
        assert day is not None
        return day

    @property
    def timing(self) -> str:
        verb = "takes effect on" if self.version_id else "is last published for"
        if hasattr(self, "outcome") and self.outcome.day:
            return f"{verb} {written(self.outcome.day)}"
        if self.proposed_day <= self.closes:
            return f"{verb} a day to be announced, after comments close"
        return f"{verb} {written(self.proposed_day)}"

    @property
    def state(self) -> str:
        if hasattr(self, "outcome"):
            return "adopted" if self.outcome.approved else "dropped"
        return "open" if clock.today(UTC) <= self.closes else "waiting"


class Comment(Record):
    consultation = models.ForeignKey(Consultation, models.PROTECT, related_name="comments")
    name = models.CharField(max_length=200)
    organisation = models.CharField(max_length=200, blank=True)
    email = models.EmailField(blank=True)
    text = models.TextField()
    confidential = models.BooleanField(default=False)  # neither it nor its answer is ever published
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # none: through the public form
    at = models.DateTimeField()


class Reply(Signed):
    comment = models.OneToOneField(Comment, models.PROTECT, related_name="reply")
    text = models.TextField()
    withheld = models.BooleanField(default=False)  # the comment is unfit to publish


class Consent(Signed):
    """Compliance agrees to a cessation, having seen these contracts."""

    consultation = models.ForeignKey(Consultation, models.PROTECT, related_name="consents")
    contracts = models.JSONField()
    note = models.TextField()


class Outcome(Decided):
    proposal_field = "consultation"
    noun = "consultation"
    proposer_path = "proposal.by_id"
    yes_column = "adopted"

    consultation = models.OneToOneField(Consultation, models.PROTECT, related_name="outcome")
    adopted = models.BooleanField()
    day = models.DateField(null=True)
    reasons = models.TextField()

    class Meta:
        constraints = [
            APPEND_ONLY,
            guard(
                "reviews_second_person_ceases",
                "A cessation is adopted by somebody other than its proposer.",
                unless="""NOT NEW.adopted OR NOT EXISTS (
                    SELECT FROM reviews_consultation c JOIN reviews_cessation s ON s.id = c.cessation_id
                    WHERE c.id = NEW.consultation_id AND s.by_id = NEW.by_id
                )""",
            ),
        ]


class Cadence(models.TextChoices):
    QUARTERLY = "quarterly"
    ANNUAL = "annual"


class PeriodicReview(Signed):
    """A report's methodologies were looked over. An annual review counts as that quarter's too."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="reviews")
    cadence = models.CharField(max_length=20, choices=Cadence)
    findings = models.TextField()
