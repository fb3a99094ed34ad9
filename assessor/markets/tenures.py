"""Who had which rights, and from when to when. It is read from the trail, so it covers a desk's whole life."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import pairwise

from assessor.audit.models import Entry
from assessor.markets.access import ASSESS, SUPERVISE
from assessor.markets.models import Grant, Report
from assessor.people import history
from assessor.people.access import EDITORIAL, STAFF, require_role
from assessor.people.history import BEGINNING, NO_END
from assessor.people.models import Role, User
from assessor.people.queries import READERS


@dataclass(frozen=True)
class Tenure:
    """An unbroken time for which somebody could use a role, or with a report, a grant."""

    person: User
    name: str  # as it was when the tenure began
    role: str
    begins: datetime
    ends: datetime  # not included
    entry: Entry | None  # the change that began it. None: no action gave it
    report: Report | None = None
    grant: str = ""  # ASSESS or SUPERVISE, as far as the role let it be used

    @property
    def since(self) -> datetime | None:
        return None if self.begins == BEGINNING else self.begins

    @property
    def until(self) -> datetime | None:
        return None if self.ends == NO_END else self.ends

    @property
    def given_by(self) -> User | None:
        return self.entry.actor if self.entry else None

    @property
    def right(self) -> str:
        """In words: "Compliance", or "Supervise US refined products"."""
        if self.report is None:
            return str(Role(self.role).label)
        return f"{self.grant.removesuffix('_report').capitalize()} {self.report}"


@dataclass(frozen=True)
class _Held:
    since: datetime
    until: datetime
    entry: Entry | None
    grant: str


def rights_during(viewer: User, first: date, last: date) -> list[Tenure]:
    """Every role of the staff and every grant that could be used at some time in these days (UTC), by person.

    A grant counts only while its holder's account is open and their role is one that can use it.
    """
    require_role(viewer, *READERS)
    begins, ends = history.start_of(first), history.end_of(last)
    reports, grants = Report.objects.in_bulk(), _grants()
    found: list[Tenure] = []
    for person, states in history.states(User.objects.order_by("name", "pk")).items():
        roles = _roles(person, states)
        found += roles
        for report in sorted((reports[pk] for pk in grants[person.pk]), key=str):
            found += _usable(roles, states, report, grants[person.pk][report.pk])
    return [each for each in found if each.begins < ends and each.ends > begins]


def _roles(person: User, states: list[history.State]) -> list[Tenure]:
    roles: list[Tenure] = []
    for state in (each for each in states if each.role in STAFF and each.open_until > each.since):
        if roles and (roles[-1].role, roles[-1].ends) == (state.role, state.since):
            roles[-1] = replace(roles[-1], ends=state.open_until)
        else:
            roles.append(Tenure(person, state.name, state.role, state.since, state.open_until, state.entry))
    return roles


def _usable(roles: list[Tenure], states: list[history.State], report: Report, grants: list[_Held]) -> Iterator[Tenure]:
    for role in (each for each in roles if each.role in EDITORIAL):
        for held in grants:
            if (begins := max(role.begins, held.since)) < (ends := min(role.ends, held.until)):
                yield replace(
                    role,
                    name=next(each.name for each in reversed(states) if each.since <= begins),
                    begins=begins,
                    ends=ends,
                    entry=held.entry if held.since >= role.begins else role.entry,
                    report=report,
                    grant=SUPERVISE if (held.grant, role.role) == (SUPERVISE, Role.SUPERVISOR) else ASSESS,
                )


def _grants() -> dict[int | None, dict[int, list[_Held]]]:
    """By the ids of person and report."""
    steps: dict[tuple[int | None, int], list[tuple[datetime, Entry | None, str]]] = {}
    for entry in history.entries(["grant.changed"]):
        key = history.named_in(entry), history.named_in(entry, "report") or 0
        at_first = (BEGINNING, None, entry.payload.before["grant"])
        steps.setdefault(key, [at_first]).append((entry.at, entry, entry.payload.after["grant"]))
    for person, report, grant in Grant.objects.values_list("user", "content_object", "permission__codename"):
        known = steps.setdefault((person, report), [(BEGINNING, None, grant)])
        if known[-1][2] != grant:  # given outside the trail, at some time since its last word
            known.append((known[-1][0], None, grant))
    found: dict[int | None, dict[int, list[_Held]]] = defaultdict(dict)
    for (holder, report), known in steps.items():
        spans = pairwise([*known, (NO_END, None, "")])
        found[holder][report] = [_Held(since, until, it, grant) for (since, it, grant), (until, _, _) in spans if grant]
    return found
