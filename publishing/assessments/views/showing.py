"""What the market page and the blotter's panel show of a day, and how a step taken in either is answered."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django import forms
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.http import urlencode
from django_htmx.http import trigger_client_event

from assessor import canonical, clock
from assessor.markets.access import Right, may
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.access import SignedIn
from assessor.web.pages import go_back
from deals.log import queries as logged
from deals.log.models import Input
from publishing.assessments import queries
from publishing.assessments.alerts import queries as alerts
from publishing.assessments.display import PriceLine, Shown
from publishing.assessments.forms import AdjustForm, CloseEarlyForm, DepartureForm, ReasonsForm, ReturnForm
from publishing.assessments.grid import GridForm
from publishing.assessments.influence import without_each
from publishing.assessments.models import AdjustmentReason, Assessment
from publishing.assessments.notes.models import DayNote
from publishing.assessments.notes.queries import notes_on
from publishing.assessments.reviews import as_released, review
from publishing.assessments.views.labels import labels_in
from publishing.journal.queries import guide_version, guides

Refused = Mapping[str, forms.Form]  # by step: the form to show again, with its errors and all that was typed


def is_htmx(request: SignedIn) -> bool:
    return "HX-Request" in request.headers


def changed(response: HttpResponse) -> HttpResponse:
    """Tells the rest of the page to look again."""
    return trigger_client_event(response, "changed", {"target": "body"}, after="settle")


def done(request: SignedIn, day: MarketDay) -> HttpResponse:
    return changed(refused(request, day)) if is_htmx(request) else go_back(request, day.url)


def refused(request: SignedIn, day: MarketDay, **again: forms.Form) -> HttpResponse:
    """The part of the page that the step was taken in, as it is now."""
    day = queries.market_day(request.user, day.market.code, day.date, day.edition)
    rulebook = Rulebook([day.market])
    if not is_htmx(request):
        return page(request, day, rulebook, refused=again)
    return (live if request.headers.get("HX-Target") == "live" else panel)(request, day, rulebook, again)


def page(
    request: SignedIn, day: MarketDay, rulebook: Rulebook, *, refused: Refused | None = None, entry: object = None
) -> HttpResponse:
    around = {"earlier": _neighbour(day, rulebook, -1), "later": _neighbour(day, rulebook, 1), "entry": entry}
    return render(request, "assessments/day.html", _whole(request, day, rulebook, refused or {}) | around)


def live(request: SignedIn, day: MarketDay, rulebook: Rulebook, again: Refused) -> HttpResponse:
    return render(request, "assessments/live.html", _whole(request, day, rulebook, again))


def panel(request: SignedIn, day: MarketDay, rulebook: Rulebook, again: Refused) -> HttpResponse:
    context = _context(request, day, rulebook, again)
    context["in_panel"] = True
    if shown := context["shown"]:
        line = line_of(shown, request.GET.get("period", ""))
        context |= {"line": line, "query": "?" + urlencode({"edition": day.edition, "period": line.result.period})}
        context["charts"] = [each for each in shown.charts if each[0].period == line.result.period]
    if context["rules"] and not context["rules"].is_freeze:
        symbol = context["line"].result.symbol if shown else context["rules"].symbols[0]
        context["history"] = queries.recent_results(day, symbol, 5)
    steps: dict[str, forms.Form] = {}
    if current := context.get("review"):
        if current.assesses:
            steps["adjust"] = adjust_form(request, shown, context["labels"], None)
        if current.can_return:
            steps["back"] = ReturnForm(auto_id="return_%s")
        if context["can_close"]:
            steps["close"] = CloseEarlyForm(auto_id="close_%s")
    return render(request, "assessments/panel.html", context | {"steps": steps | dict(again)})


def signature(day: MarketDay, rulebook: Rulebook) -> str:
    found = Assessment.objects.filter(market=day.market, date=day.date, edition=day.edition)
    is_open = rulebook.publishes(day) and clock.now() < rulebook.window(day).closes
    steps = list(found.values_list("status", "version").annotate(Count("answers")))
    notes = DayNote.objects.filter(market=day.market, date=day.date).count()
    return canonical.digest([day.market.revision, steps, notes, is_open, guide_version(day.market)])[:16]


def assessment_of(request: SignedIn, day: MarketDay) -> Assessment | None:
    return queries.assessments(request.user).filter(market=day.market, date=day.date, edition=day.edition).first()


def shown_on(request: SignedIn, day: MarketDay) -> Shown | None:
    found: Shown | None = _standing(request, day, Rulebook([day.market]))["shown"]
    return found


def line_of(shown: Shown, period: str) -> PriceLine:
    return next((line for line in shown.prices if line.result.period == period), shown.prices[0])


def adjust_form(request: SignedIn, shown: Shown, labels: Mapping[str, str], data: Any) -> AdjustForm:
    """Blank figures, unless the editor has taken up the wider range on offer or is changing an adjustment."""
    line = line_of(shown, request.GET.get("period", ""))
    start: dict[str, object] = {"period": line.result.period, "replaces": "none"}
    if last := line.adjustment:
        start |= {name: getattr(last, name) for name in (*DepartureForm.base_fields, *ReasonsForm.base_fields)}
        start["replaces"] = last.pk
    if "widen" in request.GET:
        start |= {"low": line.result.widened_low, "high": line.result.widened_high}
        start["reason"] = AdjustmentReason.LATE_SHIFT
    return AdjustForm(data, shown.rules, labels=labels, initial=start, auto_id="adjust_%s")


def _whole(request: SignedIn, day: MarketDay, rulebook: Rulebook, again: Refused) -> dict[str, Any]:
    context = _context(request, day, rulebook, again)
    if "review" in context:
        also = request.GET.get("without", "")
        context["without"] = without_each(context["shown"].working, also=also, worded=False)
    if context["rules"]:
        context["history"] = queries.recent_results(day, context["rules"].symbols[0])
    return context


def _context(request: SignedIn, day: MarketDay, rulebook: Rulebook, again: Refused) -> dict[str, Any]:
    rules, now = rulebook.rules_on(day.market, day.date), clock.now()
    context: dict[str, Any] = {"signature": signature(day, rulebook), **_standing(request, day, rulebook)}
    shown, current = context["shown"], context.get("review")
    window = rulebook.window(day) if rulebook.publishes(day) else None
    assesses = bool(current and current.assesses) or may(request.user, Right.ASSESS, day.market.report)
    if shown:
        context["labels"] = labels_in(shown, rulebook.almanac_on(day))
    if shown and shown.rules.method_name == "curve":
        context["marks"] = again.get("marks") or GridForm(None, shown, labels=context["labels"])
        context["takes_marks"] = "marks" in again or bool(
            current and assesses and day.date == clock.today(shown.rules.tz)
        )
    is_open = bool(window and window.opens <= now < window.closes)
    return context | {
        "day": day,
        "rules": rules,
        "window": window,
        "assesses": assesses,
        "can_close": bool(current and current.supervises and shown.rules.log_market and is_open),
        "outside": _outside(request, day, shown),
        "guide": guides(day.market).first(),
        "refused": again,
        "is_answer": is_htmx(request) and request.method == "POST",
        "query": day.query,
        "scope": f"{day.market.pk}-{day.date}-{day.edition}",  # in forms' ids, so that typing stays with its own day
    }


def _standing(request: SignedIn, day: MarketDay, rulebook: Rulebook) -> dict[str, Any]:
    for each in review([day], request.user, with_names=True) if rulebook.publishes(day) else ():
        parts = {name: getattr(each, name) for name in ("assessment", "shown", "alerts", "notes")}
        return parts | {"review": each}
    assessment, rules = assessment_of(request, day), rulebook.rules_on(day.market, day.date)
    context: dict[str, Any] = {"assessment": assessment, "shown": None, "notes": notes_on([day])[day]}
    if assessment and assessment.is_released and not (rules and rules.is_freeze):
        context |= {"shown": as_released(assessment), "alerts": alerts.of_version(assessment.current)}
    return context


def _outside(request: SignedIn, day: MarketDay, shown: Shown | None) -> list[Input]:
    """The day's inputs that are no part of what is shown: logged or changed after its release, or on a closed day."""
    every = set(Input.objects.current().filter(market=day.market, day=day.date).values_list("pk", flat=True))
    others = every - {line.row.pk for line in (shown.inputs if shown else ())}
    return list(logged.visible(request.user).filter(pk__in=others)) if others else []


def _neighbour(day: MarketDay, rulebook: Rulebook, direction: int) -> MarketDay | None:
    days = (MarketDay(day.market, day.date + timedelta(days=direction * step), day.edition) for step in range(1, 15))
    return next((each for each in days if rulebook.publishes(each)), None)
