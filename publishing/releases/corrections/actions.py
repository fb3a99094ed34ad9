"""Requesting, approving, releasing and refusing corrections."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from assessor import clock
from assessor.audit import trail
from assessor.audit.deciding import require_decidable, require_undecided
from assessor.audit.trail import action
from assessor.markets import locks
from assessor.markets.access import Right, reports_for, require_assessor, require_supervisor
from assessor.markets.rulebook import MarketDay, listed
from assessor.people.models import User
from assessor.refusals import Conflict, Forbidden, require_text
from assessor.rota.fitness import Fitness
from assessor.rota.rules import Act
from deals.log.models import Input
from deals.postings.models import Batch
from deals.postings.readers import readers_of
from deals.sources.confidence import require_nameless
from publishing.assessments import loaded, signoff, versions
from publishing.assessments.models import Adjustment, Assessment, Return, Submission, Version
from publishing.releases.actions import enter_release, publish
from publishing.releases.corrections import grounds, queries
from publishing.releases.corrections.changes import Changes, Differences
from publishing.releases.corrections.impact import Impact
from publishing.releases.corrections.models import Category, Correction, Ending, Item, Outcome
from publishing.releases.corrections.wording import announce
from publishing.releases.models import Release


@dataclass(frozen=True, kw_only=True)
class Request:
    day: MarketDay
    category: Category
    reason: str
    changes: Changes
    public_note: str = ""


def preview(wanted: Request, *, by: User) -> Impact:
    """Every price that the request would change."""
    require_assessor(by, wanted.day.market)
    assessment = queries.released(wanted.day)
    grounds.require_known(wanted.changes, Differences(assessment))
    return Impact(assessment, wanted.changes, note=wanted.reason, by=by)


def request(wanted: Request, *, digest: str | None = None, by: User) -> Correction:
    """With a `digest`, only if the impact is the one previewed. A request against the rules is logged, then refused."""
    correction = _request(wanted, digest, by)
    if correction.state == Ending.REFUSED:
        raise Conflict("no_grounds", f"{correction.outcome.reason} The refusal is in the corrections log.")
    return correction


@action
def _request(wanted: Request, digest: str | None, by: User) -> Correction:
    require_assessor(by, wanted.day.market)
    require_text(reason=wanted.reason)
    require_nameless(public_note=wanted.public_note)
    _lock(wanted.day, wanted.changes)
    differences = Differences(assessment := queries.released(wanted.day))
    grounds.require_known(wanted.changes, differences)
    correction = Correction(
        assessment=assessment,
        category=wanted.category,
        reason=wanted.reason,
        public_note=wanted.public_note,
        changes=wanted.changes.as_json(),
        described=differences.describe(wanted.changes),
        by=by,
        at=clock.now(),
    )
    if objection := grounds.objection(wanted.category, wanted.changes, differences):
        correction.save()
        _enter("requested", correction, [], by=by, why=wanted.reason)
        _end(correction, Ending.REFUSED, objection, by=None)
        return correction
    impact = Impact(assessment, wanted.changes, note=wanted.reason, by=by)
    if not impact.redone:
        raise Conflict("no_effect", "That would change no published price.")
    if digest not in (None, impact.digest):
        raise Conflict("stale", "Something has changed since the preview. Look at the prices again.")
    passed = Fitness(by, [wanted.day, *(each.assessment.day for each in impact.redone)]).require(Act.CORRECT)
    correction.digest = impact.digest
    correction.save()
    stored = _store(impact, by)
    Item.store_all([Item(correction=correction, version=version) for version in stored])
    _enter("requested", correction, stored, by=by, why=wanted.reason, passed=passed)
    return correction


def _store(impact: Impact, by: User) -> list[Version]:
    """One at a time, upstream first, since each version's digest covers the stored results that it reads."""
    Adjustment.store_all(impact.adjustments)
    stored = []
    for planned in impact.redone:
        redone = impact.redo(planned.assessment)
        if redone.working:
            [version] = versions.store({redone.assessment: redone.working}, by=by, correcting=True)
        else:
            version = loaded.store_corrected(redone.assessment, redone.results, impact.adjustments, by=by)
        Submission.objects.create(version=version, by=by, at=clock.now())
        impact.offer(redone.results)
        stored.append(version)
    return stored


