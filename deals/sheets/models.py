from django.db import models

from assessor.audit.models import ArchivedFile, Disposable
from assessor.audit.triggers import DISPOSABLE
from assessor.markets.models import Report
from assessor.people.models import User
from deals.sources.models import Source


class Purpose(models.TextChoices):
    INPUTS = "inputs", "deal sheet"
    REFERENCES = "references", "reference prices"
    HISTORY = "history", "opening history"
    RACKS = "racks", "rack postings"
    PURCHASES = "purchases", "bottom-line purchases"
    TEMPERATURES = "temperatures", "temperatures"
    CRUDES = "crudes", "crude postings"
    RETAIL = "retail", "retail prices"
    VOLUMES = "volumes", "retail volumes"
    TERMINALS = "terminals", "primary terminals"
    CARBON = "carbon", "carbon costs"
    FACTORS = "factors", "correction factors"
    ROUTES = "routes", "spot routes"
    STATIONS = "stations", "station costs"
    STATES = "states", "states"


class Upload(models.Model):
    """A file on its way in. It can be worked on until it is committed; the `Intake` is the record."""

    file = models.ForeignKey(ArchivedFile, models.PROTECT, related_name="uploads")
    purpose = models.CharField(max_length=20, choices=Purpose)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    defaults = models.JSONField(default=dict)  # field to text, for rows that give none
    mapping = models.JSONField(default=dict)
    fixes = models.JSONField(default=dict)  # row number, then field, to the text that replaces the cell
    set_aside = models.JSONField(default=dict)  # row number to reason
    discarded = models.BooleanField(default=False)
    remembered = models.BooleanField(default=False)  # its mapping began as the one saved for its source
    task = models.JSONField(null=True)  # what the worker has yet to do with it
    problem = models.TextField(blank=True)  # why the worker's last task was refused
    reports = models.ManyToManyField(Report, related_name="+")  # those that the file touches, known once committed

    class Meta:
        indexes = [models.Index(fields=["id"], condition=models.Q(task__isnull=False), name="sheets_upload_waiting")]

    def __str__(self) -> str:
        return self.file.name

    @property
    def is_committed(self) -> bool:
        return hasattr(self, "intake")

    @property
    def is_open(self) -> bool:
        return not self.discarded and not self.is_committed


class Intake(Disposable):
    """How an upload was read, and what became of the rows that did not go in."""

    upload = models.OneToOneField(Upload, models.PROTECT, related_name="intake")
    file = models.ForeignKey(ArchivedFile, models.PROTECT, related_name="+")
    mapping = models.JSONField()
    fixes = models.JSONField(default=dict)
    set_aside = models.JSONField(default=dict)
    left_out = models.JSONField(default=dict)  # row number to the mapping's reason
    added = models.PositiveIntegerField()
    known = models.PositiveIntegerField()  # rows that were on record already
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        constraints = [DISPOSABLE]


class SavedMapping(models.Model):
    """How a source's last file with these headings was read."""

    source = models.ForeignKey(Source, models.PROTECT, related_name="mappings")
    purpose = models.CharField(max_length=20, choices=Purpose)
    headings = models.JSONField()
    mapping = models.JSONField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()


class ProductAlias(models.Model):
    """What sheets call a market. One without a source is for sheets that name their sources row by row."""

    source = models.ForeignKey(Source, models.PROTECT, null=True, related_name="products")
    name = models.CharField(max_length=200)
    key = models.TextField()  # the folded name
    symbol = models.CharField(max_length=100)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["source", "key"], nulls_distinct=False, name="sheets_one_product_alias")
        ]
