"""What was gathered, as a pack's files. docs/evidence.md describes them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from django.db import models

from assessor import clock
from assessor.audit import archive
from assessor.audit.models import ArchivedFile, Entry, Record
from deals.log.models import Input
from deals.messages.models import InboxMessage
from publishing.assessments.freezes import Frozen
from publishing.compliance.models import Pack
from publishing.compliance.packs import dossier, frozen, signers
from publishing.compliance.packs.container import as_json, packed
from publishing.compliance.packs.contents import ABOUT, MASKED, NAMES, TRAIL, Contents, original_name
from publishing.compliance.packs.gathering import Gathered
from publishing.compliance.packs.naming import Naming
from publishing.subscribers.models import Agency

# Anything that a person typed may hold a name, so text is withheld unless it is listed here.
_NAMELESS = {"statement", "measures", "evidence", "document", "detail", "rows", "changes", "symbols"}
_ENTRY = ("position", "at", "actor_id", "action", "subjects", "records", "payload_digest", "previous", "digest")


def pack_file(pack: Pack) -> bytes:
    gathered = Gathered(pack.prices)
    entries = list(gathered.entries())
    naming = Naming(gathered, entries, masked=pack.masked)
    entries = sorted([*entries, *naming.entries()], key=lambda it: it.position)
    head = Entry.objects.order_by("position").values("position", "digest").last()
    about = {
        "agency": Agency.current().name,
        "number": pack.pk,
        "made_at": clock.now(),
        "described": pack.described,
        "selection": pack.selection,
        "masked": pack.masked,
        "prices": pack.prices,
        "versions": [each.pk for each in gathered.versions],
        "assessments": {it.pk: [it.market_id, it.date, it.edition] for it in gathered.assessments},
        "markets": naming.markets(),
        "trail_head": head,
        signers.KEY: signers.gathered(gathered.versions, pack.masked),
    }
    files = {
        ABOUT: as_json(about),
        NAMES: as_json(naming.listed()),
        TRAIL: as_json([_entry(each, pack.masked) for each in entries]),
        **dict(_records([*gathered.records, *naming.records], pack.masked)),
        **dict(_postings(gathered, pack.masked)),
    }
    for file in gathered.records:
        if isinstance(file, ArchivedFile) and not pack.masked:
            files[original_name(file)] = archive.read(file)
    # Made from the files above, so that it can show nothing that they withhold.
    return packed({"dossier.pdf": dossier.render(Contents(files), bytes(Agency.current().logo)), **files})


def _records(records: Iterable[Record], masked: bool) -> Iterator[tuple[str, bytes]]:
    by_label = defaultdict(list)
    for record in records:
        row = {field.attname: getattr(record, field.attname) for field in record._meta.concrete_fields}
        by_label[record._meta.label_lower].append(_masked(record, row) if masked else row)
    for label, rows in by_label.items():
        yield f"records/{label}.json", as_json(rows)


def _masked(record: Record, row: dict[str, Any]) -> dict[str, Any]:
    """The salt goes too, or a short text could be guessed from the seal."""
    typed = [
        field.attname
        for field in record._meta.concrete_fields
        if isinstance(field, models.TextField | models.JSONField) and field.name not in _NAMELESS
    ]
    typed += ["reference"] if isinstance(record, Input) else []
    typed += ["sender_key", "identity"] if isinstance(record, InboxMessage) else []
    if not (withheld := [name for name in typed if row[name]]):
        return row
    return {name: value for name, value in row.items() if name not in (*withheld, "salt")} | {MASKED: withheld}


def _entry(entry: Entry, masked: bool) -> dict[str, Any]:
    payload = None if masked else getattr(entry, "payload", None)
    words = payload and {name: getattr(payload, name) for name in ("salt", "summary", "why", "before", "after")}
    return {name: getattr(entry, name) for name in _ENTRY} | {"payload": words}


def _postings(gathered: Gathered, masked: bool) -> Iterator[tuple[str, bytes]]:
    for snapshot in gathered.snapshots:
        if signed := snapshot.evidence.get("postings"):
            yield frozen.name_for(snapshot.version_id), as_json(frozen.as_read(Frozen.from_json(signed), masked))
