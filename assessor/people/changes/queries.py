from collections.abc import Iterable
from datetime import date

from django.db.models import Q, QuerySet

from assessor import clock
from assessor.audit.models import Entry
from assessor.audit.names.history import as_recorded, things_at
from assessor.audit.trail import subject
from assessor.people import history
from assessor.people.access import require_role
from assessor.people.changes import kinds
from assessor.people.changes.kinds import Change
from assessor.people.models import AccessDecision, AccessProposal, User
from assessor.people.queries import READERS


def entries_during(viewer: User, first: date, last: date) -> QuerySet[Entry]:
    """The changes to the rules and to the staff's access in these days (UTC), newest first. See `changes`."""
    require_role(viewer, *READERS)
    of_staff = Q(subjects__overlap=[subject(each) for each in history.staff()]) | Q(action=kinds.RULES)
    found = history.entries(kinds.ACTIONS).filter(of_staff)
    return found.filter(at__gte=history.start_of(first), at__lt=history.end_of(last)).reverse()


def changes(entries: Iterable[Entry]) -> list[Change]:
    about = {each: (history.named_in(each), history.named_in(each, "accessproposal")) for each in as_recorded(entries)}
    concerned = User.objects.filter(pk__in={person for person, _ in about.values() if person})
    people: dict[int | None, User] = {each.pk: each for each in things_at(concerned, clock.now())}  # sealed usernames
    decisions = AccessDecision.objects.filter(proposal__in={pk for _, pk in about.values() if pk}).select_related("by")
    deciders: dict[int | None, User] = {each.proposal_id: each.by for each in as_recorded(decisions)}
    return [Change(entry, people.get(person), deciders.get(proposal)) for entry, (person, proposal) in about.items()]


def proposals(viewer: User) -> QuerySet[AccessProposal]:
    """Newest first."""
    require_role(viewer, *READERS)
    return AccessProposal.objects.select_related("person", "by", "decision__by").order_by("-pk")
