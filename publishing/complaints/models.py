from django.db import models
from django.urls import reverse

from assessor.audit.models import ArchivedFile, Record
from assessor.markets.models import Market
from assessor.people.models import User
from publishing.releases.corrections.models import Correction


class Kind(models.TextChoices):
    COMPLAINT = "complaint", "A formal complaint"
    QUERY = "query", "A question about a price or a method"


class Topic(models.TextChoices):
    PRICE = "price", "Whether a price reflects the market"
    APPLICATION = "application", "How a methodology was applied"
    METHODOLOGY = "methodology", "A methodology, or a change to one"
    OTHER = "other", "Something else"


class Channel(models.TextChoices):
    EMAIL = "e-mail"
    PHONE = "phone"
    LETTER = "letter"
    FORM = "form"


class Complaint(Record):
    """A complaint or a query as it came in. Who sent it never goes on the trail or into a notice."""

    reference = models.CharField(max_length=20, unique=True)  # random, so that it tells an outsider no count
    kind = models.CharField(max_length=10, choices=Kind)
    topic = models.CharField(max_length=20, choices=Topic)
    name = models.CharField(max_length=200)
    organisation = models.CharField(max_length=200, blank=True)
    email = models.EmailField(blank=True)
    contact = models.CharField(max_length=200, blank=True)  # a telephone number or a postal address
    channel = models.CharField(max_length=10, choices=Channel)
    market = models.ForeignKey(Market, models.PROTECT, null=True, related_name="+")
    date = models.DateField(null=True)  # of the price
    text = models.TextField()
    received = models.DateField()
    acknowledge_by = models.DateField(null=True)  # none: a query is simply answered
    answer_by = models.DateField()
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # none: the complainant sent it
    at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.kind} {self.reference}"

    @property
    def url(self) -> str:
        return reverse("complaint", args=[self.pk])


class Move(models.TextChoices):
    ACKNOWLEDGE = "acknowledge", "Acknowledged"
    IDENTIFY = "identify", "Named the price"
    ASSIGN = "assign", "Assigned"
    NOTE = "note", "Noted"
    LINK = "link", "Linked a correction"
    EXTEND = "extend", "Extended"
    DECIDE = "decide", "Gave the outcome"
    REPLY = "reply", "Replied"
    ESCALATE = "escalate", "Escalated"
    REFER = "refer", "Referred to a third party"
    CONCLUDE = "conclude", "Recorded the third party's finding"


class Outcome(models.TextChoices):
    UPHELD = "upheld"
    PARTLY = "partly-upheld", "Partly upheld"
    REJECTED = "rejected"
    WITHDRAWN = "withdrawn"


class Step(Record):
    """One thing done about a complaint. It fills only the columns that its move needs."""

    complaint = models.ForeignKey(Complaint, models.PROTECT, related_name="steps")
    move = models.CharField(max_length=20, choices=Move)
    text = models.TextField(blank=True)
    investigator = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    market = models.ForeignKey(Market, models.PROTECT, null=True, related_name="+")
    date = models.DateField(null=True)  # of the price named, or of the request for a referral
    due = models.DateField(null=True)  # the outcome's new last day
    outcome = models.CharField(max_length=20, choices=Outcome, blank=True)
    correction = models.ForeignKey(Correction, models.PROTECT, null=True, related_name="+")
    third_party = models.CharField(max_length=200, blank=True)
    file = models.ForeignKey(ArchivedFile, models.PROTECT, null=True, related_name="+")
    emailed = models.BooleanField(default=False)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
