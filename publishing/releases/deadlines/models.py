from datetime import timedelta

from django.db import models

from assessor.audit.models import Record
from assessor.markets.models import Report
from assessor.people.models import User
from publishing.releases.models import Release


class LateRelease(Record):
    """Some of a report's closing prices went out after its deadline."""

    release = models.ForeignKey(Release, models.PROTECT, related_name="late")
    report = models.ForeignKey(Report, models.PROTECT, related_name="+")
    date = models.DateField()
    deadline = models.DateTimeField()
    markets = models.PositiveIntegerField()

    @property
    def delay(self) -> timedelta:
        return self.release.at - self.deadline


class Explanation(Record):
    late = models.OneToOneField(LateRelease, models.PROTECT, related_name="explanation")
    text = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
