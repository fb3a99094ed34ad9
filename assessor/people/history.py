"""What each account was at any time, read back from the trail, whose words about people are kept for good."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise
from typing import Any

from django.db.models import Q, QuerySet

from assessor.audit.models import Entry
from assessor.audit.trail import subject
from assessor.people.access import STAFF
from assessor.people.models import User

BEGINNING, NO_END = datetime.min.replace(tzinfo=UTC), datetime.max.replace(tzinfo=UTC)
DETAILS = ("username", "name", "email", "role", "is_active", "access_until")


@dataclass(frozen=True)
class State:
    """An account from one change to the next."""

    since: datetime
    until: datetime
    entry: Entry | None  # the change that began it. None: it was so before anything on the trail
    name: str
    email: str
    role: str
    is_active: bool
    access_until: date | None

    @property
    def open_until(self) -> datetime:
        """No later than `since` if the account could not be used at all."""
        if not self.is_active:
            return self.since
        if self.access_until in (None, date.max):
            return self.until
        assert self.access_until
        return min(self.until, start_of(self.access_until + timedelta(days=1)))


def start_of(day: date) -> datetime:
    return datetime.combine(day, time.min, UTC)


def end_of(day: date) -> datetime:
    return NO_END if day == date.max else start_of(day + timedelta(days=1))


def details(person: User) -> dict[str, Any]:
    return {field: getattr(person, field) for field in DETAILS}


def entries(actions: Iterable[str], people: Iterable[User] | None = None) -> QuerySet[Entry]:
    """Oldest first."""
    found = Entry.objects.filter(action__in=list(actions), payload__isnull=False)
    if people is not None:
        found = found.filter(subjects__overlap=[subject(each) for each in people])
    return found.select_related("payload", "actor").order_by("position")


def named_in(entry: Entry, kind: str = "user") -> int | None:
    """The id of the person, or the report, that an entry is about."""
    return next((int(each.partition(":")[2]) for each in entry.subjects if each.startswith(f"{kind}:")), None)


def ever_in(roles: Collection[str]) -> QuerySet[User]:
    """Those who have one of these roles, or once had."""
    left = entries(["person.changed"]).filter(payload__before__role__in=[str(each) for each in roles])
    return User.objects.filter(Q(role__in=roles) | Q(pk__in={named_in(each) for each in left}))


def staff() -> QuerySet[User]:
    return ever_in(STAFF)


def states(people: Iterable[User]) -> dict[User, list[State]]:
    """Oldest first, with no gaps."""
    people, changes = list(people), defaultdict(list)
    for entry in entries(("person.created", "person.changed"), people):
        changes[named_in(entry)].append(entry)
    return {person: _states(person, changes[person.pk]) for person in people}


def _states(person: User, changes: list[Entry]) -> list[State]:
    steps: list[tuple[datetime, Entry | None, Mapping[str, Any]]] = [(it.at, it, it.payload.after) for it in changes]
    if not changes or changes[0].action != "person.created":
        steps.insert(0, (BEGINNING, None, changes[0].payload.before if changes else details(person)))
    return [
        State(
            since,
            until,
            entry,
            values["name"],
            values["email"],
            values["role"],
            values["is_active"],
            date.fromisoformat(str(values["access_until"])) if values["access_until"] else None,
        )
        for (since, entry, values), (until, _, _) in pairwise([*steps, (NO_END, None, {})])
    ]
