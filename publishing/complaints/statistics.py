"""A year by month: complaints, corrections and their causes, late releases and the use of judgement."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import UTC, date
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.db.models import Count, Exists, OuterRef, Q, QuerySet
from django.db.models.functions import ExtractMonth
from django.http import HttpResponse

from assessor import clock
from assessor.engine.inputs import Rule
from assessor.markets.access import Right, markets_for
from assessor.people.access import OVERSIGHT, require_role
from assessor.people.models import Role, User
from assessor.tables.writers import CSV_TYPE, csv_chunks
from publishing.assessments.models import Exclusion
from publishing.complaints import queries
from publishing.complaints.models import Move, Outcome
from publishing.releases.corrections import queries as corrections
from publishing.releases.corrections.models import Category, Ending
from publishing.releases.deadlines.queries import late_releases
from publishing.releases.models import Publication

READERS = (Role.SUPERVISOR, *OVERSIGHT)
FIRST_YEAR, LAST_YEAR = 2000, 2100

_CAUSES = {each.value: f"corrections_{each.name.lower()}" for each in Category if each != Category.NEW_INFORMATION}
GROUPS = {
    "Complaints and queries, by the month received": {
        "complaints": "Complaints",
        "upheld": "Upheld, wholly or in part",
        "rejected": "Rejected",
        "acknowledged_late": "Acknowledged late",
        "decided_late": "Decided late",
        "escalated": "Escalated",
        "referred": "Referred to a third party",
        "queries": "Queries",
        "replied_late": "Queries answered late",
    },
    "Corrections, by the month decided": {
        "corrections": "Released",
        **{name: f"Because of {Category(cause).label}" for cause, name in _CAUSES.items()},
        "corrections_refused": "Refused",
    },
    "Assessments, by the month released": {
        "assessments": "Released",
        "adjusted": "Adjusted by an editor",
        "judged_exclusions": "With an exclusion by judgement",
        "judgement": "With judgement of either kind",
        "judgement_percent": "The same, in percent",
        "late_releases": "Releases after the deadline",
    },
}
MEASURES = {name: label for group in GROUPS.values() for name, label in group.items()}

Month = dict[str, Any]


def by_month(user: User, year: int) -> list[Month]:
    """Months are UTC's, up to the present one. A supervisor gets the figures of their own reports."""
    require_role(user, *READERS)
    counts: dict[int, Counter[str]] = defaultdict(Counter)
    for source in (_complaints, _corrections, _releases):
        for month, name, count in source(user, year):
            counts[month][name] += count
    return [
        {"month": f"{year}-{month:02}"}
        | {name: counts[month][name] for name in MEASURES}
        | {"judgement_percent": _percent(counts[month]["judgement"], counts[month]["assessments"])}
        for month in range(1, 13)
        if date(year, month, 1) <= clock.today(UTC)
    ]


def as_csv(user: User, year: int) -> HttpResponse:
    chunks = csv_chunks(["month", *MEASURES], (list(each.values()) for each in by_month(user, year)))
    headers = {"Content-Disposition": f'attachment; filename="statistics-{year}.csv"'}
    return HttpResponse("".join(chunks), content_type=CSV_TYPE, headers=headers)


def _percent(part: int, whole: int) -> Decimal | None:
    return (Decimal(100 * part) / whole).quantize(Decimal("0.1"), ROUND_HALF_UP) if whole else None


def _complaints(user: User, year: int) -> Iterator[tuple[int, str, int]]:
    for case in queries.cases(queries.visible(user).filter(received__year=year)):
        outcome = case.answer.outcome if case.answer else ""
        facts = {
            "queries" if case.is_query else "complaints": True,
            "replied_late" if case.is_query else "decided_late": case.was_answered_late,
            "acknowledged_late": case.was_acknowledged_late,
            "upheld": outcome in (Outcome.UPHELD, Outcome.PARTLY),
            "rejected": outcome == Outcome.REJECTED,
            "escalated": bool(case.last(Move.ESCALATE)),
            "referred": bool(case.last(Move.REFER)),
        }
        yield from ((case.complaint.received.month, name, int(fact)) for name, fact in facts.items())


def _corrections(user: User, year: int) -> Iterator[tuple[int, str, int]]:
    ended = _in_months(corrections.visible(user), "outcome__at", year)
    for month, state, cause in ended.values_list("month", "outcome__state", "category"):
        if state == Ending.RELEASED:
            yield from ((month, name, 1) for name in ("corrections", _CAUSES[cause]))
        elif state == Ending.REFUSED:
            yield month, "corrections_refused", 1


def _releases(user: User, year: int) -> Iterator[tuple[int, str, int]]:
    """Corrected versions and loaded history are not assessments of the day."""
    first = Publication.objects.filter(
        approval__version__assessment__market__in=markets_for(user, Right.DESK).order_by(),
        approval__version__corrects=None,
        approval__version__intake=None,
    )
    adjusted = Q(approval__version__adjusted=True)
    excluded = Q(Exists(Exclusion.objects.filter(version=OuterRef("approval__version"), rule=Rule.JUDGEMENT)))
    tests = {"assessments": None, "adjusted": adjusted, "judged_exclusions": excluded, "judgement": adjusted | excluded}
    counted = {name: Count("pk", filter=test) for name, test in tests.items()}
    for row in _in_months(first, "release__at", year).values("month").annotate(**counted):
        yield from ((row["month"], name, row[name]) for name in tests)
    for month in _in_months(late_releases(user), "release__at", year).values_list("month", flat=True):
        yield month, "late_releases", 1


def _in_months(rows: QuerySet[Any], moment: str, year: int) -> Any:
    return rows.filter(**{f"{moment}__year": year}).annotate(month=ExtractMonth(moment, tzinfo=UTC)).order_by()
