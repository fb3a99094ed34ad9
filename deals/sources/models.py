import unicodedata

from django.db import models

from assessor.audit.models import Disposable, Record
from assessor.audit.names.sealing import Nameable
from assessor.audit.triggers import DISPOSABLE
from assessor.markets.models import Report
from assessor.people.models import User


def fold(name: str) -> str:
    """Names that differ only in case, spacing or Unicode form are the same name."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Named(Nameable):
    name = models.CharField(max_length=200)
    key = models.TextField(unique=True, editable=False)  # the folded name

    class Meta:
        abstract = True
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Company(Named):
    """A buyer or seller."""


class Affiliation(models.Model):
    """For these dates the company belongs to the parent. Companies under one parent are related too."""

    company = models.ForeignKey(Company, models.PROTECT, related_name="affiliations")
    parent = models.ForeignKey(Company, models.PROTECT, related_name="subsidiaries")
    start = models.DateField(null=True, blank=True)
    end = models.DateField(null=True, blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(condition=~models.Q(company=models.F("parent")), name="sources_not_own_parent")
        ]


class SourceRole(models.TextChoices):
    TRADER = "trader"
    BROKER = "broker"
    BACK_OFFICE = "back-office", "Back office"
    PLATFORM = "platform"


class Vetting(models.TextChoices):
    UNVETTED = "unvetted"
    APPROVED = "approved"
    BARRED = "barred"


class Source(Named):
    """A company, broker, back office or platform that reports."""

    role = models.CharField(max_length=20, choices=SourceRole)
    company = models.ForeignKey(Company, models.PROTECT, null=True, blank=True, related_name="sources")
    vetting = models.CharField(max_length=20, choices=Vetting, default=Vetting.UNVETTED)
    vetting_reason = models.TextField(blank=True)
    contact_details = models.CharField(max_length=300, blank=True)
    confidential = models.BooleanField(default=False)  # its inputs count, but are never shown singly


class Alias(models.Model):
    """Another name of a company, or of a source."""

    name = models.CharField(max_length=200)
    key = models.TextField(editable=False, db_index=True)
    company = models.ForeignKey(Company, models.PROTECT, null=True, related_name="aliases")
    source = models.ForeignKey(Source, models.PROTECT, null=True, related_name="aliases")

    class Meta:
        ordering = ["name"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(company=None) ^ models.Q(source=None), name="sources_alias_of_one_party"
            ),
            models.UniqueConstraint(fields=["key"], condition=models.Q(source=None), name="sources_one_company_alias"),
            models.UniqueConstraint(fields=["key"], condition=models.Q(company=None), name="sources_one_source_alias"),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def party(self) -> Company | Source:
        party = self.company or self.source
        assert party is not None
        return party


class Matter(models.TextChoices):
    APPROVAL = "approval"
    CONFIDENTIALITY = "confidentiality"
    AFFILIATION = "affiliation"


class RegisterChange(Record):
    """One person changed something in the register that the engine is told, and so how logged inputs may count."""

    matter = models.CharField(max_length=20, choices=Matter)
    source = models.ForeignKey(Source, models.PROTECT, null=True, related_name="+", db_index=False)
    affiliation = models.BigIntegerField(null=True)  # its id, which stays here when it is struck out
    company = models.ForeignKey(Company, models.PROTECT, null=True, related_name="+", db_index=False)
    parent = models.ForeignKey(Company, models.PROTECT, null=True, related_name="+", db_index=False)
    before = models.JSONField(null=True)  # of a source, true or false; of an affiliation, its two dates, or none
    after = models.JSONField(null=True)
    last_input = models.BigIntegerField(db_index=True)  # the newest in the deal log at the time
    by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    at = models.DateTimeField()


class Outcome(models.TextChoices):
    REACHED = "reached", "Reached"
    NOTHING = "nothing", "Nothing to report"
    NO_ANSWER = "no-answer", "No answer"


class Contact(Disposable):
    """An editor canvassed a source for a report."""

    source = models.ForeignKey(Source, models.PROTECT, related_name="contacts")
    report = models.ForeignKey(Report, models.PROTECT, related_name="+", db_index=False)
    day = models.DateField()  # in the report's zone
    outcome = models.CharField(max_length=20, choices=Outcome)
    note = models.TextField(blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    at = models.DateTimeField()

    class Meta:
        constraints = [DISPOSABLE]
        indexes = [models.Index(fields=["report", "day"], name="sources_contact_by_day")]
