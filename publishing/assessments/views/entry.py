"""The entry line of a market's day, the typed line that fills it, and amending what was logged."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

from assessor import canonical
from assessor.engine.methodology import Methodology
from assessor.markets.access import Right, may
from assessor.markets.rulebook import MarketDay
from assessor.people.access import EDITORIAL, SignedIn, require_role
from assessor.web.forms import posted, refusals_on, typed
from deals.log import actions as log
from deals.log import queries as logged
from deals.log.forms import AmendForm, EntryForm
from deals.log.line.reading import Line, read_line
from deals.log.line.vocabulary import vocabulary_of
from deals.log.views import name_lists, revision_seen
from publishing.assessments import queries
from publishing.assessments.plausibility import doubt

KEPT_FOR_THE_NEXT = ("kind", "period", "source", "channel", "way")
KEPT_IN_ANY_MARKET = ("source", "channel", "way")
CARRIED_LINE = "line"


@require_POST
def line(request: SignedIn) -> HttpResponse:
    """A line typed away from any market leads to the day of the one that it names."""
    require_role(request.user, *EDITORIAL)
    read = read_line(text := typed(request, "line"), vocabulary_of(request.user))
    if read.market:
        return _on_to(request, read, text)
    messages.error(request, "Start the line with one of your markets, such as “usgc unl”.")
    request.session["refused line"] = text
    return redirect(reverse("desk"))


def entry(request: SignedIn, day: MarketDay, rules: Methodology) -> dict[str, Any] | HttpResponse:
    """What `assessments/entry.html` needs, after dealing with whatever was posted to it."""
    context: dict[str, Any] = name_lists()
    if "line" in request.POST:
        read = read_line(text := typed(request, "line"), vocabulary_of(request.user), market=day.market.code)
        if read.market != day.market.code:
            return _on_to(request, read, text)
        return context | _filled(request, day, rules, read, text)
    if (carried := request.session.pop(CARRIED_LINE, None)) and request.method == "GET":
        return context | _filled(request, day, rules, read_line(carried, vocabulary_of(request.user)), carried)
    form = EntryForm(posted(request), rules, day.date, initial=_remembered(request, day))
    if entered := _log(request, day, form):
        request.session[f"entry:{day.market}"] = {name: form.data.get(name, "") for name in KEPT_FOR_THE_NEXT}
        request.session["entry"] = {name: form.data.get(name, "") for name in KEPT_IN_ANY_MARKET}
        if "HX-Request" not in request.headers:
            return redirect(day.url)
        form = EntryForm(None, rules, day.date, initial=_remembered(request, day))
    return context | {"form": form, "entered": entered}


def _remembered(request: SignedIn, day: MarketDay) -> dict[str, Any]:
    return {**request.session.get(f"entry:{day.market}", {}), **request.session.get("entry", {})}


def _on_to(request: SignedIn, read: Line, text: str) -> HttpResponse:
    """The line goes by the session, since names do not belong in an address."""
    request.session[CARRIED_LINE] = text
    url = queries.market_day(request.user, read.market, None).url
    return HttpResponseClientRedirect(url) if "HX-Request" in request.headers else redirect(url)


def _filled(request: SignedIn, day: MarketDay, rules: Methodology, read: Line, text: str) -> dict[str, Any]:
    """A line says all that it means, so only the source and channel are remembered for it."""
    initial = request.session.get("entry", {}) | read.fields | {"way": "line"}
    return {"form": EntryForm(None, rules, day.date, initial=initial), "read": read, "typed_line": text}


def _log(request: SignedIn, day: MarketDay, form: EntryForm) -> log.Logged | None:
    if not form.is_valid():
        return None
    reported = form.reported()
    if not form.confirms({"price": doubt(day, reported.terms, plus=form.has_plus("price"))}):
        return None
    with refusals_on(form):
        sent = canonical.digest({name: request.POST.getlist(name) for name in form.fields})
        return log.log_input(reported, by=request.user, request=log.Request(sent, sent))
    return None


def amend(request: SignedIn, key: int) -> HttpResponse:
    row = revision_seen(logged.history(request.user, key), request.POST.get("revision"))
    if not may(request.user, Right.ASSESS, row.market.report):
        raise Http404
    form = AmendForm(posted(request), logged.rules_of(row), row)
    if form.is_valid() and form.confirms(_about_amendment(form)):
        with refusals_on(form):
            log.amend(row, form.reported(), reason=form.cleaned_data["reason"], by=request.user)
            messages.success(request, f"Amended the {row}.")
            return redirect("input", key)
    return render(request, "log/amend.html", {"row": row, "form": form, **name_lists()})


def _about_amendment(form: AmendForm) -> dict[str, str]:
    if not form.changes_price():
        return {}
    day, terms = MarketDay(form.row.market, form.row.day), form.reported().terms
    return {"price": doubt(day, terms, plus=form.has_plus("price"), without=str(form.row.key))}
