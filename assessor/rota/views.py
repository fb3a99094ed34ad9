from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC
from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from assessor import clock
from assessor.markets.access import Right, markets_for
from assessor.markets.queries import matching
from assessor.markets.rulebook import written
from assessor.people.access import DESK, EDITORIAL, SignedIn, require_role
from assessor.people.models import Role
from assessor.rota import forms, queries
from assessor.rota.actions import desk, people, practising, spells
from assessor.rota.actions.checks import MANAGERS
from assessor.rota.fitness import modes
from assessor.rota.models import SpellKind
from assessor.rota.practice import compared
from assessor.rota.rules import Rule
from assessor.rota.standing import standings
from assessor.web.forms import posted, refusals_on
from assessor.web.pages import page_of


@dataclass(frozen=True)
class Page:
    """One form that calls one action."""

    title: str
    lead: str
    form: type[forms.RotaForm]
    roles: tuple[Role, ...]
    button: str = "Record it"

    def serve(self, request: SignedIn, act: Callable[..., object], back: str, **words: object) -> HttpResponse:
        require_role(request.user, *self.roles)
        form = self.form(posted(request), request.user, initial=request.GET.dict())
        if form.is_valid():
            with refusals_on(form):
                act(**form.cleaned_data, by=request.user)
                messages.success(request, "It is on record.")
                return redirect(back)
        page = {"title": self.title.format(**words), "lead": self.lead.format(**words), "button": self.button}
        return render(request, "web/form_page.html", {"form": form, "back": back, **page})


_WORKERS = (*EDITORIAL, Role.COMPLIANCE)
OF_A_PERSON: dict[str, tuple[Callable[..., object], Page]] = {
    "training": (
        people.record_training,
        Page("Training or exam of {person}", "Each counts for three months.", forms.TrainingForm, MANAGERS),
    ),
    "apprenticeship": (
        spells.apprentice,
        Page("Apprentice {person}", "With no market or report, it is in all.", forms.ApprenticeshipForm, MANAGERS),
    ),
    "absence": (
        spells.record_absence,
        Page("Absence of {person}", "Less than two weeks' notice is marked.", forms.AbsenceForm, _WORKERS),
    ),
    "recusal": (
        spells.recuse,
        Page("Recuse {person}", "It holds from now until compliance lifts it.", forms.RecusalForm, _WORKERS),
    ),
    "waiver": (
        spells.waive,
        Page(
            "Waive a rule for {person}",
            "With no market or report, it is in all. Each use goes on the trail. Four eyes has no waiver.",
            forms.WaiverForm,
            MANAGERS,
        ),
    ),
}


def everybody(request: SignedIn) -> HttpResponse:
    found = queries.people(request.user)
    if request.user.role == Role.ASSESSOR:
        return redirect(queries.url_of(request.user))
    today = clock.today(UTC)
    context = {
        "standings": standings(found),
        "spells": [each for each in queries.spells(request.user).filter(end=None) if each.holds_on(today)],
        "practised": [each for each in compared(queries.practices(request.user).filter(review=None)) if each.published],
    }
    return render(request, "rota/people.html", context)


def person(request: SignedIn, pk: int) -> HttpResponse:
    user, found = request.user, get_object_or_404(queries.people(request.user), pk=pk)
    own = list(queries.spells(user).filter(person=found))
    context = {
        "person": found,
        "standing": standings([found])[0],
        "spells": [(each, queries.reason_of(user, each)) for each in own],
        "is_apprentice": any(each.kind == SpellKind.APPRENTICESHIP and not each.is_ended for each in own),
        "practised": compared(queries.practices(user).filter(person=found)),
        "sees_private": queries.sees_private(user, found),
        "manages": user.role in MANAGERS and user != found,
    }
    return render(request, "rota/person.html", context)


def record(request: SignedIn, pk: int, what: str) -> HttpResponse:
    found, (act, page) = get_object_or_404(queries.people(request.user), pk=pk), OF_A_PERSON[what]
    return page.serve(request, partial(act, found), queries.url_of(found), person=found)


def conduct(request: SignedIn) -> HttpResponse:
    page = Page("Yearly conduct declaration", people.CONDUCT, forms.RotaForm, EDITORIAL, "I declare this")
    return page.serve(request, people.declare_conduct, queries.url_of(request.user))


def declare(request: SignedIn) -> HttpResponse:
    lead = "Only you, compliance and auditors see what you write."
    page = Page("Declare a conflict, job offer or gift", lead, forms.DeclarationForm, EDITORIAL)
    return page.serve(request, people.declare, queries.url_of(request.user))


def review_declaration(request: SignedIn, pk: int) -> HttpResponse:
    found = get_object_or_404(queries.declarations(request.user), pk=pk)
    page = Page("{kind} of {it.person}", "{it.party}: {it.text}", forms.FindingForm, (Role.COMPLIANCE,))
    act = partial(people.review_declaration, found)
    return page.serve(request, act, queries.url_of(found.person), it=found, kind=found.get_kind_display())


def end(request: SignedIn, pk: int) -> HttpResponse:
    found = get_object_or_404(queries.spells(request.user), pk=pk)
    page = Page(
        "End the {it.kind} of {it.person}", "In {it.where}, from {first}.", forms.ReasonForm, _WORKERS, "End it"
    )
    return page.serve(
        request, partial(spells.end, found), queries.url_of(found.person), it=found, first=written(found.first)
    )


def practise(request: SignedIn) -> HttpResponse:
    lead = "Your own figure for a day that is not out yet. It is never released."
    page = Page("Practice assessment", lead, forms.PracticeForm, EDITORIAL)
    return page.serve(request, practising.practise, queries.url_of(request.user))


def review_practice(request: SignedIn, pk: int) -> HttpResponse:
    found = get_object_or_404(queries.practices(request.user), pk=pk)
    price = compared([found])[0].published
    lead = "{it.symbol} for {day}: {it.low:f} to {it.high:f}. Published: {price}. “{it.reasoning}”"
    page = Page("Review the practice of {it.person}", lead, forms.PracticeReviewForm, (Role.SUPERVISOR,))
    words = {"it": found, "day": written(found.date), "price": f"{price[0]:f} to {price[1]:f}" if price else "not yet"}
    return page.serve(request, partial(practising.review, found), queries.url_of(found.person), **words)


def rota(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    markets = matching(markets_for(request.user, Right.DESK).filter(last_day=None), request.GET.get("q", ""))
    lines = [each for each in queries.rota(markets) if each.is_short or each.is_lapsed or "gaps" not in request.GET]
    context = {"page": page_of(request, lines), "absences": queries.absences(request.user)}
    return render(request, "rota/rota.html", {**context, "manages": request.user.role in MANAGERS})


def roster(request: SignedIn) -> HttpResponse:
    page = Page("Name who covers", "This replaces whoever is named now.", forms.RosterForm, MANAGERS, "Name them")
    return page.serve(request, desk.set_roster, reverse("rota"))


def rules(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    form = forms.RulesForm(posted(request))
    if form.is_bound:
        require_role(request.user, Role.COMPLIANCE)
    if form.is_valid():
        with refusals_on(form):
            wanted = {rule: form.cleaned_data[rule] for rule in Rule.values}
            desk.set_rules(wanted, reason=form.cleaned_data["reason"], by=request.user)
            messages.success(request, "The rules hold from now.")
            return redirect("fitness-rules")
    now = modes()
    return render(request, "rota/rules.html", {"form": form, "rows": [(each, now[each], form[each]) for each in Rule]})
