from django.db import models

from assessor.markets.models import Market


class Kept(models.Model):
    """One part of what was worked out for a market day. It is no record: approval and release never read it."""

    market = models.ForeignKey(Market, models.CASCADE, related_name="+", db_index=False)
    date = models.DateField()
    edition = models.CharField(max_length=20)
    part = models.CharField(max_length=20)
    revision = models.BigIntegerField()  # the market's, read before anything else
    build = models.CharField(max_length=16)  # of the code that worked it out
    text = models.TextField()  # JSON
    at = models.DateTimeField(db_index=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["market", "date", "edition", "part"], name="kept_one_of_each_part")
        ]
