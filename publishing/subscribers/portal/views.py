from collections.abc import Mapping
from datetime import timedelta

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_POST

from assessor.markets.access import Right, markets_for, reports_for
from assessor.markets.rulebook import Rulebook
from assessor.people.access import SignedIn, auditors_may_post
from assessor.web.forms import refusals_flashed, refusals_on
from assessor.web.pages import go_back, page_of
from publishing.notices import queries as notices
from publishing.releases.labels import delivery_labels
from publishing.subscribers.portal import charts, curves, forms, watching
from publishing.subscribers.portal.series import series
from publishing.subscribers.portal.spreads import MOST_SYMBOLS, spreads
from publishing.subscribers.reports.queries import standing


@require_GET
def portal(request: SignedIn) -> HttpResponse:
    user, symbols = request.user, watching.symbols_of(request.user)
    quotes = watching.quotes_for(user, symbols)
    context = {
        "quotes": quotes,
        "unpriced": sorted(set(symbols) - {quote.price.symbol for quote in quotes}),
        "takes_any": reports_for(user, Right.PRICES).exists(),
        "issues": standing(user)[:8],
        "notices": notices.visible(user).filter(decision__approved=True)[:5],
    }
    return render(request, "subscribers/portal.html", context)


@auditors_may_post
@require_POST
def watch(request: SignedIn, symbol: str) -> HttpResponse:
    with refusals_flashed(request):
        (watching.watch if request.POST.get("watched") == "yes" else watching.stop_watching)(symbol, by=request.user)
    return go_back(request, reverse("portal"))


def _asked(request: SignedIn, most: int) -> Mapping[str, object] | None:
    """The watch list, until the person names symbols."""
    if "symbols" in request.GET:
        return request.GET
    watched = [quote.price for quote in watching.quotes_for(request.user, watching.symbols_of(request.user))]
    alike = [price.symbol for price in watched if price.unit == watched[0].unit]
    return {"symbols": " ".join(alike[:most])} if alike else None


@require_GET
def compare(request: SignedIn) -> HttpResponse:
    filters = forms.CompareFilters(_asked(request, forms.CompareFilters.MOST))
    context: dict[str, object] = {"filters": filters}
    if filters.is_valid():
        with refusals_on(filters):
            wanted = filters.cleaned_data
            found = series(request.user, wanted["symbols"], wanted["from"], wanted["to"], wanted["unit"])
            days = sorted({day for each in found for day in each.means}, reverse=True)
            context |= {"series": found, "chart": charts.over_time(found), "page": page_of(request, days, 30)}
    return render(request, "subscribers/compare.html", context)


@require_GET
def spread_map(request: SignedIn) -> HttpResponse:
    filters = forms.SpreadFilters(_asked(request, MOST_SYMBOLS))
    context: dict[str, object] = {"filters": filters}
    if filters.is_valid():
        with refusals_on(filters):
            wanted = filters.cleaned_data
            context["spreads"] = spreads(request.user, wanted["symbols"], wanted["date"], wanted["unit"])
    return render(request, "subscribers/spreads.html", context)


@require_GET
def forward_curve(request: SignedIn, code: str) -> HttpResponse:
    market, filters = (
        get_object_or_404(markets_for(request.user, Right.PRICES), code=code),
        forms.CurveFilters(request.GET),
    )
    wanted = filters.cleaned_data if filters.is_valid() else {}
    prices = curves.curve(request.user, market, wanted.get("date"))
    against = wanted.get("against") or (prices[0].date - timedelta(days=1) if prices else None)
    earlier = curves.curve(request.user, market, against) if prices else []
    pairs = curves.like_for_like(prices, earlier)
    labels = delivery_labels(market, prices[0].date, Rulebook([market])) if prices else {}
    context = {
        "market": market,
        "filters": filters,
        "rows": [(*pair, pair.change) for pair in pairs],
        "earlier": earlier[0].date if earlier else None,
        "labels": labels,
        "chart": charts.by_period(pairs, labels),
    }
    return render(request, "subscribers/curve.html", context)
