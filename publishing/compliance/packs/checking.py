"""Checking a pack with nothing but the pack: its files, its records, its trail, and a replay of each price."""

import hashlib
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError

from assessor.audit.models import ArchivedFile, Entry, Payload, Record, seal_of
from assessor.audit.names.models import Name
from assessor.audit.names.sealing import in_words
from assessor.canonical import digest
from assessor.engine.postings import Posted
from assessor.engine.wording import counted
from assessor.markets.models import MethodologyDecision
from deals.log.models import BackfillDecision, Ruling
from deals.postings.models import Batch
from deals.references.models import ReferencePrice
from deals.sheets.models import Intake
from publishing.assessments.book import Origin
from publishing.assessments.evidence import Working, version_digest
from publishing.assessments.models import Approval, Result, Snapshot, Version
from publishing.compliance.packs import frozen
from publishing.compliance.packs.container import Opened, Unreadable
from publishing.compliance.packs.contents import KINDS, MASKED, NAMES, TRAIL, Contents, original_name
from publishing.compliance.verification import disposals, replays
from publishing.compliance.verification.names import dated
from publishing.releases.models import Price
from publishing.releases.opening.actions import evidence_digest

_MALFORMED = (ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError, ValidationError)


@dataclass
class Verdict:
    signer: str | None
    faults: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def check_pack(path: Path, trusted: str = "") -> Verdict:
    try:
        archive = zipfile.ZipFile(path)
    except (OSError, zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise Unreadable(f"It cannot be opened as a zip file: {error}") from None
    with archive:
        opened = Opened(archive)
        verdict = Verdict(opened.signer, list(opened.faults()))
        if opened.signer and trusted not in ("", opened.signer):
            verdict.faults.append(f"The signer is not the one that you trust, {trusted}.")
        if not verdict.faults:
            try:
                _check_contents(Contents(opened), verdict)
            except _MALFORMED as error:
                verdict.faults.append(f"A record is missing or malformed ({type(error).__name__}: {error}).")
        return verdict


def _check_contents(pack: Contents, verdict: Verdict) -> None:
    verdict.faults += [*_seal_faults(pack), *_trail_faults(pack), *_name_faults(pack), *_original_faults(pack)]
    how: dict[int, str] = {}
    for version in (pack.versions[pk] for pk in pack.about["versions"]):
        working, name = pack.working(version), f"Version {version.number} of {version.assessment}"
        problems = [*_signing_problems(pack, version), *_evidence_problems(pack, version, working)]
        verdict.faults += [f"{name} {problem}." for problem in problems]
        how[version.pk] = "recomputed" if working else _why_not_recomputed(pack, version)
    prices = [pack.of(Price)[pk] for pk in pack.about["prices"]]
    verdict.faults += [
        f"The price of {dated(it)} is not the one approved." for it in prices if not _is_approved(pack, it)
    ]
    tally = Counter(how[pack.of(Approval)[price.approval_id].version_id] for price in prices)
    verdict.remarks += [f"{counted(count, 'price')} {way}." for way, count in tally.items()]
    if withheld := sum(MASKED in row for rows in pack.rows.values() for row in rows):
        verdict.remarks.append(f"Names are masked. Only the signature vouches for {counted(withheld, 'record')}.")


def _seal_faults(pack: Contents) -> Iterator[str]:
    for label, rows in pack.rows.items():
        for row in rows:
            if MASKED in row and pack.about["masked"]:
                continue
            if seal_of({name: value for name, value in row.items() if name not in ("id", "seal")}) != row["seal"]:
                yield f"records/{label}.json: record {row['id']} does not match its seal."


def _trail_faults(pack: Contents) -> Iterator[str]:
    entered: dict[tuple[str, str], str] = {}
    digests = {each["position"]: each["digest"] for each in pack.trail}
    for said in pack.trail:
        columns = {name: value for name, value in said.items() if name != "payload"}
        entry = Entry(**columns | {"at": datetime.fromisoformat(said["at"])})
        is_whole = entry.compute_digest() == entry.digest and digests.get(entry.position - 1) in (None, entry.previous)
        if not is_whole or (said["payload"] and Payload(**said["payload"]).compute_digest() != entry.payload_digest):
            yield f"{TRAIL}: entry {entry.position} has been altered."
        entered |= {(label, pk): seal for label, seals in entry.records.items() for pk, seal in seals.items()}
    needed = {(Price._meta.label_lower, str(pk)) for pk in pack.about["prices"]}
    needed |= {(Version._meta.label_lower, str(pk)) for pk in pack.about["versions"]}
    needed |= {(Name._meta.label_lower, str(pk)) for pk in pack.of(Name)}
    for label, rows in pack.rows.items():
        for row in rows:
            key = (label, str(row["id"]))
            if entered.get(key, None if key in needed else row["seal"]) != row["seal"]:
                yield f"records/{label}.json: record {row['id']} is not the one on the trail."


def _name_faults(pack: Contents) -> Iterator[str]:
    for heading, kind in KINDS.items():
        for key, listed in pack.names[heading].items():
            sealed = pack.history.all((kind, int(key)))
            if sealed and listed != (sealed[0].name or sealed[0].handle):
                yield f"{NAMES}: the name of {in_words(kind, key)} is not the one that was sealed."


def _original_faults(pack: Contents) -> Iterator[str]:
    for file in () if pack.about["masked"] else pack.of(ArchivedFile).values():
        if hashlib.sha256(pack.files[original_name(file)]).hexdigest() != file.sha256:
            yield f"{original_name(file)} is not the file that was archived."


def _signing_problems(pack: Contents, version: Version) -> Iterator[str]:
    approval = pack.one(Approval, "version_id", version.pk)
    if version_digest(version.evidence_digest, pack.results(version)) != version.digest:
        yield "has other results than those that its digest covers"
    if approval is None or approval.digest != version.digest:
        yield "is not what was approved"
    elif approval.by_id in version.people:
        yield "was approved by somebody who had a hand in it"


def _evidence_problems(pack: Contents, version: Version, working: Working | None) -> Iterator[str]:
    snapshot = pack.one(Snapshot, "version_id", version.pk)
    if snapshot and digest(snapshot.evidence) != version.evidence_digest:
        yield "has other evidence than that which its digest covers"
    if snapshot and working:
        yield from _link_problems(pack, version, working, snapshot.evidence)
        yield from _replay_problems(pack, version, working, snapshot.evidence)
    elif version.methodology_id:
        yield from _disposal_problems(pack, version)
    elif not snapshot:
        intake = pack.of(Intake)[version.intake_id or 0]
        intake.file = pack.of(ArchivedFile)[intake.file_id]
        if evidence_digest(intake) != version.evidence_digest:
            yield "was loaded from another file than the one in the pack"


def _disposal_problems(pack: Contents, version: Version) -> Iterator[str]:
    """Holds and the proposal are not in a pack: `verify` checks those at the desk."""
    if not (certificate := pack.certificate(version)):
        yield "has neither its evidence nor a certificate of disposal"
        return
    problems = list(disposals.evident_problems(certificate))
    if version.at > disposals.kept_from(certificate):
        problems.append("the evidence was still inside its period")
    yield from (f"lost its evidence under {certificate}, which is not lawful: {why}" for why in problems)


def _link_problems(pack: Contents, version: Version, working: Working, signed: dict[str, Any]) -> Iterator[str]:
    evidence, day = working.evidence, version.assessment.day
    if (signed["market"], signed["date"], signed["edition"]) != (day.market.code, str(day.date), day.edition):
        yield f"was made for {signed['market']} on {signed['date']} ({signed['edition']})"
    records: list[Record] = [evidence.methodology, *(each.input for each in evidence.inputs), *evidence.adjustments]
    links = [signed["methodology"], *signed["inputs"], *signed["adjustments"]]
    if evidence.frozen:
        links += signed["postings"]["batches"]
        records += [pack.of(Batch)[pk] for pk in evidence.frozen.visible.ids]
    for link, record in zip(links, records, strict=True):
        if (link["id"], link["seal"]) != (record.pk, record.seal):
            yield f"rests on {record._meta.verbose_name} {record.pk}, which is not as it was signed"
    rulings = {each.seal for model in (Ruling, BackfillDecision) for each in pack.of(model).values()}
    if not all(rulings.issuperset(each.rulings) for each in evidence.inputs):
        yield "rests on a ruling that is not as it was signed"
    if not getattr(pack.one(MethodologyDecision, "version_id", evidence.methodology.pk), "approved", False):
        yield "follows a methodology that nobody approved"
    hands = [each.people for each in evidence.inputs] + [each.people for each in working.origins]
    hands.append(frozenset(each.by for each in evidence.hands))
    if not all(people <= version.people for people in hands):
        yield "leaves out somebody who had a hand in it"
    for origin in working.origins:
        if not _bears_out(pack, origin, working):
            yield f"read {origin.price.symbol} for {origin.price.date}, which is not in the pack as it was read"


def _bears_out(pack: Contents, origin: Origin, working: Working) -> bool:
    if origin.result_id:
        result = pack.of(Result)[origin.result_id]
        result.version = pack.versions[result.version_id]
        return Origin.of_result(result, read_on=working.evidence.day.date) == origin
    keyed, read = pack.of(ReferencePrice)[origin.reference_id or 0], origin.price
    return (keyed.seal, keyed.date, keyed.low, keyed.high, keyed.mean) == (
        origin.seal,
        read.date,
        read.low,
        read.high,
        read.mean,
    )


def _replay_problems(pack: Contents, version: Version, working: Working, signed: dict[str, Any]) -> Iterator[str]:
    posted = None
    if working.evidence.frozen:
        spans = pack.parsed(frozen.name_for(version.pk))
        selection = frozen.selection_of(spans)
        if selection.digest != signed["postings"]["digest"] or not frozen.is_sealed(spans):
            yield "reads other postings than those that were signed"
        posted = Posted(selection.histories, working.evidence.frozen.published)
    yield from replays.problems(working, posted)


def _is_approved(pack: Contents, price: Price) -> bool:
    result, approval = pack.of(Result)[price.result_id], pack.of(Approval)[price.approval_id]
    return result.version_id == approval.version_id and digest(price.published()) == digest(result.published())


def _why_not_recomputed(pack: Contents, version: Version) -> str:
    if certificate := pack.certificate(version):
        return f"held against the approval only: the evidence went under {certificate}"
    return "loaded as history, with no method to recompute"
