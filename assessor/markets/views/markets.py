"""A market and its methodology versions."""

from contextlib import suppress
from datetime import timedelta

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header

from assessor.engine import methodology_files
from assessor.engine.describe import describe
from assessor.engine.errors import EngineError
from assessor.engine.labels import labels_on
from assessor.engine.periods import periods_on
from assessor.markets import forms, graph, methodologies, queries
from assessor.markets.access import Right, may
from assessor.markets.constants import alerts_on
from assessor.markets.diffs import differences
from assessor.markets.locks import code_of
from assessor.markets.models import Market, MethodologyVersion
from assessor.markets.plausible import plausible_range
from assessor.markets.rulebook import Rulebook
from assessor.people.access import SignedIn
from assessor.web.forms import posted, refusals_on


def market(request: SignedIn, code: str) -> HttpResponse:
    found = queries.market(request.user, code)
    rulebook = Rulebook([found])
    today = rulebook.today(found)
    in_force = rulebook.version_on(found, today)
    context: dict[str, object] = {
        "market": found,
        "in_force": in_force,
        "versions": queries.versions(request.user).filter(market=found).order_by("-number"),
        "assesses": may(request.user, Right.ASSESS, found.report),
        "readers": graph.read_by(found),
    }
    if in_force:
        rules = in_force.rules
        markets = Market.objects.in_bulk({code_of(each) for each in rules.reads()}, field_name="code")
        context |= {"sections": describe(rules), "unset": rules.unset_constants(today), "today": today}
        context["plausible"] = plausible_range(rules)
        context["reads"] = [(symbol, markets.get(code_of(symbol))) for symbol in sorted(rules.reads())]
        with suppress(EngineError):
            labels = labels_on(rules, today, rulebook.almanac)
            context["periods"] = [(each, labels[each.code]) for each in periods_on(rules, today, rulebook.almanac)]
    return render(request, "markets/market.html", context)


def methodology(request: SignedIn, code: str, number: int) -> HttpResponse:
    user, form = request.user, forms.DecisionForm(posted(request))
    version = queries.version(user, code, number)
    if form.is_valid():
        with refusals_on(form):
            if (decision := request.POST.get("decision")) == "withdraw":
                methodologies.withdraw(version, note=form.cleaned_data["note"], by=user)
            else:
                methodologies.decide([version], approved=decision == "approve", **form.cleaned_data, by=user)
            messages.success(request, f"The version is {queries.version(user, code, number).state}.")
            return redirect(version.url)
    rulebook = Rulebook([version.market])
    today = rulebook.today(version.market)
    later = [
        each for each in rulebook.versions(version.market) if version.starts and rulebook.starts(each) > version.starts
    ]
    context = {
        "version": version,
        "market": version.market,
        "sections": describe(version.rules),
        "differences": differences(version.based_on.rules, version.rules) if version.based_on else [],
        "alerts": alerts_on(version),
        "plausible": plausible_range(version.rules),
        "later": later[-1:],
        "tested": (today - timedelta(weeks=13), today),
        "form": form,
        "assesses": may(user, Right.ASSESS, version.market.report),
        "decides": version.by_id != user.pk and may(user, Right.SUPERVISE, version.market.report),
    }
    return render(request, "markets/methodology.html", context)


def methodology_file(request: SignedIn, code: str, number: int) -> HttpResponse:
    return as_file(queries.version(request.user, code, number))


def as_file(version: MethodologyVersion) -> HttpResponse:
    name = f"{version.market.code}-{version.number}.toml"
    return HttpResponse(
        methodology_files.render(version.rules, version.starts),
        content_type="application/toml; charset=utf-8",
        headers={"Content-Disposition": content_disposition_header(True, name)},
    )
