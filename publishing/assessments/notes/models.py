from django.db import models

from assessor.audit.models import Disposable
from assessor.audit.triggers import DISPOSABLE
from assessor.markets.models import Market
from assessor.people.models import User


class DayNote(Disposable):
    market = models.ForeignKey(Market, models.PROTECT, related_name="+", db_index=False)
    date = models.DateField()
    text = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        constraints = [DISPOSABLE]
        indexes = [models.Index(fields=["market", "date"], name="notes_by_day")]
