"""What the agency says for itself, where software cannot help."""

from datetime import date

from django.db.models import QuerySet

from assessor import clock
from assessor.audit import trail
from assessor.audit.models import Head
from assessor.audit.names.history import as_recorded
from assessor.audit.trail import action
from assessor.people.access import OVERSIGHT, require_role
from assessor.people.models import Role, User
from assessor.refusals import Conflict, require_text
from publishing.compliance.assurance.annex import Paragraph
from publishing.compliance.assurance.models import AgencyStatement

LONGEST = 10_000


def versions(user: User, paragraph: Paragraph) -> QuerySet[AgencyStatement]:
    """Newest first."""
    require_role(user, *OVERSIGHT)
    return AgencyStatement.objects.filter(paragraph=paragraph.number).select_related("by").order_by("-version")


def in_force(paragraph: Paragraph, first: date, last: date) -> list[AgencyStatement]:
    """Those that held on any of the days, earliest first. A withdrawal is among them if it ends one that is."""
    rows = AgencyStatement.objects.filter(paragraph=paragraph.number, since__lte=last).select_related("by")
    standing = list(rows.order_by("since", "-version").distinct("since"))
    earlier = [each for each in standing if each.since <= first]
    found = [*earlier[-1:], *standing[len(earlier) :]]
    while found and not found[0].text:
        del found[0]
    return as_recorded(found)


@action
def write(paragraph: Paragraph, *, since: date, text: str, by: User) -> AgencyStatement:
    """A blank text withdraws what was stated, from that day on."""
    require_role(by, Role.COMPLIANCE)
    Head.lock(trail.TRAIL)  # a record has no row that can be locked
    text = text.replace("\r\n", "\n").strip()
    standing = next(iter(in_force(paragraph, since, since)), None)
    if standing is None:
        require_text(text=text)
    elif standing.text == text:
        raise Conflict("unchanged", "That is what the statement already says for that day.")
    statement = AgencyStatement.objects.create(
        paragraph=paragraph.number,
        version=versions(by, paragraph).count() + 1,
        since=since,
        text=text,
        by=by,
        at=clock.now(),
    )
    before = {"since": standing.since, "text": standing.text} if standing else {}
    after = {"since": since, "text": text}
    trail.enter("assurance.stated", f"Wrote {statement}", by=by, about=[statement], before=before, after=after)
    return statement
