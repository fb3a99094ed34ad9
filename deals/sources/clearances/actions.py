"""A second person lets a sentence go out, where the name in it is an ordinary word or public news."""

from assessor import clock
from assessor.audit import trail
from assessor.audit.deciding import require_decidable
from assessor.audit.models import Head
from assessor.audit.trail import action
from assessor.people.access import require_role
from assessor.people.models import User
from assessor.refusals import Invalid, require_text
from deals.sources.clearances.models import Clearance, ClearanceDecision, Ground
from deals.sources.clearances.queries import ASKERS, DECIDERS
from deals.sources.confidence import passage, uncleared


@action
def ask(text: str, *, ground: Ground, reason: str, by: User) -> Clearance:
    require_role(by, *ASKERS)
    require_text(text=text, reason=reason)
    if not (mentions := uncleared({"text": text})["text"]):
        raise Invalid(text="Nothing in it needs clearing. It can go out as it is.")
    clearance = Clearance.objects.create(
        text=passage(mentions),
        names=list(dict.fromkeys(each.written for each in mentions)),
        marks=sorted({each.mark for each in mentions}),
        ground=ground,
        reason=reason,
        by=by,
        at=clock.now(),
    )
    after = {"text": clearance.text, "ground": ground}
    trail.enter("clearance.asked", f"Asked for {clearance}", by=by, about=[clearance], why=reason, after=after)
    return clearance


@action
def decide(clearance: Clearance, *, approved: bool, note: str = "", by: User) -> None:
    require_role(by, *DECIDERS)
    Head.lock(trail.TRAIL)  # a record has no row that can be locked
    require_decidable(ClearanceDecision, clearance, approved=approved, note=note, by=by)
    ClearanceDecision.objects.create(clearance=clearance, approved=approved, note=note, by=by, at=clock.now())
    verb = "approved" if approved else "rejected"
    trail.enter(f"clearance.{verb}", f"{verb.capitalize()} {clearance}", by=by, about=[clearance], why=note)
