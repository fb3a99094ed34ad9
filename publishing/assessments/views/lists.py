"""The exclusion log, and a stored version."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from assessor.audit.names.history import as_recorded
from assessor.markets.access import Right, reports_for
from assessor.people.access import DESK, SignedIn, require_role
from assessor.web.pages import page_of
from deals.log import queries as logged
from deals.log.views import with_rules
from publishing.assessments import queries, snapshots
from publishing.assessments.alerts.queries import of_version
from publishing.assessments.display import Shown
from publishing.assessments.forms import ExclusionFilters
from publishing.assessments.models import Exclusion


def exclusions(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    context: dict[str, object] = {
        "undecided": list(logged.undecided(request.user)),
        "supervised": set(reports_for(request.user, Right.SUPERVISE).values_list("pk", flat=True)),
    }
    if request.GET.get("show") == "judgement":
        context |= {"judgement": True, "page": page_of(request, logged.rulings(request.user).exclude(decision=None))}
        return render(request, "assessments/exclusions.html", context)
    filters, found = ExclusionFilters(request.GET), Exclusion.objects.none()
    if filters.is_valid():
        wanted = filters.cleaned_data
        found = queries.exclusion_log(
            request.user, market=wanted["market"].upper(), day=wanted["date"], rule=wanted["rule"]
        )
    page = page_of(request, found)
    inputs = with_rules([each.input for each in page])
    lines = [(exclusion, *pair) for exclusion, pair in zip(page, inputs, strict=True)]
    return render(request, "assessments/exclusions.html", context | {"filters": filters, "page": page, "lines": lines})


def version(request: SignedIn, pk: int) -> HttpResponse:
    found = get_object_or_404(queries.versions(request.user), pk=pk)
    working = snapshots.restore([found]).get(found.pk)
    alerts = of_version(found)
    versions = queries.versions(request.user).filter(assessment=found.assessment).order_by("-number")
    versions = versions.select_related("submission", "approval", "sent_back")
    as_recorded([found, *versions, *(each.answer for each in alerts)])
    context = {
        "version": found,
        "day": found.assessment.day,
        "shown": Shown(snapshots.with_names_of_the_time(working)) if working else None,
        "alerts": alerts,
        "versions": versions,
    }
    return render(request, "assessments/version.html", context)
