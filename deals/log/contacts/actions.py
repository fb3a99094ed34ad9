from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.markets.access import Right, may
from assessor.markets.models import Report
from assessor.people.models import User
from assessor.refusals import Conflict, Forbidden
from deals.sources.models import Contact, Outcome, Source, Vetting


@action
def log_contact(source: Source, report: Report, outcome: Outcome, *, note: str = "", by: User) -> Contact:
    """Always for now: a canvass cannot be written up for a day that is over."""
    if not may(by, Right.ASSESS, report):
        raise Forbidden("not_assessor", f"Only an editor with a grant for {report} canvasses for it.")
    if source.vetting == Vetting.BARRED:
        raise Conflict("barred", f"{source} is barred, and is not canvassed.")
    contact = Contact(
        source=source, report=report, day=clock.today(report.tz), outcome=outcome, note=note, by=by, at=clock.now()
    )
    contact.save()
    summary = f"Canvassed {source} for {report}: {outcome.label.lower()}"
    trail.enter("source.canvassed", summary, by=by, about=[source, report], why=note)
    return contact
