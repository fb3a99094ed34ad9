from decimal import Decimal

from django.db import models

from assessor.audit.fields import ExactOrNone
from assessor.audit.models import Record
from assessor.audit.triggers import APPEND_ONLY
from assessor.people.models import User
from deals.sheets.models import Intake


class Series(models.Model):
    """An outside number that is keyed in or imported each day: `NYMEX-RB.M1`, `FX-EURUSD`."""

    symbol = models.CharField(max_length=80, unique=True)
    name = models.CharField(max_length=200)
    unit = models.CharField(max_length=40)
    calendar = models.CharField(max_length=40)

    class Meta:
        ordering = ["symbol"]
        verbose_name_plural = "series"

    def __str__(self) -> str:
        return self.symbol


class ReferencePrice(Record):
    """One revision of a series' value for a date. A revision without a value takes the date's price back."""

    series = models.ForeignKey(Series, models.PROTECT, related_name="prices", db_index=False)
    date = models.DateField(db_index=True)
    revision = models.PositiveIntegerField()
    low = ExactOrNone(null=True)
    high = ExactOrNone(null=True)
    reason = models.TextField(blank=True)
    intake = models.ForeignKey(Intake, models.PROTECT, null=True, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        constraints = [
            APPEND_ONLY,
            models.UniqueConstraint(fields=["series", "date", "revision"], name="references_one_revision"),
        ]

    @property
    def mean(self) -> Decimal | None:
        if self.low is None or self.high is None:
            return None
        return self.low if self.low == self.high else (self.low + self.high) / 2
