"""Deciding a batch of opening history. Each day becomes a version that is submitted, approved and released."""

from collections import defaultdict
from collections.abc import Sequence

from assessor import clock
from assessor.audit import trail
from assessor.audit.deciding import require_decidable
from assessor.audit.trail import action
from assessor.canonical import digest
from assessor.markets import locks
from assessor.markets.access import require_supervisor
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay
from assessor.people.models import User
from assessor.refusals import Conflict, require_text
from assessor.rota.fitness import Fitness
from assessor.rota.rules import Act
from deals.sheets import background, progress
from deals.sheets.models import Intake
from publishing.assessments import signoff, versions
from publishing.assessments.evidence import FORMAT, version_digest
from publishing.assessments.models import Assessment, Result, Status, Version
from publishing.releases.actions import publish
from publishing.releases.opening import prices
from publishing.releases.opening.models import Batch, BatchDecision
from publishing.releases.opening.prices import Past

MOST_AT_ONCE = 2000  # a larger batch is left to the worker


def decide(batch: Batch, *, approved: bool, note: str, by: User) -> None:
    if not approved:
        refuse(batch, note=note, by=by)
    elif batch.intake.added <= MOST_AT_ONCE:
        approve(batch, note=note, by=by)
    else:
        _require_decider(batch, note, by)
        require_decidable(BatchDecision, batch, by=by)  # the worker asks again, under the lock
        background.hand_over(batch.intake.upload, "approve", by, note=note)


@action
def refuse(batch: Batch, *, note: str, by: User) -> None:
    markets = _decide(batch, False, note, by)
    summary = f"Refused the opening history in {batch.intake.file.name}"
    trail.enter("history.refused", summary, by=by, about=[batch.intake.upload, *markets], why=note)


@action
def approve(batch: Batch, *, note: str, by: User) -> None:
    """Publish exactly the prices that were committed, read again from the archived file."""
    intake, markets = batch.intake, _decide(batch, True, note, by)
    sifting = prices.sift(prices.read(*prices.as_committed(intake)), by)
    if sifting.faults or prices.digest_of(sifting.new) != batch.digest:
        raise Conflict(
            "stale",
            "Some of these days have been assessed or loaded since, or the file now reads differently. "
            "Refuse it, and upload it again.",
        )
    signed = _versions(sifting.new, intake)
    assessments = [version.assessment for version in signed]
    one_day_each = {each.market: each.day for each in assessments}
    passed = Fitness(by, one_day_each.values()).require(Act.CORRECT)
    versions.mark_submitted(assessments, by=intake.by)
    signoff.sign(signed, by=by)
    for assessment in assessments:
        assessment.status = Status.RELEASED
    versions.save(assessments)
    published = publish(signed, by=by)
    summary = f"Approved and released the opening history in {intake.file.name}"
    after = {"prices": len(sifting.new), **passed}
    trail.enter("history.released", summary, by=by, about=[intake.upload, published, *markets], why=note, after=after)


def evidence_digest(intake: Intake) -> str:
    """What vouches for a loaded price: the archived file, and how it was read."""
    return digest({"format": FORMAT, "file": intake.file.sha256, "intake": intake.seal})


def _versions(items: Sequence[Past], intake: Intake) -> list[Version]:
    results: dict[MarketDay, list[Result]] = defaultdict(list)
    for each in progress.counted(items, "Making the prices", len(items)):
        results[MarketDay(each.market, each.price.date)].append(each.as_result())
    assessments = Assessment.objects.bulk_create(
        [Assessment(market=day.market, date=day.date) for day in results], batch_size=5000
    )
    evidence, now = evidence_digest(intake), clock.now()
    made = [
        Version(
            assessment=assessment,
            number=1,
            intake=intake,
            evidence_digest=evidence,
            digest=version_digest(evidence, own),
            contributors=[intake.by_id],
            by_id=intake.by_id,
            at=now,
        )
        for assessment, own in zip(assessments, results.values(), strict=True)
    ]
    Version.store_all(made)
    for version, own in zip(made, results.values(), strict=True):
        version.assessment.version = version
        for result in own:
            result.version = version
    Result.store_all([result for own in results.values() for result in own])
    return made


def _decide(batch: Batch, approved: bool, note: str, by: User) -> list[Market]:
    markets = _require_decider(batch, note, by)
    locks.touch(markets)
    require_decidable(BatchDecision, batch, approved=approved, note=note, by=by)
    BatchDecision.objects.create(batch=batch, approved=approved, note=note, by=by, at=clock.now())
    return markets


def _require_decider(batch: Batch, note: str, by: User) -> list[Market]:
    codes = {locks.code_of(each["symbol"]) for each in batch.symbols}
    markets = list(Market.objects.filter(code__in=codes).select_related("report"))
    require_supervisor(by, *markets)
    require_text(note=note)
    return markets
