from django.urls import reverse

from assessor import clock
from assessor.audit import trail
from assessor.audit.deciding import require_decidable
from assessor.audit.outbox import posting
from assessor.audit.trail import action
from assessor.engine.inputs import Flag
from assessor.markets import locks
from assessor.markets.access import require_assessor
from assessor.people.access import require_role
from assessor.people.models import Role, User
from assessor.refusals import require_text
from deals.log.actions import hold
from deals.log.escalations.models import Escalation, Finding
from deals.log.models import Input


@action
def escalate(seen: Input, *, reason: str, by: User) -> Escalation:
    """Hold the input, if it is not held yet, and tell compliance. The e-mail names no party."""
    require_assessor(by, seen.market)
    require_text(reason=reason)
    if Flag.HELD not in seen.flags:
        hold(seen, reason=reason, by=by)
    escalation = Escalation.objects.create(input_id=seen.key, concern=reason, by=by, at=clock.now())
    about = [Input(pk=seen.key), seen.market, seen.source]
    trail.enter("input.escalated", f"Escalated {seen} in {seen.market}", by=by, about=about, why=reason)
    posting.email(
        User.objects.filter(role=Role.COMPLIANCE),
        topic=trail.subject(escalation),
        subject=f"An input in {seen.market} has been escalated",
        body=f"{by} has held an input in {seen.market} and asks you to look at it.",
        path=reverse("held"),
    )
    return escalation


@action
def record_finding(escalation: Escalation, text: str, *, by: User) -> Finding:
    require_role(by, Role.COMPLIANCE)
    require_text(text=text)
    row = escalation.input
    locks.lock([row.market])
    require_decidable(Finding, escalation, by=by)
    finding = Finding.objects.create(escalation=escalation, text=text, by=by, at=clock.now())
    trail.enter(
        "escalation.answered", f"Gave a finding on {row} in {row.market}", by=by, about=[row, row.market], why=text
    )
    return finding
