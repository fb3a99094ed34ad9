"""A market's day on one page, and the entry line on it."""

from datetime import date, timedelta
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.dateparse import parse_date
from django_htmx.http import trigger_client_event

from assessor import canonical, clock
from assessor.engine.facts import CLOSE
from assessor.markets.access import Right, may
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.access import SignedIn
from assessor.web.forms import posted, refusals_on
from deals.log import actions as log
from deals.log import queries as logged
from deals.log.forms import EntryForm
from deals.log.models import Input
from deals.log.views import name_lists
from publishing.assessments import queries
from publishing.assessments.display import Shown
from publishing.assessments.reviews import as_released, review

KEPT_FOR_THE_NEXT = ("kind", "period", "source", "channel")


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
    context: dict[str, Any] = {"day": day, "rules": rules}
    if rules and rules.takes_inputs and may(request.user, Right.ASSESS, day.market.report):
        form = EntryForm(posted(request), rules, day.date, initial=request.session.get(f"entry:{code}"))
        entered = _log(request, form)
        if entered:
            request.session[f"entry:{code}"] = kept = {name: form.data.get(name, "") for name in KEPT_FOR_THE_NEXT}
            if "HX-Request" not in request.headers:
                return redirect(day.url)
            form = EntryForm(None, rules, day.date, initial=kept)
        context |= {"form": form, "entered": entered, **name_lists()}
        if request.method == "POST" and "HX-Request" in request.headers:
            return trigger_client_event(render(request, "assessments/entry.html", context), "logged")
    context |= {"earlier": _neighbour(day, rulebook, -1), "later": _neighbour(day, rulebook, 1)}
    return render(request, "assessments/day.html", context | _live(request, day, rulebook))


def _log(request: SignedIn, form: EntryForm) -> log.Logged | None:
    if form.is_valid():
        with refusals_on(form):
            typed = canonical.digest({name: form.data.getlist(name) for name in form.fields})  # type: ignore[attr-defined]
            return log.log_input(form.reported(), by=request.user, request=log.Request(typed, typed))
    return None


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
    return canonical.digest([day.market.revision, list(found.values_list("status", "version")), is_open])[:16]


def _live(request: SignedIn, day: MarketDay, rulebook: Rulebook) -> dict[str, Any]:
    rules = rulebook.rules_on(day.market, day.date)
    context: dict[str, Any] = {"signature": _signature(request, day, rulebook), "rules": rules, "now": clock.now()}
    assessment = queries.assessments(request.user).filter(market=day.market, date=day.date, edition=day.edition).first()
    shown: Shown | None = None
    if assessment and assessment.is_released:
        shown = as_released(assessment)
    elif rulebook.publishes(day):
        [context["review"]] = review([day], request.user)
        shown = context["review"].shown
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
