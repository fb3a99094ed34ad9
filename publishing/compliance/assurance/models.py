from django.db import models

from assessor.audit.models import Record
from assessor.audit.triggers import APPEND_ONLY
from assessor.people.models import User


class AgencyStatement(Record):
    """The agency's own words on a paragraph of Annex II. For each first day, the latest version stands."""

    paragraph = models.PositiveSmallIntegerField()
    version = models.PositiveIntegerField()
    since = models.DateField()  # it holds from this day until the next statement's
    text = models.TextField(blank=True)  # blank: nothing is stated from that day
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        constraints = [
            APPEND_ONLY,
            models.UniqueConstraint(fields=["paragraph", "version"], name="assurance_one_version"),
        ]

    def __str__(self) -> str:
        return f"version {self.version} of the agency's statement on paragraph {self.paragraph}"
