"""Reports, the catalogue and grants."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from assessor import clock
from assessor.markets import actions, forms, methodologies, queries
from assessor.markets.access import Right, may, reports_for
from assessor.markets.models import Grant
from assessor.markets.rulebook import Rulebook
from assessor.people.access import STAFF, SignedIn, require_role
from assessor.people.models import Role
from assessor.people.queries import people
from assessor.people.views.people import say
from assessor.web.forms import posted, refusals_flashed, refusals_on, typed
from assessor.web.pages import page_of


def reports(request: SignedIn) -> HttpResponse:
    require_role(request.user, *STAFF)
    return render(request, "markets/reports.html", {"reports": queries.reports(request.user)})


def catalogue(request: SignedIn) -> HttpResponse:
    require_role(request.user, *STAFF)
    if request.method == "POST":
        with refusals_flashed(request):
            found = actions.switch_on(typed(request, "report"), by=request.user)
            messages.success(
                request, f"{found} is on. Grant it to people; a supervisor then approves its methodologies."
            )
        return redirect(request.path)
    return render(request, "markets/catalogue.html", {"offers": queries.offers()})


def new_report(request: SignedIn) -> HttpResponse:
    require_role(request.user, Role.ADMINISTRATOR)
    form = forms.NewReportForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            return redirect(actions.create_report(**form.cleaned_data, by=request.user).url)
    page = {"title": "A report of your own", "button": "Create the report", "back": reverse("markets")}
    return render(request, "web/form_page.html", {"form": form, **page})


def report(request: SignedIn, code: str) -> HttpResponse:
    user, step = request.user, request.POST.get("step")
    found = get_object_or_404(reports_for(user, Right.RULES), code=code)
    proposals = queries.undecided(user).filter(market__report=found).defer("document")
    initial = {name: getattr(found, name) for name in forms.ReportForm.base_fields}
    form = forms.ReportForm(request.POST if step == "change" else None, initial=initial)
    if form.is_valid():
        with refusals_on(form):
            actions.change_report(found, **form.cleaned_data, by=user)
            messages.success(request, "Saved.")
            return redirect(found.url)
    if step == "approve":
        with refusals_flashed(request):
            if shipped := list(proposals.filter(shipped=True, referral=None).defer(None)):
                methodologies.decide(shipped, approved=True, by=user)
                messages.success(request, f"Approved the catalogue's methodologies for {found}.")
        return redirect(found.url)
    markets = queries.matching(found.markets.select_related("report"), request.GET.get("q", ""))
    page = page_of(request, queries.by_section(markets), 200)
    rulebook, today = Rulebook(page), clock.today(found.tz)
    in_force = {each: rulebook.rules_on(each, today) for each in page}
    supervises = may(user, Right.SUPERVISE, found)
    context = {
        "report": found,
        "page": page,
        "lines": [(each, rules, rules and rules.unset_constants(today)) for each, rules in in_force.items()],
        "shipped": proposals.filter(shipped=True).count(),
        "proposals": proposals.filter(shipped=False),
        "grants": Grant.objects.filter(content_object=found).select_related("user", "permission").order_by("user"),
        "supervises": supervises,
        "form": form if supervises or user.role == Role.ADMINISTRATOR else None,
    }
    return render(request, "markets/report.html", context)


def grants(request: SignedIn, pk: int) -> HttpResponse:
    person = get_object_or_404(people(request.user), pk=pk)
    form = forms.GrantsForm(posted(request), person)
    if form.is_valid():
        with refusals_on(form):
            say(request, actions.set_grants(person, form.grants(), by=request.user), f"Saved the grants of {person}.")
            return redirect(request.path)
    return render(request, "markets/grants.html", {"person": person, "form": form})
