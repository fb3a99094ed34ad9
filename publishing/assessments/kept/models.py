from django.db import models

from assessor.markets.models import Market


class Kept(models.Model):
    """It is no record. Approval and release never read it."""

    market = models.ForeignKey(Market, models.CASCADE, related_name="+", db_index=False)
    date = models.DateField()
    edition = models.CharField(max_length=20)
    revision = models.BigIntegerField()  # the market's, read before anything else
    summary = models.TextField()  # a `Summary`, as JSON

    class Meta:
        constraints = [models.UniqueConstraint(fields=["market", "date", "edition"], name="kept_one_a_day")]
