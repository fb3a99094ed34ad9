"""Commentary reaches subscribers once a supervisor who did not write it has approved those very words."""

from datetime import date

from assessor import clock
from assessor.audit import trail
from assessor.audit.deciding import require_decidable
from assessor.audit.models import Head
from assessor.audit.trail import action
from assessor.markets.access import Right, may
from assessor.markets.models import Report
from assessor.people.models import User
from assessor.refusals import Conflict, Forbidden, require_text
from deals.sources.confidence import require_nameless
from publishing.assessments.alerts.actions import answer_and_approve
from publishing.assessments.signoff import Seen
from publishing.releases.commentary import queries
from publishing.releases.commentary.models import Commentary, CommentaryDecision


@action
def write(report: Report, day: date, text: str, *, by: User) -> Commentary:
    if not may(by, Right.ASSESS, report):
        raise Forbidden("not_assessor", f"Only an editor with a grant for {report} can write its commentary.")
    require_text(text=text)
    require_nameless(text=text)
    written = Commentary.objects.create(report=report, date=day, text=text, by=by, at=clock.now())
    trail.enter("commentary.written", f"Wrote {written}", by=by, about=[written, report], after={"text": text})
    return written


@action
def decide(commentary: Commentary, *, approved: bool, note: str = "", by: User) -> None:
    if not may(by, Right.SUPERVISE, commentary.report):
        raise Forbidden("not_supervisor", f"Only a supervisor of {commentary.report} can decide its commentary.")
    Head.lock(trail.TRAIL)  # a record has no row that can be locked, and this also puts decisions in order
    require_decidable(CommentaryDecision, commentary, approved=approved, note=note, by=by)
    if not queries.undecided(by).filter(pk=commentary.pk).exists():
        raise Conflict("stale", "The commentary has been rewritten since you saw it. Look at it again.")
    if approved:  # again, as the register may have grown
        require_nameless(text=commentary.text)
    CommentaryDecision.objects.create(commentary=commentary, approved=approved, note=note, by=by, at=clock.now())
    verb = "approved" if approved else "rejected"
    summary = f"{verb.capitalize()} {commentary}"
    trail.enter(f"commentary.{verb}", summary, by=by, about=[commentary, commentary.report], why=note)


@action
def approve_with_prices(seen: Seen, answer: str, commentary: Commentary | None, *others: Commentary, by: User) -> None:
    """All, or none."""
    answer_and_approve(seen, answer, by=by)
    for each in filter(None, (commentary, *others)):
        decide(each, approved=True, by=by)
