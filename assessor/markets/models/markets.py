from datetime import date
from zoneinfo import ZoneInfo

from django.db import models
from django.urls import reverse
from guardian.models import UserObjectPermissionBase

from assessor.audit.deciding import Decided
from assessor.audit.models import Record
from assessor.audit.names.sealing import Nameable
from assessor.audit.triggers import APPEND_ONLY, guard
from assessor.engine.facts import CLOSE
from assessor.engine.methodology import Methodology
from assessor.people.models import Organisation, User


class Report(Nameable):
    """Markets that are published together."""

    handle_field = "code"

    code = models.CharField(max_length=40, unique=True)
    name = models.CharField(max_length=200)
    calendar = models.CharField(max_length=40)
    zone = models.CharField(max_length=60)
    deadline = models.TimeField()

    class Meta:
        ordering = ["name"]
        default_permissions = ()
        permissions = [("assess_report", "Can assess its markets"), ("supervise_report", "Can sign its prices")]

    def __str__(self) -> str:
        return self.name

    @property
    def tz(self) -> ZoneInfo:
        return ZoneInfo(self.zone)

    @property
    def url(self) -> str:
        return reverse("report", args=[self.code])


class Grant(UserObjectPermissionBase):
    """django-guardian's row, with a real foreign key."""

    content_object = models.ForeignKey(Report, models.PROTECT, related_name="grants")


class Entitlement(models.Model):
    """An organisation takes a report's prices of these dates. A blank end is open."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="entitlements", db_index=False)
    report = models.ForeignKey(Report, models.PROTECT, related_name="entitlements")
    first_day = models.DateField(null=True)
    last_day = models.DateField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["organisation", "report"], name="markets_one_entitlement")]

    @property
    def span(self) -> tuple[date, date]:
        return self.first_day or date.min, self.last_day or date.max


class Market(Nameable):
    handle_field = "code"

    code = models.CharField(max_length=60, unique=True)
    name = models.CharField(max_length=200)
    report = models.ForeignKey(Report, models.PROTECT, related_name="markets")
    section = models.CharField(max_length=200, blank=True)
    first_day = models.DateField()  # drafts fall due from here on; earlier days can be back-filled
    last_day = models.DateField(null=True)  # set when it is ceased
    revision = models.BigIntegerField(default=0)  # goes up whenever something that its assessments read changes

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.code

    @property
    def url(self) -> str:
        return reverse("market", args=[self.code])


class Dependency(models.Model):
    """A market or reference series that some approved version of a market's methodology reads."""

    market = models.ForeignKey(Market, models.PROTECT, related_name="dependencies")
    reads = models.CharField(max_length=60, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["market", "reads"], name="markets_one_dependency")]


_parsed: dict[str, Methodology] = {}


class MethodologyVersion(Record):
    market = models.ForeignKey(Market, models.PROTECT, related_name="methodologies")
    number = models.PositiveIntegerField()
    effective = models.DateField(null=True)  # none: from the beginning
    document = models.JSONField()
    based_on = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")  # the version that it changes
    shipped = models.BooleanField(default=False)  # came from the catalogue
    material = models.BooleanField(default=False)  # needs a consultation
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        constraints = [APPEND_ONLY, models.UniqueConstraint(fields=["market", "number"], name="markets_one_number")]

    def __str__(self) -> str:
        return f"version {self.number} of the {self.rules.code} methodology"

    @property
    def rules(self) -> Methodology:
        if self.seal not in _parsed:
            _parsed[self.seal] = Methodology.model_validate(self.document)
        return _parsed[self.seal]

    @property
    def starts(self) -> date | None:
        """The day it takes effect. None: from the beginning."""
        decision: MethodologyDecision | None = getattr(self, "decision", None)
        return (decision.postponed_to if decision else None) or self.effective

    @property
    def is_parsed(self) -> bool:
        return self.seal in _parsed

    @property
    def url(self) -> str:
        return reverse("methodology", args=[self.market.code, self.number])

    @property
    def state(self) -> str:
        decision: MethodologyDecision | None = getattr(self, "decision", None)
        if decision is None:
            return "in consultation" if hasattr(self, "referral") else "proposed"
        return "approved" if decision.approved else "withdrawn" if decision.is_withdrawal else "rejected"

    @property
    def is_decided(self) -> bool:
        return hasattr(self, "decision")


class Referral(Record):
    """The version was put to consultation, and only the consultation's outcome decides it."""

    version = models.OneToOneField(MethodologyVersion, models.PROTECT, related_name="referral")


class MethodologyDecision(Decided):
    proposal_field = "version"
    noun = "version"

    version = models.OneToOneField(MethodologyVersion, models.PROTECT, related_name="decision")
    approved = models.BooleanField()
    postponed_to = models.DateField(null=True)  # it takes effect on this day, not the one proposed
    note = models.TextField(blank=True)

    class Meta:
        constraints = [
            APPEND_ONLY,
            guard(
                "markets_second_person_decides",
                "A methodology is approved by somebody other than its author.",
                unless="""NOT NEW.approved
                    OR NEW.by_id <> (SELECT by_id FROM markets_methodologyversion WHERE id = NEW.version_id)""",
            ),
        ]


class EarlyClose(Record):
    """A supervisor ended one day's window before its time. Whatever comes after is late."""

    market = models.ForeignKey(Market, models.PROTECT, related_name="+")
    date = models.DateField()
    edition = models.CharField(max_length=20, default=CLOSE)
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        constraints = [
            APPEND_ONLY,
            models.UniqueConstraint(fields=["market", "date", "edition"], name="markets_one_early_close"),
        ]
