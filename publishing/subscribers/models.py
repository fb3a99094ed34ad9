from django.db import models
from django.urls import reverse

from assessor.audit.fields import Exact
from assessor.audit.models import ArchivedFile, Record
from assessor.audit.triggers import APPEND_ONLY
from assessor.engine.facts import CLOSE
from assessor.markets.models import Market, Report
from assessor.markets.rulebook import written
from assessor.people.models import User
from deals.references.models import Series


class Agency(models.Model):
    """Whose name is on the reports. There is at most one row."""

    name = models.CharField(max_length=100, default="Spotdesk")
    small_print = models.TextField(blank=True)
    logo = models.BinaryField(default=b"")  # PNG

    @classmethod
    def current(cls) -> "Agency":
        return cls.objects.filter(pk=1).first() or cls(pk=1)


class Watch(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="+", db_index=False)
    symbol = models.CharField(max_length=100)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "symbol"], name="subscribers_one_watch")]


class Showing(models.Model):
    """Where a market's deals are shown singly, without names. With no row, nowhere."""

    market = models.OneToOneField(Market, models.PROTECT, primary_key=True, related_name="showing")
    ticker = models.BooleanField(default=False)
    deal_table = models.BooleanField(default=False)


class Tick(models.Model):
    """The latest trade in a futures series. No assessment reads it, and the next one overwrites it."""

    series = models.OneToOneField(Series, models.PROTECT, primary_key=True, related_name="tick")
    value = Exact()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()


FORMATS = ("pdf", "xlsx", "csv")


class Issue(Record):
    """A daily report as it went out. A change is the next number, and the earlier ones stay."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="+", db_index=False)
    date = models.DateField()
    edition = models.CharField(max_length=20)
    number = models.PositiveIntegerField()
    digest = models.CharField(max_length=64)  # of its prices and commentary
    pdf = models.ForeignKey(ArchivedFile, models.PROTECT, related_name="+")
    xlsx = models.ForeignKey(ArchivedFile, models.PROTECT, related_name="+")
    csv = models.ForeignKey(ArchivedFile, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        constraints = [
            APPEND_ONLY,
            models.UniqueConstraint(fields=["report", "date", "edition", "number"], name="subscribers_one_issue"),
        ]

    def __str__(self) -> str:
        edition = "" if self.edition == CLOSE else f" ({self.edition})"
        return f"{self.report}, {written(self.date)}{edition}" + (f", issue {self.number}" if self.number > 1 else "")

    @property
    def url(self) -> str:
        query = "" if self.edition == CLOSE else f"?edition={self.edition}"
        return reverse("daily-report", args=[self.report.code, self.date]) + query

    @property
    def files(self) -> dict[str, ArchivedFile]:
        return {kind: getattr(self, kind) for kind in FORMATS}


class Copy(Record):
    """An issue made again for subscribers who may not have all that is in its own files."""

    issue = models.ForeignKey(Issue, models.PROTECT, related_name="+")
    first_day = models.DateField(null=True)  # it rests on no earlier price
    withheld = models.PositiveIntegerField()  # how many of its figures had been withheld since it was issued
    pdf = models.ForeignKey(ArchivedFile, models.PROTECT, related_name="+")
    xlsx = models.ForeignKey(ArchivedFile, models.PROTECT, related_name="+")
    csv = models.ForeignKey(ArchivedFile, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    @property
    def files(self) -> dict[str, ArchivedFile]:
        return {kind: getattr(self, kind) for kind in FORMATS}


class DueIssue(models.Model):
    """A report's day has changed, and its files have yet to be made. There may be several rows for one day."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="+")
    date = models.DateField()
    edition = models.CharField(max_length=20)
    due_at = models.DateTimeField(db_index=True)


class Mailing(models.Model):
    """What a person wants of a report by e-mail."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+", db_index=False)
    report = models.ForeignKey(Report, models.PROTECT, related_name="+")
    prices = models.BooleanField(default=False)  # at each release
    files = models.BooleanField(default=False)  # of each issue

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "report"], name="subscribers_one_mailing")]


class Webhook(models.Model):
    """It is sent what its owner may see."""

    owner = models.ForeignKey(User, models.PROTECT, related_name="+")
    url = models.TextField()
    secret = models.CharField(max_length=100)
    is_active = models.BooleanField(default=True)
    at = models.DateTimeField()
