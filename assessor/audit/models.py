import secrets
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import Any, Self

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models

from assessor.audit import copying, instances, journal
from assessor.audit.triggers import APPEND_ONLY, DISPOSABLE, guard
from assessor.canonical import digest

GENESIS = "0" * 64
_EMPTY_IF_FALSE = (type(None), str, bool, list, dict)  # and not a zero


class Record(models.Model):
    """A row that never changes. Its seal, a salted digest of its columns, goes on the trail with it."""

    salt = models.CharField(max_length=32, editable=False)
    seal = models.CharField(max_length=64, editable=False)

    class Meta:
        abstract = True
        constraints = [APPEND_ONLY]

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.store_all([self])

    @classmethod
    def from_db(cls, db: str | None, field_names: Collection[str], values: Collection[Any], **_: Any) -> Self:
        return instances.fetched(cls, db, field_names, values)

    @classmethod
    def store_all(cls, records: Sequence[Self]) -> Sequence[Self]:
        """Seal and insert. The action's next trail entry commits to these rows."""
        unentered = journal.current().unentered
        for record in records:
            instances.settle_keys(record)
            record.salt = secrets.token_hex(16)
            record.seal = record.compute_seal()
        if len(records) >= copying.WORTHWHILE:
            copying.insert(cls, records)
        elif records:
            cls._default_manager.bulk_create(records)
        if records:
            unentered.setdefault(cls._meta.label_lower, {}).update({str(row.pk): row.seal for row in records})
        return records

    def compute_seal(self) -> str:
        return seal_of({column: getattr(self, column) for column in _sealed_columns(type(self))})


def seal_of(columns: Mapping[str, object]) -> str:
    """Empty columns are left out, so a later release can add one without breaking older seals."""
    return digest({name: value for name, value in columns.items() if value or not isinstance(value, _EMPTY_IF_FALSE)})


@cache
def _sealed_columns(model: type[Record]) -> tuple[str, ...]:
    return tuple(field.attname for field in model._meta.concrete_fields if field.name not in ("id", "seal"))


class Disposable(Record):
    """A record that may be lawfully disposed of once it has been kept for long enough."""

    class Meta:
        abstract = True
        constraints = [DISPOSABLE]


class Head(models.Model):
    """The last position of a sequence that must commit in order, which ids and timestamps do not."""

    name = models.CharField(primary_key=True, max_length=20)
    position = models.BigIntegerField(default=0)
    digest = models.CharField(max_length=64, default=GENESIS)

    @classmethod
    def lock(cls, name: str) -> "Head":
        """Held until commit. Take the feed's after every other lock, and the trail's after that."""
        return cls.objects.select_for_update().get_or_create(name=name)[0]


class Entry(models.Model):
    """One link of the trail. It holds no words, so it outlives the disposal of its payload."""

    position = models.BigIntegerField(primary_key=True)
    at = models.DateTimeField(db_index=True)
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")  # none: the system
    action = models.CharField(max_length=60, db_index=True)
    subjects = ArrayField(models.TextField())
    records = models.JSONField()
    payload_digest = models.CharField(max_length=64)
    previous = models.CharField(max_length=64, unique=True)
    digest = models.CharField(max_length=64)

    class Meta:
        constraints = [APPEND_ONLY]
        indexes = [GinIndex(fields=["subjects"], name="audit_entry_subjects")]

    def compute_digest(self) -> str:
        return digest(
            {
                "position": self.position,
                "at": self.at,
                "actor": self.actor_id,
                "action": self.action,
                "subjects": self.subjects,
                "records": digest(self.records),
                "payload": self.payload_digest,
                "previous": self.previous,
            }
        )


class Payload(models.Model):
    """What an entry says: what was done, why, and the values before and after."""

    entry = models.OneToOneField(Entry, models.PROTECT, primary_key=True, related_name="payload")
    salt = models.CharField(max_length=32)
    summary = models.TextField()
    why = models.TextField(blank=True)
    before = models.JSONField()
    after = models.JSONField()

    class Meta:
        constraints = [DISPOSABLE]

    def compute_digest(self) -> str:
        return digest(
            {"salt": self.salt, "summary": self.summary, "why": self.why, "before": self.before, "after": self.after}
        )


class ArchivedFile(Disposable):
    """A file kept as it came. Its bytes lie in the archive under their SHA-256."""

    sha256 = models.CharField(max_length=64, db_index=True)
    name = models.TextField()
    size = models.BigIntegerField()


class Certificate(Record):
    """Says which rows were disposed of, and on whose word."""

    rows = models.JSONField()  # by model label, runs of ids as [first, last]
    tables = ArrayField(models.TextField())
    began = models.DateTimeField()  # its transaction, by the database's own clock
    proposed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        constraints = [
            APPEND_ONLY,
            guard(
                "audit_two_people_dispose",
                "A disposal is approved by somebody other than its proposer.",
                unless="NEW.by_id <> NEW.proposed_by_id",
            ),
        ]

    def __str__(self) -> str:
        return f"certificate of disposal {self.pk}"
