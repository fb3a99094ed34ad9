"""The trail's head, signed and kept outside the database. A chain alone could be rewritten from any point on."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from django.conf import settings

from assessor import clock
from assessor.audit import signing
from assessor.audit.faults import Fault
from assessor.audit.models import Entry
from assessor.canonical import spell

FORMAT = 1
PURPOSE = "checkpoint"
_ENTRIES_A_FOLDER = 100_000
_BATCH = 1000


def write() -> None:
    """Call it outside any transaction, or it could sign an entry that never commits."""
    if not (head := Entry.objects.order_by("position").values_list("position", "digest").last()):
        return
    position, digest = head
    path = Path(settings.CHECKPOINT_DIR, f"{position // _ENTRIES_A_FOLDER:05}", f"{position:010}.json")
    if not path.exists():
        said = {"format": FORMAT, "position": position, "digest": digest, "at": spell(clock.now())}
        signing.write_once(path, json.dumps(said | signing.sign(PURPOSE, _signed_part(said))).encode() + b"\n")


def stored() -> list[Path]:
    """Oldest first."""
    return sorted(Path(settings.CHECKPOINT_DIR).glob("*/[0-9]*.json"))


def faults(paths: Sequence[Path], trusted: str = "") -> Iterator[Fault]:
    signers = {trusted} if trusted else signing.own_fingerprints()
    for start in range(0, len(paths), _BATCH):
        heads = {}
        for path in paths[start : start + _BATCH]:
            if head := _read(path, signers):
                heads[path] = head
            else:
                yield Fault(Entry, None, f"has a checkpoint that is damaged, or signed by another key: {path.name}")
        entries = Entry.objects.filter(position__in=[position for position, _ in heads.values()])
        digests = dict(entries.values_list("position", "digest"))
        for path, (position, digest) in heads.items():
            if position not in digests:
                yield Fault(Entry, None, f"has been shortened: the checkpoint {path.name} signed entry {position}")
            elif digests[position] != digest:
                yield Fault(
                    Entry, None, f"has been rewritten at or before entry {position}: see checkpoint {path.name}"
                )


def _read(path: Path, signers: set[str]) -> tuple[int, str] | None:
    try:
        said = json.loads(path.read_bytes())
        return (
            (said["position"], said["digest"]) if signing.signer(PURPOSE, _signed_part(said), said) in signers else None
        )
    except (OSError, KeyError, TypeError, ValueError):
        return None


def _signed_part(said: dict[str, object]) -> bytes:
    return " ".join(str(said[name]) for name in ("format", "position", "digest", "at")).encode()
