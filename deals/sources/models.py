import unicodedata

from django.db import models


def fold(name: str) -> str:
    """Names that differ only in case, spacing or Unicode form are the same name."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Named(models.Model):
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
    BACK_OFFICE = "back-office"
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
