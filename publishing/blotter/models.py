from django.db import models

from assessor.markets.models import Market
from assessor.people.models import User


class OwnMarket(models.Model):
    """One of the markets that a person has marked as theirs. It grants nothing."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+", db_index=False)
    market = models.ForeignKey(Market, models.CASCADE, related_name="+", db_index=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "market"], name="blotter_one_own_market")]
