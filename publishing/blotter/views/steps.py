"""What is done from the blotter. Its script gets JSON: a `message`, and on a refusal the `problems` of single rows."""

import json
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.http import require_POST

from assessor.engine.wording import counted
from assessor.markets.rulebook import listed
from assessor.people.access import DESK, EDITORIAL, SignedIn, require_role
from assessor.refusals import Invalid, Refusal
from assessor.tables.numbers import read_number
from assessor.web.forms import refusals_flashed, typed
from assessor.web.pages import go_back
from assessor.web.questions import has_plus, unconfirmed
from publishing.assessments import signoff
from publishing.assessments.models import AdjustmentReason
from publishing.assessments.reviews import seen_in
from publishing.blotter import edits, own_markets
from publishing.blotter.edits import Changed, Edit
from publishing.releases.actions import release
from publishing.releases.commentary import queries as commentaries
from publishing.releases.commentary.actions import approve_with_prices
from publishing.releases.spans import MOST_DAYS

_FIGURES = ("low", "high", "move", "shift")


def _in_json(view: Callable[[SignedIn], str | JsonResponse]) -> Callable[[SignedIn], HttpResponse]:
    @wraps(view)
    def answering(request: SignedIn) -> HttpResponse:
        try:
            said = view(request)
        except Refusal as refusal:
            problems = refusal.problems if isinstance(refusal, Invalid | Changed) else {}
            body = {"message": refusal.message, "code": refusal.code, "problems": problems}
            return JsonResponse(body, status=refusal.status)
        return JsonResponse({"message": said}) if isinstance(said, str) else said

    return answering


@require_POST
def sign(request: SignedIn) -> HttpResponse:
    """Submit, approve, release or return the ticked days: all of them, or none. A market's page posts here too."""
    require_role(request.user, *DESK)
    if request.get_preferred_type(["text/html", "application/json"]) == "application/json":
        return _in_json(_sign)(request)
    with refusals_flashed(request):
        messages.success(request, _sign(request))
    return go_back(request, reverse("sign-off"))


def _sign(request: SignedIn) -> str:
    user = request.user
    if (step := request.POST.get("step", "")) not in ("submit", "approve", "release", "return"):
        raise Http404
    if not (seen := seen_in(request.POST.getlist(step), user)):
        raise Invalid(rows=f"Tick at least one row to {step}.")
    days = listed(list(seen))
    if step == "release":
        return f"Released {days}: {counted(release(seen, by=user, digests=seen).prices.count(), 'price')}."
    if step == "return":
        signoff.send_back(seen, reason=typed(request, "reason"), by=user)
        return f"Returned {days}."
    if step == "submit":
        signoff.submit(seen, by=user)
        return f"Submitted {days}."
    ticked = [pk[:18] for pk in request.POST.getlist("commentary") if pk.isdecimal()]
    words = (get_object_or_404(commentaries.visible(user), pk=pk) for pk in ticked)
    approve_with_prices(seen, typed(request, "answer"), None, *words, by=user)
    return f"Approved {days}."


@require_POST
@_in_json
def save(request: SignedIn) -> str | JsonResponse:
    """Figures that look like slips are asked about once. Sending them again confirms them."""
    require_role(request.user, *EDITORIAL)
    wanted = _edits_in(request)
    questions = edits.Plan(wanted, request.user).questions()
    tokens = {edit: repr([edit.key, *(getattr(edit, name) for name in _FIGURES)]) for edit in questions}
    asked, meant = unconfirmed({tokens[edit]: text for edit, text in questions.items()}, typed(request, "meant"))
    if asked:
        problems = {edit.key: asked[token] for edit, token in tokens.items() if token in asked}
        return JsonResponse({"message": "", "code": "question", "problems": problems, "meant": meant}, status=400)
    reason = typed(request, "reason")
    known = AdjustmentReason(reason) if reason in dict(AdjustmentReason.before_release()) else None
    changed = edits.apply(wanted, reason=known, note=typed(request, "note")[:4000], by=request.user)
    return f"Saved {counted(len(wanted), 'change')} in {counted(len(changed), 'market')}."


def _edits_in(request: SignedIn) -> list[Edit]:
    try:
        sent = [
            {name: str(value) for name, value in each.items()} for each in json.loads(request.POST.get("edits", ""))
        ]
    except (ValueError, TypeError, AttributeError):
        raise Invalid(edits="The changes could not be read. Load the page again.") from None
    if len(sent) > MOST_DAYS:
        raise Invalid(edits=f"Save at most {MOST_DAYS:,} changes at a time.")
    tokens = [each.get("token", "") for each in sent]
    days = {f"{day.market.code} {day.date} {day.edition}": day for day in seen_in(tokens, request.user)}
    found, problems = [], {}
    for each, token in zip(sent, tokens, strict=True):
        name, _, digest = token.rpartition(" ")
        if name not in days:
            raise Http404
        plain: dict[str, Any] = {"day": days[name], "period": each.get("period", ""), "seen": digest}
        try:
            figures: dict[str, Any] = {name: read_number(each[name]) for name in _FIGURES if each.get(name)}
        except ValueError as error:
            problems[Edit(**plain).key] = f"{days[name].market.name}: {error}"
            continue
        plus = frozenset(end for end in ("low", "high") if has_plus(each.get(end, "")))
        found.append(Edit(**plain | figures, follow=each.get("follow", ""), restore="restore" in each, plus=plus))
    if problems:
        raise Invalid(**problems)
    return found


@require_POST
@_in_json
def mine(request: SignedIn) -> str:
    require_role(request.user, *EDITORIAL)
    codes, is_own = (
        [code.replace("\0", "") for code in request.POST.getlist("market")],
        request.POST.get("own") == "yes",
    )
    own_markets.mark(codes, is_own=is_own, by=request.user)
    return f"{'Added' if is_own else 'Took'} {counted(len(codes), 'market')} {'to' if is_own else 'off'} your list."
