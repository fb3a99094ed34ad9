from datetime import UTC

from django.contrib.auth.models import AbstractUser
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models.functions import Lower
from knox.models import AbstractAuthToken

from assessor import clock
from assessor.audit.deciding import Decided
from assessor.audit.models import Record
from assessor.audit.names.sealing import Nameable
from assessor.audit.triggers import APPEND_ONLY, guard


class Role(models.TextChoices):
    ASSESSOR = "assessor", "Editor"
    SUPERVISOR = "supervisor"
    COMPLIANCE = "compliance"
    ADMINISTRATOR = "administrator"
    SUBSCRIBER = "subscriber"
    AUDITOR = "auditor"


class Organisation(models.Model):
    """A subscribing company. Its people share its entitlements."""

    name = models.CharField(max_length=200)
    is_active = models.BooleanField(default=True)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(Lower("name"), name="people_one_organisation_in_any_case")]

    def __str__(self) -> str:
        return self.name


class User(AbstractUser, Nameable):  # type: ignore[django-manager-missing]
    """A person has one role. `is_superuser` and `is_staff` give nothing here."""

    handle_field = "username"

    first_name = None  # type: ignore[assignment]
    last_name = None  # type: ignore[assignment]
    name = models.CharField(max_length=150)
    role = models.CharField(max_length=20, choices=Role)
    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, blank=True, related_name="people")
    access_until = models.DateField(null=True, blank=True)  # the last day, in UTC; every auditor has one
    password_set_at = models.DateTimeField(default=clock.now)
    password_is_temporary = models.BooleanField(default=False)
    reset_sent_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(Lower("username"), name="people_one_username_in_any_case")]

    def __str__(self) -> str:
        if self.is_as_recorded and self.name:  # two people can have one name
            return f"{self.name} ({self.username})"
        return self.name or self.username

    def get_full_name(self) -> str:
        return str(self)

    get_short_name = get_full_name

    @property
    def role_in_words(self) -> str:
        return self.get_role_display().lower()

    @property
    def is_editorial(self) -> bool:
        """Works on prices, in the reports granted."""
        return self.role in (Role.ASSESSOR, Role.SUPERVISOR)

    @property
    def sees_desk(self) -> bool:
        """May see sources and unreleased work."""
        return self.is_editorial or self.oversees

    @property
    def oversees(self) -> bool:
        """Reads everything, in every report."""
        return self.role in (Role.COMPLIANCE, Role.AUDITOR)

    @property
    def has_access(self) -> bool:
        return self.is_active and (self.access_until is None or clock.today(UTC) <= self.access_until)

    @property
    def has_second_factor(self) -> bool:
        return hasattr(self, "second_factor")


class Token(AbstractAuthToken):  # type: ignore[misc]
    """An API token. Only its hash is kept."""

    name = models.CharField(max_length=100)
    feeds_only = models.BooleanField(default=False)  # a key that goes in an address, and opens only the feeds

    @property
    def handle(self) -> str:
        """Names the token in addresses, and gives away no part of its secret."""
        return str(self.digest[:16])


class SecondFactor(models.Model):
    """An authenticator app that has shown one right code."""

    user = models.OneToOneField(User, models.CASCADE, primary_key=True, related_name="second_factor")
    secret = models.CharField(max_length=64)
    last_step = models.BigIntegerField()  # of the latest code taken, so that none is taken twice
    recovery_digests = ArrayField(models.CharField(max_length=64))


class Failures(models.Model):
    """Wrong passwords and codes in a row. Kept by the name tried, so that a lock-out betrays no account."""

    name_digest = models.CharField(primary_key=True, max_length=64)
    count = models.PositiveIntegerField(default=0)
    last_at = models.DateTimeField(default=clock.now, db_index=True)
    locked_until = models.DateTimeField(null=True)


class Policy(models.Model):
    """The desk's rules of access. There is at most one row, and the defaults hold until it is saved."""

    second_factor_roles = ArrayField(models.CharField(max_length=20), default=list)
    idle_minutes = models.PositiveIntegerField(default=10)
    lockout_failures = models.PositiveIntegerField(default=5)
    lockout_minutes = models.PositiveIntegerField(default=15)
    password_length = models.PositiveIntegerField(default=12)
    password_days = models.PositiveIntegerField(null=True)  # none: passwords do not expire
    token_days = models.PositiveIntegerField(default=365)
    second_person = models.BooleanField(default=False, db_default=False)  # must approve each change of access

    proposal: "AccessProposal | None" = None  # from `set_policy`, when the change that it was given must wait

    @classmethod
    def current(cls) -> "Policy":
        return cls.objects.filter(pk=1).first() or cls(pk=1)


class Allowance(models.Model):
    """How much of a rate limit has been used, until `ends`."""

    key = models.CharField(primary_key=True, max_length=100)
    ends = models.DateTimeField()
    used = models.PositiveIntegerField()


class AccessKind(models.TextChoices):
    NEW = "new", "Open a new account for {person}"
    ACCOUNT = "account", "Change the account of {person}"
    GRANTS = "grants", "Grant reports to {person}"
    PASSWORD = "password", "Set a password for {person}"
    SECOND_FACTOR = "second-factor", "Remove the second factor of {person}"
    RULES = "rules", "Change the rules of access"


class AccessProposal(Record):
    """A change of access that takes effect only when a second person approves it."""

    kind = models.CharField(max_length=20, choices=[(each, each) for each in AccessKind.values])
    person = models.ForeignKey(User, models.PROTECT, null=True, related_name="access_proposals")  # none: the rules
    before = models.JSONField()  # of what would change
    after = models.JSONField()
    seen = models.BigIntegerField()  # the trail's position of the account's last change, so that another stales this
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    @property
    def title(self) -> str:
        named = self.person and f"{self.person.name} ({self.person.username})"
        return AccessKind(self.kind).label.format(person=named)

    @property
    def state(self) -> str:
        decision: AccessDecision | None = getattr(self, "decision", None)
        if decision is None:
            return "waiting"
        return "approved" if decision.approved else "withdrawn" if decision.is_withdrawal else "rejected"

    @property
    def notice(self) -> str:
        """For its proposer."""
        return f"This waits for compliance or another administrator to approve it: {self.title}."


class AccessDecision(Decided):
    proposal_field, noun = "proposal", "change of access"

    proposal = models.OneToOneField(AccessProposal, models.PROTECT, related_name="decision")
    approved = models.BooleanField()
    note = models.TextField(blank=True)

    class Meta:
        constraints = [
            APPEND_ONLY,
            guard(
                "people_second_person_decides",
                "A change of access is approved by somebody other than its proposer.",
                unless="""NOT NEW.approved
                    OR NEW.by_id <> (SELECT by_id FROM people_accessproposal WHERE id = NEW.proposal_id)""",
            ),
        ]


class ProposedPassword(models.Model):
    """Kept only until its proposal is decided."""

    proposal = models.OneToOneField(AccessProposal, models.PROTECT, primary_key=True, related_name="+")
    password_hash = models.CharField(max_length=128)
