"""Periods, legal holds, and disposal by two people."""

from datetime import UTC, date
from functools import partial

from django.db import IntegrityError, transaction

from assessor import clock
from assessor.audit import archive, checkpoints, disposal, trail
from assessor.audit.deciding import require_decidable
from assessor.audit.models import ArchivedFile, Certificate, Head
from assessor.audit.outbox import posting
from assessor.audit.trail import action
from assessor.markets import locks
from assessor.markets.models import Market
from assessor.people.access import require_role
from assessor.people.models import Role, User
from assessor.refusals import Conflict, Invalid, require_text
from deals.postings.models import Batch, Posting
from publishing.assessments.kept.parts import forget_all
from publishing.assessments.models import Version
from publishing.compliance.models import LEAST_YEARS, Disposal, DisposalDecision, Hold, Lifting, Period
from publishing.compliance.retention import register
from publishing.compliance.retention.guards import REFUSED

MOST_YEARS = 100
DECIDERS = (Role.COMPLIANCE, Role.SUPERVISOR)
_RETENTION = "retention"  # a lock: no hold is placed while a disposal runs


@action
def set_period(kind: str, years: int, *, by: User) -> None:
    require_role(by, Role.COMPLIANCE)
    if kind not in register.DISPOSABLE:
        raise Invalid(kind="That class is kept for good, or there is no such class.")
    if not LEAST_YEARS <= years <= MOST_YEARS:
        raise Invalid(years=f"Records are kept for {LEAST_YEARS} to {MOST_YEARS} years.")
    Head.lock(_RETENTION)
    before = {kind: register.periods()[kind]}
    Period.objects.update_or_create(kind=kind, defaults={"years": years})
    trail.enter("retention.set", f"Set {kind} to be kept for {years} years", by=by, before=before, after={kind: years})


@action
def place_hold(*, market: str, first_day: date | None, last_day: date | None, reason: str, by: User) -> Hold:
    require_role(by, Role.COMPLIANCE)
    require_text(reason=reason)
    if (found := Market.objects.filter(code=market.upper()).first()) is None and market:
        raise Invalid(market=f'There is no market "{market}". Give its code, or nothing for all markets.')
    if first_day and last_day and last_day < first_day:
        raise Invalid(last_day="The span ends before it starts.")
    Head.lock(_RETENTION)
    hold = Hold.objects.create(
        market=found, first_day=first_day, last_day=last_day, reason=reason, by=by, at=clock.now()
    )
    covers = {"market": market, "from": first_day, "to": last_day}
    trail.enter("hold.placed", f"Placed {hold}", by=by, about=filter(None, [hold, found]), why=reason, after=covers)
    return hold


@action
def lift_hold(hold: Hold, *, reason: str, by: User) -> None:
    require_role(by, Role.COMPLIANCE)
    require_text(reason=reason)
    Head.lock(_RETENTION)
    if Lifting.objects.filter(hold=hold).exists():
        raise Conflict("already_lifted", "Somebody has already lifted this hold.")
    Lifting.objects.create(hold=hold, reason=reason, by=by, at=clock.now())
    trail.enter("hold.lifted", f"Lifted {hold}", by=by, about=[hold], why=reason)


@action
def propose(*, before: date, reason: str, by: User) -> Disposal:
    require_role(by, Role.COMPLIANCE)
    require_text(reason=reason)
    latest = register.years_on(clock.today(UTC), -LEAST_YEARS)
    if before > latest:
        raise Invalid(before=f"Everything is kept for {LEAST_YEARS} years at the least. Give {latest} or earlier.")
    plan = register.plan_for(before)
    if not plan.counts:
        raise Conflict(
            "nothing_due", "Nothing from before that day may go: it is on hold, still needed, or gone already."
        )
    proposal = Disposal.objects.create(
        before=before, reason=reason, counts=plan.counts, digest=plan.digest, by=by, at=clock.now()
    )
    trail.enter("disposal.proposed", f"Proposed {proposal}", by=by, about=[proposal], why=reason, after=plan.counts)
    posting.email(
        User.objects.filter(role__in=DECIDERS, is_active=True).exclude(pk=by.pk),
        topic=trail.subject(proposal),
        subject=f"A disposal of records from before {before} waits for a second person",
        body=f"{by} has proposed it. Once it is approved, it cannot be undone.",
        path=proposal.url,
    )
    return proposal


@action
def decide(proposal: Disposal, *, approved: bool, note: str = "", by: User) -> None:
    """Approval disposes at once, and cannot be undone. Its proposer may only withdraw it."""
    require_role(by, *DECIDERS)
    if approved:
        locks.touch_all()  # so that no correction comes to rest on what is going, and no kept working outlives it
    Head.lock(_RETENTION)
    require_decidable(DisposalDecision, proposal, approved=approved, note=note, by=by)
    certificate = _dispose(proposal, by) if approved else None
    DisposalDecision.objects.create(disposal=proposal, certificate=certificate, note=note, by=by, at=clock.now())
    verb, summary = (
        ("approved", f"Carried out {proposal}: {certificate}") if approved else ("rejected", f"Rejected {proposal}")
    )
    trail.enter(
        f"disposal.{verb}", summary, by=by, about=[proposal], why=note, after=proposal.counts if approved else None
    )


def _dispose(proposal: Disposal, by: User) -> Certificate:
    plan = register.plan_for(proposal.before)
    if plan.digest != proposal.digest:
        raise Conflict(
            "stale", "A hold, a period or a correction has changed what may go. Reject this, and propose again."
        )
    going = {
        model: ids for model, ids in plan.rows.items() if ids and model is not Version
    }  # a version is only stripped
    files = set(ArchivedFile.objects.filter(pk__in=plan.rows[ArchivedFile]).values_list("sha256", flat=True))
    try:
        certificate = disposal.certify(plan.rows, [*going, Posting], proposed_by=proposal.by, by=by)
    except IntegrityError as error:  # most likely, the two clocks disagree
        if not (why := str(error).partition("\n")[0]).startswith(REFUSED):
            raise
        raise Conflict("unlawful", why) from None
    disposal.delete(Posting, plan.rows[Batch], "batch_id")
    for model, ids in going.items():
        disposal.delete(model, ids)
    forget_all()
    transaction.on_commit(partial(archive.erase_unnamed, files))
    transaction.on_commit(checkpoints.write, robust=True)
    return certificate
