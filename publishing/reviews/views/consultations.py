from datetime import UTC

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from assessor import clock
from assessor.markets import queries as markets
from assessor.markets.access import Right, markets_for, may, reports_for, require_supervisor
from assessor.markets.diffs import differences
from assessor.markets.models import MethodologyVersion
from assessor.people.access import DESK, SignedIn, require_role
from assessor.web.forms import posted, refusals_flashed, refusals_on, step_data, typed
from assessor.web.pages import page_of
from publishing.reviews import cessation, consultations, forms, periodic, queries
from publishing.reviews.models import Cessation


def overview(request: SignedIn) -> HttpResponse:
    require_role(user := request.user, *DESK)
    context = {
        "proposals": markets.undecided(user).filter(shipped=False, referral=None),
        "cessations": queries.cessations_waiting(user),
        "page": page_of(request, queries.consultations(user), 50),
    }
    return render(request, "reviews/overview.html", context)


def on_change(request: SignedIn, pk: int) -> HttpResponse:
    version = get_object_or_404(markets.versions(request.user), pk=pk)
    return _open(request, version, version.url)


def on_cessation(request: SignedIn, pk: int) -> HttpResponse:
    proposal = get_object_or_404(queries.cessations(request.user), pk=pk)
    return _open(request, proposal, reverse("dependents", args=[proposal.market.code]))


def _open(request: SignedIn, proposal: MethodologyVersion | Cessation, back: str) -> HttpResponse:
    require_supervisor(request.user, proposal.market)
    initial = {"text": proposal.reason, "closes": clock.today(UTC) + consultations.COMMENT_PERIOD}
    form = forms.OpeningForm(posted(request), initial=initial)
    if form.is_valid():
        with refusals_on(form):
            return redirect(consultations.begin(proposal, **form.cleaned_data, by=request.user).url)
    page = {"title": f"Consult on {proposal.market.name}", "button": "Open it and tell subscribers", "back": back}
    return render(request, "web/form_page.html", {"form": form, **page})


def consultation(request: SignedIn, pk: int) -> HttpResponse:
    user, step = request.user, request.POST.get("step")
    found = get_object_or_404(queries.consultations(user), pk=pk)
    said, outcome = (
        forms.CommentForm(step_data(request, "comment")),
        forms.OutcomeForm(step_data(request, "adopt", "drop")),
    )
    if said.is_valid():
        with refusals_on(said):
            consultations.comment(found, **said.cleaned_data, by=user)
            return redirect(found.url)
    if outcome.is_valid():
        with refusals_on(outcome):
            consultations.decide(found, adopted=step == "adopt", **outcome.cleaned_data, by=user)
            messages.success(request, "Decided. The notice has gone out.")
            return redirect(found.url)
    if step in ("reply", "consent"):
        with refusals_flashed(request):
            if step == "consent":
                consultations.consent(found, note=typed(request, "note"), by=user)
            elif comment := next(
                (each for each in found.comments.all() if str(each.pk) == typed(request, "comment")), None
            ):
                consultations.reply(comment, text=typed(request, "text"), withheld="withheld" in request.POST, by=user)
        return redirect(found.url)
    version = found.version
    context = {
        "consultation": found,
        "differences": differences(version.based_on.rules, version.rules) if version and version.based_on else [],
        "reliance": found.cessation and cessation.reliance(found.market, found.proposed_day),
        "said": said,
        "outcome": outcome,
        "decides": may(user, Right.SUPERVISE, found.market.report),
    }
    return render(request, "reviews/consultation.html", context)


def dependents(request: SignedIn, code: str) -> HttpResponse:
    user = request.user
    market = get_object_or_404(markets_for(user, Right.DESK), code=code)
    contract = forms.ContractForm(step_data(request, "contract"))
    ceasing, ending = forms.CessationForm(step_data(request, "cease")), forms.EndForm(step_data(request, "end"))
    if contract.is_valid():
        with refusals_on(contract):
            cessation.record_contract(market, **contract.cleaned_data, by=user)
            return redirect(request.path)
    if ceasing.is_valid():
        with refusals_on(ceasing):
            cessation.propose(market, **ceasing.cleaned_data, by=user)
            messages.success(request, "Proposed. Another person, a supervisor, puts it to consultation.")
            return redirect(request.path)
    if ending.is_valid():
        with refusals_flashed(request):
            chosen = get_object_or_404(queries.contracts(user), pk=ending.cleaned_data["contract"])
            cessation.end_contract(chosen, ending.cleaned_data["ends"], by=user)
        return redirect(request.path)
    context = {
        "market": market,
        "reliance": cessation.reliance(market, clock.today(market.report.tz)),
        "proposal": queries.cessations(user).filter(market=market).first(),
        "contract": contract,
        "ceasing": ceasing,
    }
    return render(request, "reviews/dependents.html", context)


def reviews(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    context = {"schedule": periodic.schedule(request.user), "page": page_of(request, queries.reviews(request.user), 30)}
    return render(request, "reviews/periodic.html", context)


def record_review(request: SignedIn, code: str) -> HttpResponse:
    report = get_object_or_404(reports_for(request.user, Right.SUPERVISE), code=code)
    form = forms.ReviewForm(posted(request), initial=request.GET.dict())
    if form.is_valid():
        with refusals_on(form):
            periodic.record(report, **form.cleaned_data, by=request.user)
            return redirect("reviews")
    page = {"title": f"Review of {report}", "button": "Record the review", "back": reverse("reviews")}
    return render(request, "web/form_page.html", {"form": form, **page})
