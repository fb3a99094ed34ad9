"""The blotter's page, and the refresh that keeps it live."""

from datetime import timedelta
from typing import Any

from django.db.models import Count, Max, Min, QuerySet
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse

from assessor import clock
from assessor.engine.calendars import UnknownYear
from assessor.markets.access import Right, may
from assessor.people.access import DESK, SignedIn, require_role
from assessor.web.forms import refusals_on
from publishing.assessments.board import board
from publishing.assessments.models import Assessment, Status
from publishing.blotter import markup
from publishing.blotter.forms import REASONS, ScopeForm
from publishing.blotter.scope import RECENT, Scope, to_sign
from publishing.blotter.stamps import stamp
from publishing.blotter.table import Table

_REMEMBERED = "blotter report"
_MOST_LISTED = 6


def desk(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    form = ScopeForm(request.GET, request.user, remembered=request.session.get(_REMEMBERED, ""))
    if form.is_valid() and (scope := form.scope()) and scope.report:
        if request.session.get(_REMEMBERED) != scope.report.code:
            request.session[_REMEMBERED] = scope.report.code
        unfinished = Assessment.objects.filter(market__report=scope.report).exclude(status=Status.RELEASED)
        with refusals_on(form):
            context = _page(scope) | _neighbours(scope)
            context["elsewhere"] = [] if scope.is_span else _by_market(unfinished.filter(date__lt=scope.date))
            context["assesses"] = may(request.user, Right.ASSESS, scope.report)
            return render(request, "blotter/blotter.html", context)
    return render(request, "blotter/nothing.html", {"form": form})


def sign_off(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    older = to_sign(request.user).filter(date__lt=(clock.now() - RECENT).date())
    return render(request, "blotter/blotter.html", _page(Scope(user=request.user)) | {"elsewhere": _by_market(older)})


def span(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    return redirect(f"{reverse('desk')}?{request.GET.urlencode()}")


def rows(request: SignedIn) -> HttpResponse:
    """204 while nothing can have changed. Else the order of the rows, and those whose marks the page did not send."""
    require_role(request.user, *DESK)
    report = request.GET.get("report", "")
    if (now := stamp(request.user, report)) == request.GET.get("stamp"):
        return HttpResponse(status=204)
    form = ScopeForm(request.GET, request.user)
    if not (scope := form.is_valid() and form.scope() if report else Scope(user=request.user)):
        raise Http404
    marks, table = request.headers.get("X-Marks", ""), Table(scope)
    held = {marks[at : at + markup.MARK_LENGTH] for at in range(0, len(marks), markup.MARK_LENGTH)}
    pieces, context = markup.pieces(table), {"table": table, "scope": scope, "now": clock.now(), "user": request.user}
    return JsonResponse(
        {
            "stamp": now,
            "order": [piece.id for piece in pieces],
            "rows": {piece.id: piece.html for piece in pieces if piece.mark not in held},
            "parts": {name: render_to_string(f"blotter/{name}.html", context) for name in ("clock", "before_signing")},
        }
    )


def reports(request: SignedIn) -> HttpResponse:
    """The list behind the page's title. It reads every report's day, so it is fetched only when it is opened."""
    require_role(request.user, *DESK)
    return render(request, "blotter/reports.html", {"reports": board(request.user)})


def _page(scope: Scope) -> dict[str, Any]:
    taken = stamp(scope.user, scope.report.code if scope.report else "")
    table = Table(scope)
    html = markup.joined(markup.pieces(table))
    return {"stamp": taken, "scope": scope, "table": table, "rows": html, "reasons": REASONS, "now": clock.now()}


def _neighbours(scope: Scope) -> dict[str, object]:
    assert scope.report is not None
    almanac, calendar = scope.rulebook.almanac, scope.report.calendar
    try:
        return {"earlier": almanac.shift(calendar, scope.date, -1), "later": almanac.shift(calendar, scope.date, 1)}
    except UnknownYear:
        return {"earlier": scope.date - timedelta(days=1), "later": scope.date + timedelta(days=1)}


def _by_market(assessments: QuerySet[Assessment]) -> list[dict[str, Any]]:
    """One more than the page lists, so that it can say that there are more."""
    grouped = assessments.values("market__code", "market__name").order_by("market__code")
    spans = grouped.annotate(days=Count("pk"), first=Min("date"), last=Max("date"))
    return [dict(each) for each in spans[: _MOST_LISTED + 1]]
