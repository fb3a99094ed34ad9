from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from assessor.audit.trail import action
from assessor.markets.access import Right, may, reports_for
from assessor.markets.models import Market
from assessor.markets.rulebook import Rulebook
from assessor.people.access import SignedIn
from assessor.refusals import Invalid
from assessor.web.forms import NumberField, posted, refusals_flashed, refusals_on
from assessor.web.questions import has_plus, move_meant
from deals.references import plausible
from deals.references.access import may_key, require_keyer
from deals.references.series import series_named
from publishing.subscribers.ticker import actions
from publishing.subscribers.ticker.tape import LABEL, tape

MOST_SHOWN = 200


class TickForm(forms.Form):
    symbol = forms.CharField(label="Futures", max_length=80, widget=forms.TextInput({"placeholder": "NYMEX-RB.M1"}))
    value = NumberField(label="Latest trade")
    confirmed = forms.BooleanField(label="An unusual value, checked", required=False)

    def require_meant(self) -> None:
        """A tick goes straight to subscribers, and there may be no settlement to compare it with."""
        data = self.cleaned_data
        is_signed = data["value"] < 0 or has_plus(self.data["value"])
        sign = move_meant(data["value"]) if is_signed else ""
        question = f"{sign} {plausible.doubt(series_named(data['symbol'].upper()), data['value'])}".strip()
        if question and not data["confirmed"]:
            raise Invalid(value=f"{question} Confirm it if it is right.")


def ticker(request: SignedIn) -> HttpResponse:
    user, form = request.user, TickForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            require_keyer(user)
            form.require_meant()
            actions.tick(form.cleaned_data.pop("symbol").upper(), **form.cleaned_data, by=user)
            return redirect(request.get_full_path())
    found = tape(user, request.GET.get("report", ""))
    context = {
        "tape": found,
        "inputs": found.inputs[:MOST_SHOWN],
        "label": LABEL,
        "form": form if form.is_bound or may_key(user) else None,
        "supervised": reports_for(user, Right.SUPERVISE),
    }
    return render(request, "subscribers/ticker.html", context)


def showing(request: SignedIn, code: str) -> HttpResponse:
    report = get_object_or_404(reports_for(request.user, Right.DESK), code=code)
    markets = list(report.markets.select_related("showing", "report"))
    rulebook = Rulebook(markets)
    markets = [market for market in markets if actions.has_own_log(market, rulebook)]
    if request.method == "POST":
        with refusals_flashed(request):
            _save(request, markets)
            messages.success(request, "Saved. It holds from now.")
        return redirect("showing", code)
    context = {"report": report, "markets": markets, "supervises": may(request.user, Right.SUPERVISE, report)}
    return render(request, "subscribers/showing.html", context)


@action
def _save(request: SignedIn, markets: list[Market]) -> None:
    for market in markets:
        ticked = {way: market.code in request.POST.getlist(way) for way in ("ticker", "deal_table")}
        actions.show(market, **ticked, by=request.user)
