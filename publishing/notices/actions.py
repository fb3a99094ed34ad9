"""A notice goes out once a supervisor who did not write it has approved it."""

from collections.abc import Collection, Iterable
from datetime import date

from assessor import clock
from assessor.audit import trail
from assessor.audit.deciding import require_decidable
from assessor.audit.models import Head
from assessor.audit.outbox import posting
from assessor.audit.trail import action
from assessor.markets.access import Right, reports_for
from assessor.markets.models import Report
from assessor.people.access import EDITORIAL, require_role
from assessor.people.models import Role, User
from assessor.refusals import Forbidden, require_text
from deals.sources.confidence import require_nameless
from publishing.notices import queries
from publishing.notices.models import Notice, NoticeDecision, NoticeKind


@action
def propose(kind: NoticeKind, title: str, body: str, *, reports: Iterable[Report], by: User) -> Notice:
    """With no reports, it is for every subscriber."""
    require_role(by, *EDITORIAL)
    require_text(title=title, body=body)
    require_nameless(title=title, body=body)
    notice = _notice(kind, title, body, reports, by)
    _require_grants(by, Right.ASSESS, notice)
    notice.save()
    trail.enter("notice.proposed", f'Proposed the notice "{notice}"', by=by, about=[notice], after={"text": body})
    return notice


@action
def decide(notice: Notice, *, approved: bool, note: str = "", by: User) -> None:
    require_role(by, Role.SUPERVISOR)
    _require_grants(by, Right.SUPERVISE, notice)
    Head.lock(trail.TRAIL)  # a notice has no row that can be locked
    require_decidable(NoticeDecision, notice, approved=approved, note=note, by=by)
    if approved:  # again, as the register may have grown
        require_nameless(title=notice.title, body=notice.body)
    _decide(notice, approved, note, by)


@action
def announce(
    kind: NoticeKind, title: str, body: str, *, reports: Iterable[Report], quotes: Collection[date] = (), by: User
) -> Notice:
    """A notice that the system words, as part of something that the supervisor `by` is approving.

    `quotes` has the dates of any prices in it, which only those entitled to them may read.
    """
    require_role(by, Role.SUPERVISOR)
    notice = _notice(kind, title, body, reports, None)
    notice.first_day, notice.last_day = min(quotes, default=None), max(quotes, default=None)
    notice.save()
    _decide(notice, True, "", by)
    return notice


def _notice(kind: NoticeKind, title: str, body: str, reports: Iterable[Report], by: User | None) -> Notice:
    ids = sorted({report.pk for report in reports})
    return Notice(kind=kind, title=" ".join(title.split())[:200], body=body, reports=ids, by=by, at=clock.now())


def _decide(notice: Notice, approved: bool, note: str, by: User) -> None:
    NoticeDecision.objects.create(notice=notice, approved=approved, note=note, by=by, at=clock.now())
    verb = "issued" if approved else "rejected"
    trail.enter(f"notice.{verb}", f'{verb.capitalize()} the notice "{notice}"', by=by, about=[notice], why=note)
    if approved:
        readers = queries.audience(notice)
        posting.email(readers, topic=trail.subject(notice), subject=notice.title, body=notice.body, path=notice.url)


def _require_grants(user: User, right: Right, notice: Notice) -> None:
    granted = reports_for(user, right)
    if not granted.exists() or granted.filter(pk__in=notice.reports).count() < len(notice.reports):
        raise Forbidden("not_granted", "That needs a grant for every report that the notice is about.")
