from datetime import timedelta

from django.db import models

from assessor.audit.models import Record
from assessor.audit.triggers import APPEND_ONLY, guard

LEEWAY = timedelta(minutes=1)  # others commit while a renaming is under way


class Name(Record):
    """What something was called after `at`. Its first name also stands for any earlier time."""

    kind = models.CharField(max_length=20)  # its model, as the trail's subjects have it
    key = models.BigIntegerField()
    name = models.TextField()
    handle = models.TextField(blank=True)  # a username or code, which no action changes
    at = models.DateTimeField()

    class Meta:
        ordering = ["at", "id"]
        indexes = [models.Index(fields=["kind", "key"], name="names_name_by_bearer")]
        constraints = [
            APPEND_ONLY,
            guard(
                "names_never_backdated",
                "A new name cannot be given for the past.",
                unless=f"""NOT EXISTS (SELECT FROM names_name WHERE kind = NEW.kind AND key = NEW.key)
                    OR NEW.at >= (SELECT coalesce(max(at), NEW.at) FROM audit_entry)
                    - interval '{LEEWAY.seconds} seconds'""",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.handle})" if self.name and self.handle else self.name or self.handle
