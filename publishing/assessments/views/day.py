"""A market's day on one page, and the entry line on it."""

from datetime import date, timedelta
from typing import Any

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.dateparse import parse_date
from django_htmx.http import trigger_client_event

from assessor import canonical, clock
from assessor.engine.facts import CLOSE
from assessor.markets.access import Right, may
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.access import SignedIn
from deals.log import queries as logged
from deals.log.models import Input
from publishing.assessments import queries
from publishing.assessments.alerts import queries as alerts
from publishing.assessments.display import Shown
from publishing.assessments.influence import without_each
from publishing.assessments.notes.models import DayNote
from publishing.assessments.notes.queries import notes_on
from publishing.assessments.reviews import as_released, review
from publishing.assessments.views.entry import entry


def requested_day(request: SignedIn, code: str, day: date | None) -> MarketDay:
    return queries.market_day(request.user, code, day, request.GET.get("edition", CLOSE))


def market_today(request: SignedIn, code: str) -> HttpResponse:
    """Also where the date picker lands."""
    try:
        picked = parse_date(request.GET.get("date", ""))
    except ValueError:
        picked = None
    return redirect(requested_day(request, code, picked if picked and 1900 < picked.year < 2100 else None).url)


def market_day(request: SignedIn, code: str, date: date) -> HttpResponse:
    day = requested_day(request, code, date)
    rulebook = Rulebook([day.market])
    rules = rulebook.rules_on(day.market, day.date)
    if rules and rules.is_freeze:
        return redirect("freeze", code, date)
    context: dict[str, Any] = {"day": day, "rules": rules}
    if rules and rules.takes_inputs and may(request.user, Right.ASSESS, day.market.report):
        if isinstance(entered := entry(request, day, rules), HttpResponse):
            return entered
        context |= entered
        if request.method == "POST" and "HX-Request" in request.headers:
            return trigger_client_event(render(request, "assessments/entry.html", context), "logged")
    context |= {"earlier": _neighbour(day, rulebook, -1), "later": _neighbour(day, rulebook, 1)}
    return render(request, "assessments/day.html", context | _live(request, day, rulebook))


def live(request: SignedIn, code: str, date: date) -> HttpResponse:
    """The part of the page that keeps itself up to date. Answers 204 while nothing has changed."""
    day = requested_day(request, code, date)
    rulebook = Rulebook([day.market])
    if request.GET.get("seen") == _signature(request, day, rulebook):
        return HttpResponse(status=204)
    return render(request, "assessments/live.html", {"day": day, **_live(request, day, rulebook)})


def _signature(request: SignedIn, day: MarketDay, rulebook: Rulebook) -> str:
    found = queries.assessments(request.user).filter(market=day.market, date=day.date, edition=day.edition)
    is_open = rulebook.publishes(day) and clock.now() < rulebook.window(day).closes
    steps = list(found.values_list("status", "version").annotate(Count("answers")))
    notes = DayNote.objects.filter(market=day.market, date=day.date).count()
    return canonical.digest([day.market.revision, steps, notes, is_open])[:16]


def _live(request: SignedIn, day: MarketDay, rulebook: Rulebook) -> dict[str, Any]:
    rules = rulebook.rules_on(day.market, day.date)
    context: dict[str, Any] = {"signature": _signature(request, day, rulebook), "rules": rules, "now": clock.now()}
    assessment = queries.assessments(request.user).filter(market=day.market, date=day.date, edition=day.edition).first()
    shown: Shown | None = None
    if assessment and assessment.is_released:
        shown = as_released(assessment)
        context |= {"alerts": alerts.of_version(assessment.current), "notes": notes_on([day])[day]}
    elif rulebook.publishes(day) and not rulebook.rules(day).is_freeze:
        [current] = review([day], request.user, with_names=True)
        shown = current.shown
        context |= {
            "review": current,
            "alerts": current.alerts,
            "notes": current.notes,
            "without": without_each(shown.working, also=request.GET.get("without", "")),
        }
    context["assesses"] = may(request.user, Right.ASSESS, day.market.report)
    if rules:
        context["history"] = queries.recent_results(day, rules.symbols[0])
        context["window"] = rulebook.window(day) if rulebook.publishes(day) else None
    return context | {"assessment": assessment, "shown": shown, "outside": _outside(request, day, shown)}


def _outside(request: SignedIn, day: MarketDay, shown: Shown | None) -> list[Input]:
    """The day's inputs that are no part of what is shown: logged or changed after its release, or on a closed day."""
    inside = [line.row.pk for line in shown.inputs] if shown else []
    return list(logged.visible(request.user).current().filter(market=day.market, day=day.date).exclude(pk__in=inside))


def _neighbour(day: MarketDay, rulebook: Rulebook, direction: int) -> MarketDay | None:
    days = (MarketDay(day.market, day.date + timedelta(days=direction * step), day.edition) for step in range(1, 15))
    return next((each for each in days if rulebook.publishes(each)), None)
