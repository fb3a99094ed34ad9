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
from assessor.tables.dates import DateOrder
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
TYPED_ANSWERS = ("market", "price", "volume", "time")
_ANSWER = re.compile(r"answer\.([0-9]{1,4})\.(\w{1,20})")


class IntakeForm(forms.Form):
    pasted = forms.CharField(required=False, label="Paste a conversation", widget=forms.Textarea(attrs={"rows": 4}))
    file = forms.FileField(required=False, label="Or an e-mail, a mailbox or a chat's export")
    source = forms.CharField(required=False, max_length=200, widget=forms.TextInput(attrs={"list": "inbox-sources"}))
    market = forms.CharField(
        required=False,
        max_length=200,
        label="Market, where it names none",
        widget=forms.TextInput(attrs={"list": "inbox-markets"}),
    )
    zone = forms.ChoiceField(required=False, label="Its times are in")
    date_order = forms.ChoiceField(
        required=False,
        label="Its dates",
        choices=[("", "Ask if in doubt"), (DateOrder.DAY_FIRST, "Day first"), (DateOrder.MONTH_FIRST, "Month first")],
    )

    def __init__(self, request: SignedIn) -> None:
        initial = {"zone": request.session.get("inbox_zone")}
        super().__init__(posted(request), request.FILES or None, initial=initial, auto_id="intake_%s")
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


def as_file(upload: "UploadedFile[bytes]") -> File:
    return File(upload.name or "upload", upload.read(limits.MAX_BYTES + 1))


def take_in(file: File, way: Way, said: dict[str, Any], by: User) -> intake.Received:
    market = queries.market_coded(said["market"], by, Right.ASSESS) if said["market"] else None
    zone, source = ZoneInfo(said["zone"]) if said["zone"] else None, queries.source_named(said["source"])
    order = DateOrder(said["date_order"]) if said["date_order"] else None
    return intake.receive(file, way=way, by=by, source=source, market=market, zone=zone, date_order=order)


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
            if received.known and not (received.new or said["file"]):
                known += " If the same words were said again, paste them with their time: [14:05] Ann: …"
            messages.success(request, f"{len(received.new)} new, {priced} with a price.{known}")
            return redirect("inbox")
    page = "waiting" if "more" in request.GET else "panel" if is_htmx(request) else "inbox"
    return render(request, f"inbox/{page}.html", _shared(request.user) | _next_cards(request) | {"form": form})


def _next_cards(request: SignedIn) -> dict[str, Any]:
    """As many as the page has room for, besides those that it shows."""
    shown = [each for each in request.GET.getlist("shown")[:SHOWN] if each.isdecimal() and len(each) < 18]
    rest = queries.waiting(request.user).exclude(pk__in=shown)
    related = rest.select_related("source").prefetch_related("enclosures__file", "citations__input__market")
    first = list(related[: SHOWN - len(shown)])
    lexicon = Lexicon() if first else None
    cards = [Card(propose(each, lexicon)) for each in first if lexicon]
    return {"cards": cards, "more": rest.count() - len(cards), "is_empty": not (cards or shown)}


@require_http_methods(["GET", "POST"])
def message(request: SignedIn, pk: int) -> HttpResponse:
    require_role(request.user, *(EDITORIAL if request.method == "POST" else DESK))
    found = get_object_or_404(queries.visible(request.user), pk=pk)
    card = _step(request, found) if request.method == "POST" else None
    closure = Closure.objects.filter(message=found).first()
    if closure or not found.looks_like_a_price:
        card = None
    elif card is None:
        card = Card(propose(found, Lexicon()))
    if request.method == "POST" and not (card or is_htmx(request)):
        return redirect("inbox")
    context = _shared(request.user) | {"message": found, "closure": closure, "card": card}
    if not is_htmx(request):
        return render(request, "inbox/message.html", context)
    return render(request, "inbox/card.html" if card else "inbox/closed.html", context)


def _shared(user: User) -> dict[str, Any]:
    return {
        "reasons": Dismissal.choices,
        "typed_answers": TYPED_ANSWERS,
        "sources": Source.objects.order_by("name").values_list("name", flat=True),
        "markets": markets_for(user, Right.ASSESS).order_by("code").values_list("code", "name"),
    }


def _step(request: SignedIn, found: InboxMessage) -> Card | None:
    """The card again, unless the message is now closed."""
    given = {
        name: value.replace("\0", "").strip()[:200]
        for name in filter(_ANSWER.fullmatch, request.POST)
        for value in request.POST.getlist(name)
        if value.strip()
    }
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
