"""Drafting and signing freezes. The steps themselves are those of any assessment."""

from datetime import date, timedelta
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from assessor import clock
from assessor.markets.access import Right, may, require_assessor
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.access import DESK, SignedIn, require_role
from assessor.web.forms import posted, refusals_flashed, refusals_on, typed
from assessor.web.pages import page_of
from deals.postings.queries import waiting
from deals.postings.readers import LONGEST_GAP, sorts_for
from publishing.assessments import judgement
from publishing.assessments import queries as assessments
from publishing.assessments.alerts.queries import of_version
from publishing.assessments.drafting import draft
from publishing.assessments.hands.deeds import because
from publishing.assessments.models import AdjustmentReason, Assessment, Status
from publishing.assessments.snapshots import deeds_of
from publishing.freezes import queries
from publishing.freezes.columns import columns_for
from publishing.freezes.forms import WithholdForm

MOST_LISTED = 30


def freezes(request: SignedIn) -> HttpResponse:
    require_role(user := request.user, *DESK)
    markets = queries.markets(user, Right.DESK)
    rulebook, lines = Rulebook(markets), []
    for market in markets:
        tomorrow = MarketDay(market, rulebook.today(market) + timedelta(days=1))
        last = _neighbour(tomorrow, rulebook, -1)
        if last and rulebook.window(last).closes > clock.now():
            last = _neighbour(last, rulebook, -1)
        if last:
            coming = _neighbour(last, rulebook, 1)
            lines.append((last, rulebook.window(last).closes, coming and rulebook.window(coming).closes))
    drafted = queries.freezes(user).filter(date__in={day.date for day, _, _ in lines})
    by_day = {each.day: each for each in drafted}
    context = {
        "lines": [(*line, by_day.get(line[0])) for line in sorted(lines, key=lambda line: line[0].market.report.name)],
        "waiting": waiting(user).count(),
    }
    return render(request, "freezes/freezes.html", context)


def freeze(request: SignedIn, code: str, date: date) -> HttpResponse:
    user, day = request.user, _day(request, code, date)
    rulebook = Rulebook([day.market])
    assessment = queries.freezes(user).filter(market=day.market, date=day.date).first()
    window = rulebook.window(day) if rulebook.publishes(day) else None
    context: dict[str, Any] = {
        "day": day,
        "rules": (rules := rulebook.rules(day)),
        "tz": rules.tz,
        "window": window,
        "is_open": bool(window and rules.has_window and clock.now() < window.closes),
        "has_begun": day.date <= rulebook.today(day.market),
        "earlier": _neighbour(day, rulebook, -1),
        "later": _neighbour(day, rulebook, 1),
        "assessment": assessment,
        "assesses": may(user, Right.ASSESS, day.market.report),
        "supervises": may(user, Right.SUPERVISE, day.market.report),
        "decides": sorts_for(user, Right.SUPERVISE),
    }
    if assessment:
        context |= _version(request, assessment)
    return render(request, "freezes/freeze.html", context)


def _version(request: SignedIn, assessment: Assessment) -> dict[str, Any]:
    version, signed, day = assessment.current, queries.Signed(assessment.version_id), assessment.day
    amendments, alerts = list(signed.amendments()), of_version(version)
    context = {
        "signed": signed,
        "token": f"{day.market.code} {day.date} {day.edition} {version.digest}",
        "is_outdated": not assessment.is_released and assessment.checked < assessment.market.revision,
        "can_submit": assessment.status in (Status.DRAFT, Status.RETURNED) and not assessment.stale,
        "has_a_hand_in_it": request.user.pk in version.people,
        "own_deeds": because(deeds_of(request.user.pk, version)) if request.user.pk in version.contributors else "",
        "priced": version.results.exclude(mean=None).count(),
        "decided": sorted([*amendments, *signed.admitted()], key=lambda each: (each.state != "proposed", -each.pk))[
            :MOST_LISTED
        ],
        "undecided": sum(each.state == "proposed" for each in amendments),
        "late": list(signed.missed()[:MOST_LISTED]),
        "alerts": alerts,
        "unanswered": any(line.is_open for line in alerts),
        "adjustments": assessment.adjustments.filter(period__in=signed.withheld)
        .select_related("by")
        .order_by("period", "-pk")
        .distinct("period"),
        "show": (show := request.GET.get("show", "")),
    }
    if show == "prices":
        page = page_of(request, queries.matching(version.results.all(), typed_query(request)))
        return context | {"page": page, "columns": columns_for(page)}
    findings = [each for each in signed.account.findings if show in ("", each.concern)]
    page = page_of(request, findings)
    return context | {"page": page, "exceptions": signed.with_postings(list(page))}


def typed_query(request: SignedIn) -> str:
    return request.GET.get("q", "").replace("\0", "")


@require_POST
def redraft(request: SignedIn, code: str, date: date) -> HttpResponse:
    day = _day(request, code, date)
    with refusals_flashed(request):
        if "restore" in request.POST:
            judgement.restore_method(day, typed(request, "restore"), by=request.user)
        else:
            draft([day], by=request.user)
    return redirect("freeze", code, date)


def withhold(request: SignedIn, code: str, date: date, period: str) -> HttpResponse:
    day, form = _day(request, code, date), WithholdForm(posted(request))
    require_assessor(request.user, day.market)
    assessment = get_object_or_404(queries.freezes(request.user), market=day.market, date=day.date)
    result = get_object_or_404(assessment.current.results.all(), symbol=f"{code}.{period}")
    if form.is_valid():
        with refusals_on(form):
            reason, note = AdjustmentReason(form.cleaned_data["reason"]), form.cleaned_data["note"]
            departure = judgement.Departure(period=period, not_assessed=True)
            judgement.adjust(day, [departure], reason=reason, note=note, by=request.user)
            messages.success(request, f"{result.symbol} is marked as not assessed.")
            return redirect("freeze", code, date)
    lead = "It gets no price in this freeze. To change its figures instead, amend or tag its postings."
    context = {"title": f"Withhold {result.symbol}", "lead": lead, "button": "Mark it as not assessed", "back": day.url}
    return render(request, "web/form_page.html", context | {"form": form})


def _day(request: SignedIn, code: str, day: date) -> MarketDay:
    found = assessments.market_day(request.user, code, day)
    if not ((rules := Rulebook([found.market]).rules_on(found.market, day)) and rules.is_freeze):
        raise Http404
    return found


def _neighbour(day: MarketDay, rulebook: Rulebook, direction: int) -> MarketDay | None:
    days = (MarketDay(day.market, day.date + timedelta(days=direction * step)) for step in range(1, LONGEST_GAP))
    return next(filter(rulebook.publishes, days), None)
