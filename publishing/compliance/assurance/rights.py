"""Who had which rights in the period."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta

from django.urls import reverse

from assessor.audit.names.history import History
from assessor.markets.tenures import Tenure, rights_during
from publishing.compliance.assurance.counting import Scope, day_of

_REPORTS_A_LINE = 40  # a row of the PDF cannot run over a page


@dataclass(frozen=True)
class Held:
    name: str
    username: str
    right: str  # a role, or with reports a grant
    reports: tuple[str, ...]
    first: date | None  # none: from before the trail
    last: date | None
    given_by: str
    url: str

    @property
    def what(self) -> str:
        return f"{self.right}: {'; '.join(self.reports)}" if self.reports else f"Role: {self.right}"


def rights(scope: Scope) -> list[Held]:
    """Grants that one person gave for the same days share a line."""
    alike: dict[tuple[object, ...], list[Tenure]] = defaultdict(list)
    held = rights_during(scope.user, scope.first, scope.last)
    names = History.of(it.bearer for each in held for it in (each.person, each.given_by, each.report) if it)
    for each in held:
        alike[each.person, each.name, each.role, each.grant, _days(each), each.given_by].append(each)
    lines = [
        _held(tenures[start : start + _REPORTS_A_LINE], names)
        for tenures in alike.values()
        for start in range(0, len(tenures), _REPORTS_A_LINE)
    ]
    return sorted(lines, key=lambda it: (it.username, it.first or date.min, bool(it.reports)))


def _days(tenure: Tenure) -> tuple[date | None, date | None]:
    last_moment = tenure.until and tenure.until - timedelta(microseconds=1)
    return tenure.since and day_of(tenure.since), last_moment and day_of(last_moment)


def _held(tenures: list[Tenure], names: History) -> Held:
    """With the names that held when each right began."""
    one = tenures[0]
    person = names.called(one.person, one.begins)
    return Held(
        one.name if any(one.name == each.name for each in names.all(person.bearer)) else person.name,
        person.username,
        one.grant.removesuffix("_report").capitalize() or one.right,
        tuple(dict.fromkeys(str(names.called(each.report, each.begins)) for each in tenures if each.report)),
        *_days(one),
        names.called(one.given_by, one.begins).username if one.given_by else "",
        reverse("person", args=[one.person.pk]),
    )
