import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from assessor.markets.access import Right, markets_for, reports_for
from assessor.people.access import DESK, EDITORIAL, SignedIn, require_role
from assessor.people.models import User
from assessor.refusals import Invalid, Refusal
from assessor.tables.files import File
from assessor.web.forms import posted, refusals_on, typed
from deals.messages import confirming, intake, queries
from deals.messages.formats import limits
from deals.messages.lexicon import Lexicon
from deals.messages.models import Closure, Dismissal, InboxMessage, Way
from deals.messages.proposals import Proposed, propose
from deals.sources.models import Source
from publishing.assessments.plausibility import doubt
from publishing.assessments.views.showing import is_htmx

SHOWN = 50
_ANSWER = re.compile(r"answer\.([0-9]{1,4})\.(\w{1,20})")


class IntakeForm(forms.Form):
    pasted = forms.CharField(required=False, label="Paste a conversation", widget=forms.Textarea(attrs={"rows": 4}))
    file = forms.FileField(required=False, label="Or an e-mail, a mailbox or a chat's export")
    source = forms.CharField(required=False, max_length=200, widget=forms.TextInput(attrs={"list": "inbox-sources"}))
    market = forms.CharField(required=False, max_length=200, label="Market, where it names none")
    zone = forms.ChoiceField(required=False, label="Its times are in")
    date_order = forms.ChoiceField(
        required=False,
        label="Its dates",
        choices=[("", "Ask if in doubt"), ("dmy", "Day first"), ("mdy", "Month first")],
    )

    def __init__(self, request: SignedIn) -> None:
        super().__init__(posted(request), request.FILES or None, initial={"zone": request.session.get("inbox_zone")})
        zones = dict.fromkeys(str(report.tz) for report in reports_for(request.user, Right.ASSESS))
        self.fields["zone"].choices = [(zone, zone) for zone in {**zones, "UTC": None}]  # type: ignore[attr-defined]


@dataclass(frozen=True)
class Card:
    """One waiting message, with what has been typed on it."""

    proposed: Proposed
    answers: dict[str, str] = field(default_factory=dict)
    without: frozenset[int] = frozenset()
    source: str = ""
    note: str = ""
    remember: bool = False
    problem: str = ""

    @property
    def can_remember(self) -> bool:
        return any(name.endswith(".market") for name in self.answers)


def as_file(upload: UploadedFile) -> File:
    return File(upload.name or "upload", upload.read(limits.MAX_BYTES + 1))


def take_in(file: File, way: Way, said: dict[str, Any], by: User) -> intake.Received:
    market = markets_for(by, Right.ASSESS).filter(code=said["market"].upper()).first()
    if said["market"] and not market:
        raise Invalid(market="None of your markets has this code.")
    zone, source = ZoneInfo(said["zone"]) if said["zone"] else None, queries.source_named(said["source"])
    return intake.receive(
        file, way=way, by=by, source=source, market=market, zone=zone, date_order=said["date_order"] or None
    )


@require_http_methods(["GET", "POST"])
def inbox(request: SignedIn) -> HttpResponse:
    require_role(request.user, *(EDITORIAL if request.method == "POST" else DESK))
    form = IntakeForm(request)
    if form.is_valid():
        with refusals_on(form):
            said = form.cleaned_data
            if said["file"] and said["pasted"]:
                raise Invalid(file="Send the paste and the file one after the other.")
            file = as_file(said["file"]) if said["file"] else File("pasted.txt", said["pasted"].encode())
            received = take_in(file, Way.UPLOAD if said["file"] else Way.PASTE, said, request.user)
            request.session["inbox_zone"] = said["zone"]
            priced = sum(each.looks_like_a_price for each in received.new)
            known = f" {received.known} had come before." if received.known else ""
            messages.success(request, f"{len(received.new)} new, {priced} with a price.{known}")
            return redirect("inbox")
    waiting = queries.waiting(request.user)
    first = list(waiting.select_related("source").prefetch_related("enclosures__file")[:SHOWN])
    lexicon = Lexicon() if first else None
    cards = [Card(propose(each, lexicon)) for each in first if lexicon]
    context = _shared() | {"form": form, "cards": cards, "more": waiting.count() - len(cards)}
    return render(request, "inbox/waiting.html" if is_htmx(request) else "inbox/inbox.html", context)


@require_http_methods(["GET", "POST"])
def message(request: SignedIn, pk: int) -> HttpResponse:
    require_role(request.user, *(EDITORIAL if request.method == "POST" else DESK))
    found = get_object_or_404(queries.visible(request.user), pk=pk)
    card = _step(request, found) if request.method == "POST" else None
    closure = Closure.objects.filter(message=found).first()
    if found.looks_like_a_price and not closure:
        card = card or Card(propose(found, Lexicon()))
    else:
        card = None
    if request.method == "POST" and not (card or is_htmx(request)):
        return redirect("inbox")
    context = _shared() | {"message": found, "closure": closure, "card": card}
    if not is_htmx(request):
        return render(request, "inbox/message.html", context)
    return render(request, "inbox/card.html" if card else "inbox/closed.html", context)


def _shared() -> dict[str, Any]:
    return {"reasons": Dismissal.choices, "sources": Source.objects.order_by("name").values_list("name", flat=True)}


def _step(request: SignedIn, found: InboxMessage) -> Card | None:
    """The card again, unless the message is now closed."""
    given = {name: typed(request, name) for name in request.POST if _ANSWER.fullmatch(name)}
    answers: dict[int, dict[str, str]] = defaultdict(dict)
    for name, value in given.items():
        _, place, asked = name.split(".")
        answers[int(place)][asked] = value
    unticked = set(request.POST.getlist("line")) - set(request.POST.getlist("ticked"))
    without = frozenset(int(each) for each in unticked if each.isdecimal() and len(each) < 5)
    note, remember, source, problem = typed(request, "note")[:4000], "remember" in request.POST, None, ""
    try:
        if reason := typed(request, "dismiss"):
            confirming.dismiss(found, reason, note=note, by=request.user)
            return None
        source = queries.source_named(typed(request, "source"))
        if typed(request, "step") == "log":
            confirming.confirm(
                found,
                by=request.user,
                source=source,
                answers=answers,
                without=without,
                note=note,
                seen=typed(request, "seen"),
                remember=remember,
                doubt=doubt,
            )
            return None
    except Invalid as invalid:
        problem = " ".join(invalid.problems.values())
    except Refusal as refusal:
        problem = refusal.message
    proposed = propose(found, Lexicon(), source=source, answers=answers, doubt=doubt)
    return Card(proposed, given, without, typed(request, "source"), note, remember, problem)
