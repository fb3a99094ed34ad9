"""The numbers in the menu: what waits for this person, by the route of the page where it waits."""

from collections import Counter

from django.db.models import Q

from assessor import clock
from assessor.markets.access import Right, markets_for
from assessor.people.models import User
from deals.messages.queries import waiting
from publishing.assessments.models import Assessment, Status
from publishing.work.queue import lines
from publishing.work.queue.kinds.prices import RECENT, Signing

MOST = 100  # of each kind. The menu says "99+" from here on


def counts(user: User) -> dict[str, int]:
    if not user.sees_desk:
        return {}
    found = Counter({"desk": _to_submit(user), "inbox": waiting(user)[:MOST].count()})
    for line in lines.theirs(user, MOST):
        found["queue"] += 1
        found[line.kind.route] += len(line.row.open_to(user)) if isinstance(line.row, Signing) else 1
    return dict(+found)


def _to_submit(user: User) -> int:
    """The last week's drafts, and whatever has come back to its editor."""
    theirs = Assessment.objects.filter(market__in=markets_for(user, Right.ASSESS).order_by())
    drafted = Q(status=Status.DRAFT, date__gte=(clock.now() - RECENT).date())
    return theirs.filter(drafted | Q(status=Status.RETURNED)).count()
