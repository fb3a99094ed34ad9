from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from assessor.people.access import DESK, SignedIn, require_role
from assessor.web.forms import refusals_flashed, typed
from assessor.web.pages import page_of
from deals.log.escalations import actions, queries
from deals.log.views import with_rules

MOST_ANSWERED = 20


def held(request: SignedIn) -> HttpResponse:
    require_role(user := request.user, *DESK)
    page = page_of(request, queries.held(user))
    escalations = [*queries.unanswered(user), *queries.visible(user).exclude(finding=None)[:MOST_ANSWERED]]
    return render(request, "log/held.html", {"page": page, "lines": with_rules(list(page)), "escalations": escalations})


@require_POST
def finding(request: SignedIn, pk: int) -> HttpResponse:
    escalation = get_object_or_404(queries.visible(request.user), pk=pk)
    with refusals_flashed(request):
        actions.record_finding(escalation, typed(request, "text"), by=request.user)
        messages.success(request, "Recorded. A supervisor decides whether the input counts.")
    return redirect("held")
