from decimal import Decimal

from django.db import models

from assessor.audit.deciding import Decided
from assessor.audit.fields import Exact, ExactOrNone
from assessor.audit.models import Record
from assessor.audit.triggers import APPEND_ONLY, guard
from assessor.people.models import User
from deals.sheets.models import Intake


class Series(models.Model):
    """An outside number that is keyed in or imported each day: `NYMEX-RB.M1`, `FX-EURUSD`."""

    symbol = models.CharField(max_length=80, unique=True)
    name = models.CharField(max_length=200)
    unit = models.CharField(max_length=40)
    calendar = models.CharField(max_length=40)
    tolerance = Exact()  # percent; a bigger move has to be confirmed
    plausible_low = ExactOrNone(null=True)
    plausible_high = ExactOrNone(null=True)
    can_be_negative = models.BooleanField(default=False)  # if so, the range is for the size of a value

    class Meta:
        ordering = ["symbol"]
        verbose_name_plural = "series"

    def __str__(self) -> str:
        return self.symbol


class Substitute(Record):
    """A value proposed for a day on which the exchange did not settle. Nothing reads it until it is approved."""

    series = models.ForeignKey(Series, models.PROTECT, related_name="substitutes")
    date = models.DateField()
    value = Exact()
    reason = models.TextField()
    big_move = models.BooleanField(default=False)
    implausible = models.BooleanField(default=False)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()


class SubstituteDecision(Decided):
    proposal_field = "substitute"
    noun = "substitute"

    substitute = models.OneToOneField(Substitute, models.PROTECT, related_name="decision")
    approved = models.BooleanField()
    note = models.TextField(blank=True)

    class Meta:
        constraints = [
            APPEND_ONLY,
            guard(
                "references_second_person_decides",
                "A substitute is approved by somebody other than its proposer.",
                unless="""NOT NEW.approved
                    OR NEW.by_id <> (SELECT by_id FROM references_substitute WHERE id = NEW.substitute_id)""",
            ),
        ]


class ReferencePrice(Record):
    """One revision of a series' value for a date. A revision without a value takes the date's price back."""

    series = models.ForeignKey(Series, models.PROTECT, related_name="prices", db_index=False)
    date = models.DateField(db_index=True)
    revision = models.PositiveIntegerField()
    low = ExactOrNone(null=True)
    high = ExactOrNone(null=True)
    reason = models.TextField(blank=True)
    big_move = models.BooleanField(default=False)  # beyond the series' tolerance, and confirmed
    implausible = models.BooleanField(default=False)  # outside the series' plausible range when it was entered
    preliminary = models.BooleanField(default=False)  # from a file that the exchange had not made final
    substitute = models.OneToOneField(SubstituteDecision, models.PROTECT, null=True, related_name="price")
    intake = models.ForeignKey(Intake, models.PROTECT, null=True, related_name="reference_prices")
    by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    at = models.DateTimeField()

    class Meta:
        constraints = [
            APPEND_ONLY,
            models.UniqueConstraint(fields=["series", "date", "revision"], name="references_one_revision"),
        ]

    @property
    def mean(self) -> Decimal | None:
        return self.midpoint(self.low, self.high)

    @property
    def awaits_final(self) -> bool:
        return self.preliminary and not hasattr(self, "made_final")

    @staticmethod
    def midpoint(low: Decimal | None, high: Decimal | None) -> Decimal | None:
        if low is None or high is None:
            return None
        return low if low == high else (low + high) / 2


class MadeFinal(Record):
    """The exchange's final file had the same value as its preliminary one. A revision would stale what is signed."""

    price = models.OneToOneField(ReferencePrice, models.PROTECT, related_name="made_final")
    # No price rests on that file, so it may be disposed of in its time.
    intake = models.ForeignKey(Intake, models.DO_NOTHING, db_constraint=False, related_name="made_final")


class ExchangeProduct(models.Model):
    """A product code that the desk has added. The fields are those of `exchanges.products.Product`."""

    exchange = models.CharField(max_length=10)
    code = models.CharField(max_length=20)
    name = models.CharField(max_length=200, blank=True)
    unit = models.CharField(max_length=40)
    family = models.CharField(max_length=80)
    expiry = models.CharField(max_length=40)
    days_after = models.SmallIntegerField(default=1)
    strip = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["exchange", "family"], name="references_one_product")]

    def __str__(self) -> str:
        return f"{self.exchange} {self.code}"
