"""Whether the trail is whole, and the records, files and triggers are what it says."""

from collections.abc import Iterator, Sequence
from functools import partial

from django.apps import apps
from django.db import connection

from assessor.audit import archive
from assessor.audit.disposal import Disposed
from assessor.audit.faults import Fault, examine, gaps, streamed
from assessor.audit.models import GENESIS, ArchivedFile, Entry, Head, Payload, Record
from assessor.audit.trail import TRAIL
from assessor.audit.triggers import Trigger
from assessor.refusals import Conflict


def record_models() -> list[type[Record]]:
    return [model for model in apps.get_models() if issubclass(model, Record)]


def trigger_faults() -> Iterator[Fault]:
    for model in apps.get_models():
        for constraint in model._meta.constraints:
            if isinstance(constraint, Trigger) and not constraint.is_in_force(model, connection):
                yield Fault(model, None, f"is unguarded: the trigger {constraint.name} is missing, off or changed")


def chain_faults() -> Iterator[Fault]:
    for gap in gaps(Entry):
        yield Fault(Entry, None, f"has nothing at {gap}")
    yield from examine(Entry.objects.select_related("payload"), partial(_broken_links, Disposed()), batch=100)
    head = Head.objects.filter(name=TRAIL).values_list("position", "digest").first() or (0, GENESIS)
    last = Entry.objects.values_list("position", "digest").order_by("position").last() or (0, GENESIS)
    if head != last:
        yield Fault(Entry, None, f"ends at entry {last[0]}, which is not the entry {head[0]} that its head names")


def _broken_links(disposed: Disposed, entries: Sequence[Entry]) -> Iterator[Fault]:
    before = Entry.objects.filter(position__in=[entry.position - 1 for entry in entries])
    digests = dict(before.values_list("position", "digest")) | {0: GENESIS}
    for entry in entries:
        payload: Payload | None = getattr(entry, "payload", None)
        if entry.compute_digest() != entry.digest:
            yield Fault.of(entry, "has been altered")
        if entry.previous != digests.get(entry.position - 1):
            yield Fault.of(entry, "does not follow from the entry before it")
        if payload is None and not disposed.certificate(Payload, entry.position):
            yield Fault.of(entry, "has lost its words")
        elif payload and payload.compute_digest() != entry.payload_digest:
            yield Fault.of(entry, "no longer says what it said")


def record_faults() -> Iterator[Fault]:
    disposed = Disposed()
    for model in record_models():
        yield from examine(model._default_manager.all(), broken_seals, batch=200)
        yield from _differences_from_trail(model, disposed)


def broken_seals(records: Sequence[Record]) -> Iterator[Fault]:
    for record in records:
        if record.compute_seal() != record.seal:
            yield Fault.of(record, "has been altered: it does not match its seal")


def _differences_from_trail(model: type[Record], disposed: Disposed) -> Iterator[Fault]:
    """PostgreSQL does the matching, since neither side need fit in memory."""
    sql = f"""
        SELECT coalesce(stored.id::text, entered.id), stored.seal, entered.position
        FROM {model._meta.db_table} AS stored FULL JOIN (
            SELECT position, key AS id, value AS seal FROM audit_entry, jsonb_each_text(records -> %s)
            WHERE jsonb_typeof(records -> %s) = 'object'
        ) AS entered ON entered.id = stored.id::text
        WHERE stored.seal IS DISTINCT FROM entered.seal ORDER BY stored.id, entered.position
    """
    for key, seal, position in streamed(sql, [model._meta.label_lower] * 2):
        if seal is None and key.isdecimal() and disposed.certificate(model, int(key)):
            continue
        if position is None:
            problem = "is not on the trail, so no action wrote it"
        elif seal is None:
            problem = f"has been deleted: trail entry {position} recorded it"
        else:
            problem = f"has been altered: its seal is not the one in trail entry {position}"
        yield Fault(model, int(key) if key.isdecimal() else None, problem)


def archive_faults() -> Iterator[Fault]:
    return examine(ArchivedFile.objects.all(), _damaged_files)


def _damaged_files(files: Sequence[ArchivedFile]) -> Iterator[Fault]:
    for file in files:
        try:
            archive.read(file)
        except Conflict as refusal:  # its sentence has the file's name, which may be a source's
            missing = refusal.code == "file_missing"
            yield Fault.of(file, "is missing from the archive" if missing else "has been altered in the archive")