@action
def approve(correction: Correction, *, digest: str, by: User) -> list[Version]:
    """Sign those of its versions that are this supervisor's to sign. Other supervisors sign the rest."""
    unsigned = [each for each in _take(correction) if not hasattr(each, "approval")]
    if not unsigned:
        raise Conflict("already_approved", f"Every version of {correction} is approved. It waits for release.")
    supervised = set(reports_for(by, Right.SUPERVISE).values_list("pk", flat=True))
    theirs = [each for each in unsigned if each.assessment.market.report_id in supervised]
    if not theirs:
        require_supervisor(by, unsigned[0].assessment.market)
    require_decidable(Outcome, correction, by=by)
    signed = [each for each in theirs if by.pk not in each.people]
    if not signed:
        signoff.require_independent(by, theirs[0])
    if digest != correction.digest:
        raise Conflict("stale", f"That is not the digest of {correction}. Look at it first.")
    passed = Fitness(by, [each.assessment.day for each in signed]).require(Act.CORRECT)
    _require_current(correction)
    signoff.sign(signed, by=by)
    _enter("approved", correction, signed, by=by, passed=passed)
    return signed


@action
def release(correction: Correction, *, by: User) -> Release:
    """All its versions go out together, as new revisions, with a notice for each report."""
    require_supervisor(by, correction.assessment.market)
    corrected = _take(correction)
    if unsigned := [each.assessment.day for each in corrected if not hasattr(each, "approval")]:
        raise Conflict("not_approved", f"{listed(unsigned)} must still be approved. All go out together.")
    _require_current(correction)
    require_nameless(public_note=correction.public_note)  # again, as the register may have grown
    assessments = [version.assessment for version in corrected]
    for version in corrected:
        version.assessment.version = version
    versions.save(assessments)
    locks.touch({each.market for each in assessments})
    published = publish(corrected, by=by)
    enter_release(published, assessments, by=by)
    Outcome.objects.create(correction=correction, state=Ending.RELEASED, release=published, by=by, at=published.at)
    _enter("released", correction, corrected, by=by)
    announce(correction, corrected, by=by)
    return published


@action
def refuse(correction: Correction, *, reason: str, by: User) -> None:
    """A supervisor of any report that it touches may refuse it. Its requester may cancel it."""
    require_text(reason=reason)
    unwanted = _take(correction)
    reports = [correction.assessment.market.report_id, *(each.assessment.market.report_id for each in unwanted)]
    if by != correction.by and not reports_for(by, Right.SUPERVISE).filter(pk__in=reports).exists():
        raise Forbidden(
            "not_supervisor", "Only its requester, or a supervisor of a report that it touches, can end it."
        )
    Return.store_all([Return(version=each, reason=reason, by=by, at=clock.now()) for each in unwanted])
    _end(correction, Ending.CANCELLED if by == correction.by else Ending.REFUSED, reason, by=by)


def is_current(correction: Correction) -> bool:
    """Whether the same request would still give the very same versions."""
    origin, changes = queries.released(correction.assessment.day), Changes.from_json(correction.changes)
    return Impact(origin, changes, note=correction.reason, by=correction.by).digest == correction.digest


def _require_current(correction: Correction) -> None:
    if not is_current(correction):
        raise Conflict("stale", f"Prices or inputs have changed since {correction} was requested. Request it again.")


def _take(correction: Correction) -> list[Version]:
    _lock(correction.assessment.day, Changes.from_json(correction.changes))
    require_undecided(Outcome, correction)
    return queries.versions_of(correction)


def _lock(day: MarketDay, changes: Changes) -> None:
    logs = Input.objects.filter(pk__in=changes.inputs).values_list("market__code", flat=True)
    sorts = set(Batch.objects.filter(pk__in=changes.batches).values_list("sort", flat=True))
    freezes = [market.code for sort in sorts for market in readers_of(sort)]
    locks.lock(
        locks.with_readers([day.market.code, *logs, *freezes, *(locks.code_of(symbol) for symbol, _ in changes.prices)])
    )


def _end(correction: Correction, ending: Ending, reason: str, *, by: User | None) -> None:
    Outcome.objects.create(correction=correction, state=ending, reason=reason, by=by, at=clock.now())
    _enter(ending, correction, [], by=by, why=reason)


def _enter(
    step: str,
    correction: Correction,
    touched: Sequence[Version],
    *,
    by: User | None,
    why: str = "",
    passed: Mapping[str, object] | None = None,
) -> None:
    assessments: list[Assessment] = [correction.assessment, *(each.assessment for each in touched)]
    trail.enter(
        f"correction.{step}",
        f"{step.capitalize()} {correction} of {correction.assessment}",
        by=by,
        about=[correction, *assessments, *(each.market for each in assessments)],
        why=why,
        after={"category": correction.category, "changes": correction.described, **(passed or {})},
    )
