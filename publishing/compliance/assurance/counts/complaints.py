from collections import Counter
from collections.abc import Iterator

from django.urls import reverse

from publishing.complaints import queries
from publishing.complaints.cases import Case
from publishing.complaints.models import Kind, Move, Step
from publishing.compliance.assurance.counting import Count, Instance, Scope
from publishing.releases.corrections.models import Correction, Ending


def complaints(scope: Scope) -> Iterator[Count]:
    yield _handled(scope, Kind.COMPLAINT, "complaints", "Formal complaints received")
    steps = Step.objects.filter(scope.during())
    link = reverse("complaints")
    yield Count("escalated", "Complaints escalated", steps.filter(move=Move.ESCALATE).count(), link)
    yield Count("referred", "Complaints referred to a third party", steps.filter(move=Move.REFER).count(), link)


def disputes(scope: Scope) -> Iterator[Count]:
    yield _handled(scope, Kind.QUERY, "queries", "Queries received")
    linked = Step.objects.filter(move=Move.LINK).values("correction")
    changed = Correction.objects.filter(scope.during("outcome__at"), outcome__state=Ending.RELEASED, pk__in=linked)
    label = "Corrections released after a complaint or a query"
    yield Count("disputed_corrections", label, changed.count(), reverse("corrections"))


def _handled(scope: Scope, kind: Kind, name: str, label: str) -> Count:
    cases = queries.cases(queries.visible(scope.user).filter(scope.dated("received"), kind=kind))
    parts = Counter(each.state.replace("-", " ").capitalize() for each in cases)
    late = [each for each in cases if each.was_acknowledged_late or each.was_answered_late]
    return Count(name, label, len(cases), reverse("complaints"), dict(parts.most_common())).but(
        "Missed a due date", late, _of_case
    )


def _of_case(case: Case) -> Instance:
    missed = {"acknowledged": case.was_acknowledged_late, "answered": case.was_answered_late}
    words = " or ".join(step for step, was_late in missed.items() if was_late)
    return Instance(case.complaint.received, f"{case.complaint.reference} was not {words} in time", case.complaint.url)
