"""The supervisor's sign-off, and the same table over a span of days."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta

from django.contrib import messages
from django.db.models import Count, Max, Min, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from assessor import canonical, clock
from assessor.markets.access import Right, markets_for, reports_for
from assessor.markets.calendars import queries as calendars
from assessor.markets.models import MethodologyVersion, Report
from assessor.markets.rulebook import listed
from assessor.people.access import DESK, SignedIn, require_role
from assessor.people.models import User
from assessor.web.forms import refusals_flashed, refusals_on, typed
from assessor.web.pages import go_back
from deals.log import queries as logged
from deals.log.escalations.queries import held
from deals.log.uploads.queries import backfills_waiting
from deals.references.queries import substitutes_waiting
from deals.sheets import queries as uploads
from deals.sheets.kinds import kind_of
from deals.sheets.models import Purpose
from publishing.assessments import queries, signoff
from publishing.assessments.board import ReportDay, board
from publishing.assessments.models import Assessment, Status
from publishing.assessments.reviews import review, seen_in
from publishing.notices import queries as notices
from publishing.releases import spans
from publishing.releases.actions import release
from publishing.releases.commentary import queries as commentaries
from publishing.releases.commentary.actions import approve_with_prices
from publishing.releases.commentary.models import Commentary
from publishing.releases.corrections import queries as corrections
from publishing.releases.forms import SpanFilters
from publishing.releases.spans import Row

RECENT = timedelta(days=7)


@dataclass(frozen=True)
class Table:
    report: Report
    date: date
    due: ReportDay | None
    rows: list[Row]
    commentary: Commentary | None

    @property
    def steps(self) -> set[str]:
        return spans.steps(self.rows)


def _to_sign(user: User) -> QuerySet[Assessment]:
    return queries.assessments(user).filter(status__in=(Status.SUBMITTED, Status.APPROVED))


def _signature(user: User) -> str:
    return canonical.digest(list(_to_sign(user).order_by("pk").values_list("version", "status", "stale")))[:16]


def sign_off(request: SignedIn) -> HttpResponse:
    require_role(user := request.user, *DESK)
    since, signature, reports = (clock.now() - RECENT).date(), _signature(user), board(user)
    recent = _to_sign(user).filter(date__gte=since).order_by("date", "market")
    grouped: dict[tuple[Report, date], list[Row]] = defaultdict(list)
    for each in sorted(review([assessment.day for assessment in recent], user), key=lambda each: -each.weight):
        grouped[each.day.market.report, each.day.date].append(Row(each))
    due = {(each.report, each.date): each for each in reports}
    unsigned = {(each.report, each.date): each for each in commentaries.undecided(user)}
    keys = sorted(grouped, key=lambda key: (key[1], key[0].deadline))
    context = {
        "signature": signature,
        "tables": [Table(*key, due.get(key), grouped[key], unsigned.get(key)) for key in keys],
        "has_freezes": not grouped and bool(recent),  # they are listed apart
        "reports": [each for each in reports if not each.is_done],
        "older": by_market(_to_sign(user).filter(date__lt=since)),
        "undecided": list(logged.undecided(user)),
        "supervised": set(reports_for(user, Right.SUPERVISE).values_list("pk", flat=True)),
        "queues": [queue for queue in _queues(user) if queue[0]],
    }
    return render(request, "releases/sign_off.html", context)


def _queues(user: User) -> list[tuple[int, str, str]]:
    """What else waits for a supervisor: how many, of what, and where."""
    methodologies = MethodologyVersion.objects.filter(
        market__in=markets_for(user, Right.DESK).order_by(), decision=None
    )
    return [
        (logged.late_queue(user).count(), "Late inputs to review", reverse("late")),
        (backfills_waiting(user).count(), "Back-fills to admit", reverse("late")),
        (corrections.undecided(user).count(), "Corrections to sign", reverse("corrections")),
        (held(user).count(), "Held inputs", reverse("held")),
        (substitutes_waiting(user).count(), "Substitute settlements to decide", reverse("references")),
        (commentaries.undecided(user).count(), "Commentaries to approve", reverse("commentaries")),
        (notices.undecided(user).count(), "Notices to approve", reverse("notices")),
        (methodologies.count(), "Methodologies to decide", reverse("markets")),
        (calendars.moves(user).filter(decision=None).count(), "Moved rolls to decide", reverse("rolls")),
        (
            uploads.visible(user).filter(kind_of(Purpose.HISTORY).waiting()).count(),
            "History to approve",
            reverse("uploads"),
        ),
    ]


def by_market(assessments: QuerySet[Assessment]) -> list[dict[str, object]]:
    grouped = assessments.values("market__code", "market__name").order_by("market__code")
    return [dict(each) for each in grouped.annotate(days=Count("pk"), first=Min("date"), last=Max("date"))]


def news(request: SignedIn) -> HttpResponse:
    """Sign-off never changes under the supervisor's eyes. It only says that there is something new."""
    require_role(request.user, *DESK)
    unchanged = request.GET.get("seen") == _signature(request.user)
    return HttpResponse(status=204) if unchanged else render(request, "releases/news.html")


def span(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    filters = SpanFilters(request.GET or None, request.user)
    context: dict[str, object] = {"filters": filters}
    if filters.is_valid():
        wanted = filters.cleaned_data
        with refusals_on(filters):
            days = spans.days_between(filters.markets(), wanted["from"], wanted["to"], wanted["edition"])
            rows = spans.rows(days, request.user)
            context |= {"days": len(days), "released": len(days) - len(rows), "rows": rows, "steps": spans.steps(rows)}
    else:
        context["unfinished"] = by_market(queries.unreleased(request.user))
    return render(request, "releases/span.html", context)


@require_POST
def sign(request: SignedIn) -> HttpResponse:
    """Submit, approve or release the ticked days: all of them, or none."""
    require_role(user := request.user, *DESK)
    if (step := request.POST.get("step", "")) not in ("submit", "approve", "release"):
        raise Http404
    if seen := seen_in(request.POST.getlist(step), user):
        with refusals_flashed(request):
            if step == "release":
                count = release(seen, by=user, digests=seen).prices.count()
                messages.success(request, f"Released {listed(list(seen))}: {count} price{'' if count == 1 else 's'}.")
            elif step == "approve":
                approve_with_prices(seen, typed(request, "answer"), _ticked_commentary(request), by=user)
                messages.success(request, f"Approved {listed(list(seen))}.")
            else:
                signoff.submit(seen, by=user)
                messages.success(request, f"Submitted {listed(list(seen))}.")
    else:
        messages.error(request, f"Tick at least one day to {step}.")
    return go_back(request, reverse("sign-off"))


def _ticked_commentary(request: SignedIn) -> Commentary | None:
    ticked = typed(request, "commentary")[:18]
    return get_object_or_404(commentaries.visible(request.user), pk=ticked) if ticked.isdecimal() else None
