"""Proposing a market or a change: through the form, or from a file."""

from collections.abc import Callable
from datetime import timedelta

from django.forms import Form
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from assessor.engine.errors import MethodologyError
from assessor.engine.methodology import Methodology
from assessor.engine.methodology_files import validate
from assessor.markets import catalogue, forms, methodologies, queries, starters
from assessor.markets.access import require_assessor
from assessor.markets.constants import far_constants
from assessor.markets.editor.layout import Layout
from assessor.markets.editor.reading import Keys, keys_of, typed_keys
from assessor.markets.models import Market, MethodologyVersion
from assessor.markets.rulebook import Rulebook
from assessor.people.access import EDITORIAL, SignedIn, require_role
from assessor.web.forms import posted, refusals_on, typed
from assessor.web.questions import has_plus, move_meant, unconfirmed


def new_market(request: SignedIn) -> HttpResponse:
    user = request.user
    require_role(user, *EDITORIAL)
    start, keys = forms.StartForm(request.GET if "template" in request.GET else None, user=user), None
    if start.is_valid():
        with refusals_on(start):
            chosen = start.cleaned_data
            if code := chosen["copy"].upper():
                keys = keys_of(starters.original(code, user)) | {"code": "", "name": ""}
            else:
                keys = starters.from_template(chosen["template"] or "range", chosen["report"])
    if keys is None:
        start.initial = request.GET.dict()
        return render(request, "markets/start.html", {"form": start})
    form = forms.NewMarketForm(posted(request), user=user, initial={"report": request.GET["report"]})

    def propose(rules: Methodology) -> MethodologyVersion:
        if Market.objects.filter(code=rules.code, methodologies__decision__approved=True).exists():
            raise MethodologyError([f"code: the desk has a market {rules.code} already"])
        return methodologies.propose(rules, effective=None, **form.cleaned_data, by=user)

    return _edit(request, keys, form, propose, title="A new market", back=reverse("markets"))


def change(request: SignedIn, code: str) -> HttpResponse:
    """Starts from the newest approved version, from `?from=NUMBER`, or from `?from=catalogue`."""
    market = queries.market(request.user, code)
    require_assessor(request.user, market)
    rulebook, origin = Rulebook([market]), request.GET.get("from", "")
    approved = rulebook.versions(market)
    if origin == "catalogue":
        try:
            rules = catalogue.market(code).versions[-1][1]
        except KeyError:
            raise Http404 from None
    elif origin.isdecimal() and len(origin) < 9:
        rules = queries.version(request.user, code, int(origin)).rules
    else:
        rules = (approved[0] if approved else market.methodologies.latest("number")).rules
    soonest = max(rulebook.today(market) + timedelta(days=1), rulebook.starts(approved[0])) if approved else None
    form = forms.ProposalForm(posted(request), initial={"effective": soonest})

    def propose(rules: Methodology) -> MethodologyVersion:
        if rules.code != code:
            raise MethodologyError([f"code: stays {code}, since symbols are fixed"])
        return methodologies.propose(rules, report=market.report, **form.cleaned_data, by=request.user)

    return _edit(
        request,
        keys_of(rules),
        form,
        propose,
        before=approved[0].rules if approved else rules,
        title=f"Change {market.name}",
        back=market.url,
    )


def _edit(
    request: SignedIn,
    keys: Keys,
    form: Form,
    propose: Callable[[Methodology], MethodologyVersion],
    *,
    before: Methodology | None = None,
    **words: str,
) -> HttpResponse:
    problems: list[str] = []
    meant = typed(request, "meant")
    if request.method == "POST":
        keys = typed_keys(request.POST)
    if request.POST.get("step") == "propose" and not request.htmx:  # type: ignore[attr-defined]
        try:
            rules = validate(keys)
            asked, meant = unconfirmed(_questions(before, rules, keys), meant)
            problems = [f"{key.partition(' ')[0]}: {question.removesuffix('.')}" for key, question in asked.items()]
            if form.is_valid() and not asked:
                with refusals_on(form):
                    return redirect(propose(rules).url)
        except MethodologyError as error:
            problems = error.problems
    touched = request.POST.get("add") or request.POST.get("remove") or request.headers.get("HX-Trigger-Name", "")
    context = {"layout": Layout(keys, problems, touched=touched), "form": form, "refused": bool(problems), **words}
    return render(request, "markets/editor.html", context | {"meant": meant})


def _questions(before: Methodology | None, rules: Methodology, keys: Keys) -> dict[str, str]:
    """About the constants, each under its setting and what was typed there."""
    far, found = far_constants(before, rules), {}
    for place, (constant, sent) in enumerate(zip(rules.constants, keys.get("constants", ()), strict=True), start=1):
        if constant.value is not None:
            sign = move_meant(constant.value) if has_plus(sent["value"]) else ""
            found[f"constants[{place}].value {sent['value']}"] = f"{sign} {far.get(place, '')}".strip()
    return found


def import_file(request: SignedIn) -> HttpResponse:
    require_role(request.user, *EDITORIAL)
    form = forms.ImportForm(posted(request), request.FILES or None, user=request.user, initial=request.GET.dict())
    if form.is_valid():
        with refusals_on(form):
            sent = dict(form.cleaned_data)
            file = forms.market_file(sent.pop("file"))
            sent["effective"] = sent["effective"] or file.effective
            return redirect(methodologies.propose(file.methodology, **sent, by=request.user).url)
    lead = "A file with a new code makes a market. One with a known code proposes its next version."
    page = {"title": "Import a methodology", "lead": lead, "button": "Propose it", "back": reverse("markets")}
    return render(request, "web/form_page.html", {"form": form, **page})
