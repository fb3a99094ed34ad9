from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.contrib.postgres.search import SearchVector
from django.db import models
from django.db.models.functions import Concat, Left, Lower
from django.urls import reverse

from assessor.audit.models import ArchivedFile, Disposable
from assessor.audit.triggers import DISPOSABLE
from assessor.markets.models import Market, Report
from assessor.people.models import User
from deals.log.models import Input
from deals.sheets.models import Upload
from deals.sources.models import Source

_BREAK = models.Value("\n")
SEARCHED = Concat(
    *("sender_name", _BREAK, "sender", _BREAK, "conversation", _BREAK, "subject", _BREAK, "text"),
    output_field=models.TextField(),
)
WORDS = SearchVector(
    models.Func(
        Lower(Left(SEARCHED, 200_000, output_field=models.TextField())),  # more words may not fit in a tsvector
        *map(models.Value, (r"([0-9]+(?:\.[0-9]+)?)|[^[:alnum:] ]", r" \1 ", "g")),
        function="regexp_replace",
        output_field=models.TextField(),
    ),
    config="simple",
)
"""What a search for words has to match, for the index to serve it.

Numbers and words are set apart first, as PostgreSQL would take `78.25/78.50` for a file's name. Its English dictionary
is not used, since that drops such words as "Will", "Don" and "off".
"""


class Way(models.TextChoices):
    PASTE = "paste"
    UPLOAD = "upload"
    API = "api", "API"
    MAILBOX = "mailbox"


class Arrival(Disposable):
    """One paste, file or fetched e-mail that brought something new, kept as it came."""

    way = models.CharField(max_length=20, choices=Way)
    file = models.ForeignKey(ArchivedFile, models.PROTECT, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # none: the worker
    at = models.DateTimeField()


class InboxMessage(Disposable):
    arrival = models.ForeignKey(Arrival, models.PROTECT, related_name="messages")
    identity = models.CharField(max_length=64, unique=True)
    channel = models.CharField(max_length=20)
    sender = models.TextField(blank=True)  # an address, number or handle
    sender_key = models.CharField(max_length=200, blank=True)  # the same, folded
    sender_name = models.TextField(blank=True)
    source = models.ForeignKey(Source, models.PROTECT, null=True, related_name="+", db_index=False)  # if known then
    editor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)  # whom it came to
    conversation = models.TextField(blank=True)
    subject = models.TextField(blank=True)
    text = models.TextField()
    unread = models.JSONField(default=list)  # the spans of `text` that are quoted replies, signatures or disclaimers
    market = models.ForeignKey(
        Market, models.PROTECT, null=True, related_name="+", db_index=False
    )  # unless it names one
    reports = ArrayField(models.BigIntegerField())  # a grant for any of these lets a person read it
    looks_like_a_price = models.BooleanField()
    sent = models.DateTimeField()  # its arrival, if it does not say
    at = models.DateTimeField()  # when it reached the desk

    class Meta:
        constraints = [DISPOSABLE]
        indexes = [
            GinIndex(WORDS, name="inbox_message_words"),
            models.Index(fields=["sent"], name="inbox_message_by_time"),
            models.Index(fields=["source", "sent"], name="inbox_message_by_source"),
            models.Index(fields=["editor", "sent"], name="inbox_message_by_editor"),
            models.Index(fields=["sender_key", "sent"], name="inbox_message_by_sender"),
        ]

    def __str__(self) -> str:
        """It names no sender, since it may reach a log."""
        return f"message {self.pk}"

    @property
    def url(self) -> str:
        return reverse("message", args=[self.pk])

    @property
    def own_words(self) -> str:
        letters = list(self.text)
        for start, end in self.unread:
            letters[start:end] = (each if each == "\n" else " " for each in letters[start:end])
        return "".join(letters)


class Enclosure(Disposable):
    """A file that came with a message."""

    message = models.ForeignKey(InboxMessage, models.PROTECT, related_name="enclosures")
    file = models.ForeignKey(ArchivedFile, models.PROTECT, related_name="+")
    is_sheet = models.BooleanField()


class Mention(Disposable):
    """A market's day that a message with a price may be about. With no market, any of the report's."""

    message = models.ForeignKey(InboxMessage, models.PROTECT, related_name="mentions")
    report = models.ForeignKey(Report, models.PROTECT, related_name="+", db_index=False)
    market = models.ForeignKey(Market, models.PROTECT, null=True, related_name="+", db_index=False)
    day = models.DateField()

    class Meta:
        constraints = [DISPOSABLE]
        indexes = [models.Index(fields=["report", "day"], name="inbox_mention_by_day")]


class Dismissal(models.TextChoices):
    """Each starts with another letter, so that one key picks it."""

    NO_PRICE = "no-price", "Not a price"
    LOGGED = "already-logged", "Already logged"
    OTHER_MARKET = "other-market", "Other market, which the desk does not assess"
    HEARSAY = "hearsay", "Hearsay that nobody would confirm"
    WITHDRAWN = "withdrawn", "Withdrawn or corrected by the sender"


class Closure(Disposable):
    """How a message with a price ended: logged, or dismissed with a reason."""

    message = models.OneToOneField(InboxMessage, models.PROTECT, related_name="closure")
    dismissal = models.CharField(max_length=20, choices=Dismissal, blank=True)  # blank: logged
    note = models.TextField(blank=True)
    upload = models.ForeignKey(Upload, models.PROTECT, null=True, related_name="+")  # of its sheet
    source = models.ForeignKey(Source, models.PROTECT, null=True, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()


class Citation(Disposable):
    """A message is the evidence of an input."""

    message = models.ForeignKey(InboxMessage, models.PROTECT, related_name="citations")
    input = models.ForeignKey(Input, models.PROTECT, related_name="citations")  # its first revision
    corroborates = models.BooleanField(default=False)  # the input was logged from another source's report
    marks = models.JSONField(default=dict)  # by field, the spans of the message's text that it came from


class Waiting(models.Model):
    """Points at the messages that have a price and no closure, so that nobody has to look through all the others."""

    message = models.OneToOneField(InboxMessage, models.CASCADE, primary_key=True, related_name="waiting")


class Sender(models.Model):
    """Whom an address, number or handle reports for. With no source, it is one of the desk's own people."""

    key = models.CharField(max_length=200, unique=True)
    source = models.ForeignKey(Source, models.PROTECT, null=True, related_name="senders")


class Word(models.Model):
    """The desk's own words for a market: one source's, or with no source everybody's."""

    key = models.CharField(max_length=200)
    source = models.ForeignKey(Source, models.PROTECT, null=True, related_name="+")
    market = models.ForeignKey(Market, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["key", "source"], nulls_distinct=False, name="inbox_one_word")]


class Blocking(models.Model):
    """The report's prices are not approved while a message about them is open."""

    report = models.OneToOneField(Report, models.PROTECT, primary_key=True, related_name="+")
