"""`verify`, run by the worker each night and whenever compliance asks."""

from datetime import UTC, datetime, time

from django.db import transaction
from django.urls import reverse

from assessor import clock
from assessor.audit import trail
from assessor.audit.models import Head
from assessor.audit.outbox import posting
from assessor.audit.trail import action
from assessor.audit.turns import turn
from assessor.engine.wording import counted
from assessor.people.access import OVERSIGHT, require_role
from assessor.people.models import Role, User
from publishing.compliance.models import Verification
from publishing.compliance.verification.run import Tally, verify_desk

NIGHTLY_AT = time(2)  # UTC
MOST_KEPT = 200


@transaction.atomic
def fall_due() -> None:
    Head.lock("nightly")
    tonight = datetime.combine(clock.today(UTC), NIGHTLY_AT, UTC)
    if tonight <= clock.now() and not Verification.objects.filter(by=None, at__gte=tonight).exists():
        Verification.objects.create(at=clock.now())


def ask(*, by: User) -> Verification:
    require_role(by, *OVERSIGHT)
    return Verification.objects.filter(finished_at=None).first() or Verification.objects.create(by=by, at=clock.now())


def run_next() -> None:
    waiting = Verification.objects.filter(finished_at=None)
    if not waiting.exists():
        return
    with turn("verification") as is_ours:
        if is_ours and (run := waiting.order_by("pk").first()):
            _report(run, verify_desk(lambda fault: run.faults.append(fault) if len(run.faults) < MOST_KEPT else None))


@action
def _report(run: Verification, tally: Tally) -> None:
    run.summary, run.fault_count, run.finished_at = str(tally), tally.faults, clock.now()
    run.save()
    outcome = f"The desk does not verify: {counted(tally.faults, 'fault')}" if tally.faults else "The desk verifies"
    trail.enter("desk.verified", outcome, by=run.by, after={"checked": run.summary})
    posting.email(
        User.objects.filter(role=Role.COMPLIANCE),
        topic=trail.subject(run),
        subject=outcome,
        body="\n".join([run.summary, "", *run.faults]),
        path=reverse("verifications"),
    )
