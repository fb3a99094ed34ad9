"""Each version still has the digests that were signed, rests on the records that it names, and replays."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from operator import attrgetter

from django.db.models import Q, QuerySet

from assessor.audit.disposal import Disposed
from assessor.audit.faults import Fault, examine
from assessor.audit.models import Record
from assessor.canonical import digest
from assessor.markets.models import MethodologyVersion
from assessor.markets.rulebook import written
from deals.log.models import BackfillDecision, Ruling
from deals.references.models import ReferencePrice
from deals.references.queries import known
from publishing.assessments import snapshots
from publishing.assessments import versions as stored
from publishing.assessments.book import Origin
from publishing.assessments.evidence import Working, version_digest
from publishing.assessments.models import Result, Version
from publishing.compliance.verification import freezes, loaded, replays
from publishing.compliance.verification.names import name_of


def faults(versions: QuerySet[Version] | None = None) -> Iterator[Fault]:
    rows = (Version.objects.all() if versions is None else versions).prefetch_related("results")
    is_freeze = Q(methodology__in=MethodologyVersion.objects.filter(document__method__name="postings"))
    yield from examine(rows.exclude(is_freeze), _unsigned_results)
    yield from examine(rows.filter(is_freeze), _unsigned_results, batch=1)  # each has thousands
    yield from loaded.faults(rows.prefetch_related(None))
    worked = rows.exclude(methodology=None).prefetch_related(
        "exclusions", "readings", "methodology__decision", "approval__publication"
    )
    check = partial(_working_faults, Disposed())
    yield from examine(worked.exclude(is_freeze), check, batch=50)
    yield from examine(worked.filter(is_freeze), check, batch=1)


def _unsigned_results(versions: Sequence[Version]) -> Iterator[Fault]:
    for version in versions:
        if version_digest(version.evidence_digest, version.results.all()) != version.digest:
            yield Fault.of(version, "has other results than those that its digest covers")


def _working_faults(disposed: Disposed, versions: Sequence[Version]) -> Iterator[Fault]:
    versions = [each for each in versions if not disposed.certificate(Version, each.pk)]
    workings = snapshots.restore(versions)
    named = _Named(list(workings.values()))
    for version in versions:
        working = workings[version.pk]
        problems = [*_snapshot_problems(version, working), *named.problems(working), *_index_problems(version, working)]
        problems += freezes.problems(version, working)
        if hasattr(getattr(version, "approval", None), "publication"):
            problems += replays.problems(working)
        yield from (Fault.of(version, problem) for problem in problems)


def _snapshot_problems(version: Version, working: Working) -> Iterator[str]:
    signed, evidence, day = version.snapshot.evidence, working.evidence, version.assessment.day
    if digest(signed) != version.evidence_digest:
        yield "has other evidence than that which its digest covers"
    if (signed["market"], signed["date"], signed["edition"]) != (day.market.code, str(day.date), day.edition):
        yield f"was made for {signed['market']} on {signed['date']} ({signed['edition']})"
    if not working.contributors.issubset(version.contributors):
        yield "leaves out somebody who had a hand in it"
    decision = getattr(evidence.methodology, "decision", None)
    if not (decision and decision.approved):
        yield "follows a methodology that nobody approved"
    records: list[Record] = [evidence.methodology, *(each.input for each in evidence.inputs), *evidence.adjustments]
    for link, record in zip([signed["methodology"], *signed["inputs"], *signed["adjustments"]], records, strict=True):
        if (link["id"], link["seal"]) != (record.pk, record.compute_seal()):
            yield f"rests on {name_of(record)}, which is not as it was signed"


class _Named:
    """The prices and rulings that some workings name, fetched for all at once."""

    def __init__(self, workings: Sequence[Working]) -> None:
        origins = [origin for working in workings for origin in working.origins]
        self._results = Result.objects.select_related("version__submission").in_bulk(
            {origin.result_id for origin in origins if origin.result_id}
        )
        self._references = ReferencePrice.objects.select_related("series").in_bulk(
            {origin.reference_id for origin in origins if origin.reference_id}
        )
        ruled = [each.input for working in workings for each in working.evidence.inputs if each.rulings]
        rulings = Ruling.objects.filter(input__in={row.key for row in ruled})
        batches = BackfillDecision.objects.filter(intake__in={row.intake_id for row in ruled if row.backfill})
        self._rulings = {each.compute_seal() for each in rulings} | {each.compute_seal() for each in batches}

    def problems(self, working: Working) -> Iterator[str]:
        for origin in working.origins:
            if not self._bears_out(origin, working):
                price = origin.price
                yield f"read {price.symbol} for {written(price.date)}, which is not on record as it was read"
        for standing in working.evidence.inputs:
            if not self._rulings.issuperset(standing.rulings):
                yield f"rests on a ruling on {name_of(standing.input)}, which is not as it was signed"

    def _bears_out(self, origin: Origin, working: Working) -> bool:
        if result := self._results.get(origin.result_id):
            read = Origin.of_result(result, read_on=working.evidence.day.date)
            return read == origin and result.compute_seal() == origin.seal
        reference = self._references.get(origin.reference_id)
        return bool(reference and reference.compute_seal() == origin.seal and known(reference) == origin.price)


def _index_problems(version: Version, working: Working) -> Iterator[str]:
    exclusions = version.exclusions.all()
    if _differ(exclusions, stored.exclusions(version, working), "input_id", "rule", "detail"):
        yield "has other exclusions in the exclusion log than in its evidence"
    if _differ(version.readings.all(), stored.readings(version, working), "result_id", "reference_id"):
        yield "has other prices indexed as read than in its evidence"
    approval = getattr(version, "approval", None)
    if approval and set(approval.exclusions_reviewed) != {each.pk for each in exclusions}:
        yield "has other exclusions than those that its approver reviewed"


def _differ(some: Iterable[Record], others: Iterable[Record], *columns: str) -> bool:
    key = attrgetter(*columns)
    return Counter(map(key, some)) != Counter(map(key, others))
