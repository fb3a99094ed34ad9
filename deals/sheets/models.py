from django.db import models

from assessor.audit.models import ArchivedFile, Record
from assessor.audit.triggers import APPEND_ONLY
from assessor.markets.models import Report
from assessor.people.models import User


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
    reports = models.ManyToManyField(Report, related_name="+")  # those that the file touches, known once committed

    def __str__(self) -> str:
        return self.file.name

    @property
    def is_committed(self) -> bool:
        return hasattr(self, "intake")

    @property
    def is_open(self) -> bool:
        return not self.discarded and not self.is_committed


class Intake(Record):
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
        constraints = [APPEND_ONLY]
