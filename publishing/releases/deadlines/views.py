from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from assessor.markets.access import Right, reports_for
from assessor.people.access import DESK, SignedIn, require_role
from assessor.web.forms import refusals_flashed, typed
from assessor.web.pages import page_of
from publishing.releases.deadlines import actions, queries


def warnings(request: SignedIn) -> HttpResponse:
    """The strip at the top of every editor's and supervisor's page."""
    require_role(request.user, *DESK)
    return render(
        request, "deadlines/warnings.html", {"pressing": queries.pressing(reports_for(request.user, Right.DESK))}
    )


def late_releases(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    supervised = set(reports_for(request.user, Right.SUPERVISE).values_list("pk", flat=True))
    page = page_of(request, queries.late_releases(request.user))
    return render(request, "deadlines/late.html", {"page": page, "supervised": supervised})


@require_POST
def explain(request: SignedIn, pk: int) -> HttpResponse:
    late = get_object_or_404(queries.late_releases(request.user), pk=pk)
    with refusals_flashed(request):
        actions.explain(late, typed(request, "text"), by=request.user)
    return redirect("late-releases")
