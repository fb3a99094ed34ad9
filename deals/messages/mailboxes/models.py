from django.contrib.postgres.fields import ArrayField
from django.db import models

from assessor.markets.models import Report
from assessor.people.models import User


class Security(models.TextChoices):
    TLS = "tls", "TLS"
    STARTTLS = "starttls", "STARTTLS"
    NONE = "none", "None, on this machine only"


class Mailbox(models.Model):
    """One folder of an account. Its server cannot be changed, since that would send the password elsewhere."""

    host = models.CharField(max_length=253)
    port = models.PositiveIntegerField()
    security = models.CharField(max_length=10, choices=Security)
    username = models.CharField(max_length=200)
    locked_password = models.TextField()  # see `passwords`; blank once the mailbox is removed
    folder = models.CharField(max_length=200)
    since = models.DateField(null=True)  # e-mail that the server got earlier is left
    reports = models.ManyToManyField(Report, related_name="+")
    editor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    is_active = models.BooleanField(default=True)

    uid_validity = models.BigIntegerField(default=0)  # the server's numbers hold only while this stays the same
    last_uid = models.BigIntegerField(default=0)
    withheld = ArrayField(models.BigIntegerField(), default=list)  # up to `last_uid`, what the server did not give
    polled_at = models.DateTimeField(null=True)
    worked_at = models.DateTimeField(null=True)  # the last poll that had no problem
    problem = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["host", "port", "username", "folder"], condition=models.Q(is_active=True), name="mailbox_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.folder} of {self.username} at {self.host}"


class Fetched(models.Model):
    """Knows an e-mail again after the server has renumbered it, even one that is unreadable or was disposed of."""

    mailbox = models.ForeignKey(Mailbox, models.PROTECT, related_name="fetched", db_index=False)
    digest = models.CharField(max_length=64)
    was_read = models.BooleanField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["mailbox", "digest"], name="mailbox_fetches_once")]
