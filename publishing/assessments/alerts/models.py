from django.contrib.postgres.fields import ArrayField
from django.db import models

from assessor.audit.models import Disposable
from assessor.people.models import User
from publishing.assessments.models import Assessment, Version


class Alert(Disposable):
    """Raised when a version was submitted. It lies outside the digest, since it says nothing of the price."""

    version = models.ForeignKey(Version, models.PROTECT, related_name="alerts")
    key = models.CharField(max_length=64)  # the same in every version for as long as it is about the same things
    kind = models.CharField(max_length=40)
    period = models.CharField(max_length=40, blank=True)
    text = models.TextField()
    inputs = ArrayField(models.BigIntegerField(), default=list)  # their keys
    blocks = models.BooleanField()  # whether approval needs its answer


class Answer(Disposable):
    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="answers")
    key = models.CharField(max_length=64)
    alert = models.TextField()  # as it read at the time
    text = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
