"""A market's day, as a page and as the blotter's panel."""

from datetime import date

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.dateparse import parse_date
from django.views.decorators.http import require_safe

from assessor.engine.facts import CLOSE
from assessor.markets.access import require_assessor
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.access import SignedIn
from publishing.assessments import queries
from publishing.assessments.views import entry, showing


def requested_day(request: SignedIn, code: str, day: date | None) -> MarketDay:
    return queries.market_day(request.user, code, day, request.GET.get("edition") or CLOSE)


def market_today(request: SignedIn, code: str) -> HttpResponse:
    """Also where the date picker lands."""
    try:
        picked = parse_date(request.GET.get("date", ""))
    except ValueError:
        picked = None
    return redirect(requested_day(request, code, picked if picked and 1900 < picked.year < 2100 else None).url)


def market_day(request: SignedIn, code: str, date: date) -> HttpResponse:
    """The entry line's fields post here, from any page."""
    day = requested_day(request, code, date)
    rulebook = Rulebook([day.market])
    rules = rulebook.rules_on(day.market, day.date)
    if rules and rules.is_freeze:
        return redirect("freeze", code, date)
    if request.method != "POST":
        return showing.page(request, day, rulebook, entry=entry.carried(request, day))
    require_assessor(request.user, day.market)
    entered = entry.entered(request, day)
    if showing.is_htmx(request):
        return entry.shown(request, entered)
    return redirect(day.url) if entered.logged else showing.page(request, day, rulebook, entry=entered)


def live(request: SignedIn, code: str, date: date) -> HttpResponse:
    """The part of the page that keeps itself up to date. Answers 204 while nothing has changed."""
    day = requested_day(request, code, date)
    rulebook = Rulebook([day.market])
    return HttpResponse(status=204) if _is_seen(request, day, rulebook) else showing.live(request, day, rulebook, {})


def panel(request: SignedIn, code: str, date: date) -> HttpResponse:
    """It too answers 204 while nothing has changed."""
    day = requested_day(request, code, date)
    rulebook = Rulebook([day.market])
    return HttpResponse(status=204) if _is_seen(request, day, rulebook) else showing.panel(request, day, rulebook, {})


def _is_seen(request: SignedIn, day: MarketDay, rulebook: Rulebook) -> bool:
    return "seen" in request.GET and request.GET["seen"] == showing.signature(day, rulebook)


@require_safe
def grid(request: SignedIn, code: str, date: date) -> HttpResponse:
    day = requested_day(request, code, date)
    return redirect(reverse("desk", query={"market": code, "date": date.isoformat(), "edition": day.edition}))
