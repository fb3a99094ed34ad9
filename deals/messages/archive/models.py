from django.db import models
from django.urls import reverse

from assessor.audit.deciding import Decided
from assessor.audit.models import Disposable
from assessor.people.models import User
from deals.messages.models import InboxMessage


class Keyword(models.Model):
    """A word or phrase that new messages are watched for. The trail has the list's history."""

    text = models.CharField(max_length=200)
    key = models.TextField(unique=True)  # the same for all spellings that match alike
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()


class KeywordHit(Disposable):
    message = models.OneToOneField(InboxMessage, models.PROTECT, related_name="hit")
    keywords = models.JSONField()  # their texts, since the list may change
    at = models.DateTimeField()

    def __str__(self) -> str:
        return f"keyword hit {self.pk}"

    @property
    def url(self) -> str:
        return reverse("keyword-hit", args=[self.pk])


class Outcome(models.TextChoices):
    HARMLESS = "harmless", "No concern"
    RAISED = "raised", "Raised with the editor or the source"
    ESCALATED = "escalated", "Escalated for investigation"


class HitReview(Disposable, Decided):
    proposal_field = "hit"
    noun = "keyword hit"
    yes_column = None

    hit = models.OneToOneField(KeywordHit, models.PROTECT, related_name="review")
    outcome = models.CharField(max_length=20, choices=Outcome)
    note = models.TextField()

    @classmethod
    def is_own(cls, proposal: KeywordHit, person: User) -> bool:
        return is_own(proposal.message, person)


def is_own(message: InboxMessage, user: User) -> bool:
    """A sender is known for one of the desk's people only by their name, username or address."""
    theirs = {_folded(each) for each in (user.name, user.username, user.email)} - {""}
    wrote_it = bool(theirs & {_folded(message.sender), _folded(message.sender_name)})
    return wrote_it or user.pk == (message.editor_id or message.arrival.by_id)


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())
