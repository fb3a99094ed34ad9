from django.contrib.auth.models import AbstractUser
from django.db import models
from django.db.models.functions import Lower
from knox.models import AbstractAuthToken


class Role(models.TextChoices):
    ASSESSOR = "assessor"
    SUPERVISOR = "supervisor"
    COMPLIANCE = "compliance"
    ADMINISTRATOR = "administrator"
    SUBSCRIBER = "subscriber"


class User(AbstractUser):
    """A person has one role. `is_superuser` and `is_staff` give nothing here."""

    first_name = None  # type: ignore[assignment]
    last_name = None  # type: ignore[assignment]
    name = models.CharField(max_length=150)
    role = models.CharField(max_length=20, choices=Role)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(Lower("username"), name="people_one_username_in_any_case")]

    def __str__(self) -> str:
        return self.name or self.username

    def get_full_name(self) -> str:
        return str(self)

    get_short_name = get_full_name

    @property
    def is_editorial(self) -> bool:
        """Works on prices, in the reports granted."""
        return self.role in (Role.ASSESSOR, Role.SUPERVISOR)

    @property
    def sees_desk(self) -> bool:
        """May see sources and unreleased work."""
        return self.is_editorial or self.role == Role.COMPLIANCE


class Token(AbstractAuthToken):  # type: ignore[misc]
    """An API token. Only its hash is kept."""

    name = models.CharField(max_length=100)
