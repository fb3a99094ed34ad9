import uuid

from django.conf import settings
from django.db import models

EMAIL = "email"


class Message(models.Model):
    key = models.UUIDField(default=uuid.uuid4, unique=True)  # goes with every attempt, so a repeat can be recognised
    topic = models.CharField(max_length=200)  # its cause, such as `notice:7`; a receiver is told of each cause once
    channel = models.CharField(max_length=20, default=EMAIL)  # a key of the setting `OUTBOX_CARRIERS`
    address = models.TextField()
    recipient = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    subject = models.TextField()
    body = models.TextField()
    details = models.JSONField(default=dict)  # whatever else the channel's carrier needs
    at = models.DateTimeField()
    due_at = models.DateTimeField(null=True)  # none: delivered, or given up
    failures = models.PositiveIntegerField(default=0)  # since it was posted or sent again
    delivered_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["topic", "channel", "address"], name="outbox_once_a_topic")]
        indexes = [models.Index(fields=["due_at"], condition=models.Q(due_at__isnull=False), name="outbox_due")]

    @property
    def state(self) -> str:
        if self.due_at:
            return "retrying" if self.failures else "waiting"
        return "delivered" if self.delivered_at and not self.failures else "failed"


class Attempt(models.Model):
    message = models.ForeignKey(Message, models.PROTECT, related_name="attempts")
    at = models.DateTimeField()
    error = models.TextField(blank=True)  # blank: delivered
