"""Published prices. Subscribers see these pages, so they show nothing but `Price` rows."""

from datetime import timedelta

from django.db.models import Max, Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from assessor.engine.facts import CLOSE
from assessor.markets.access import Right, markets_for, reports_for
from assessor.markets.locks import code_of
from assessor.markets.rulebook import Rulebook
from assessor.people.access import SignedIn
from assessor.web.pages import page_of
from publishing.releases import history, queries
from publishing.releases.forms import Dates
from publishing.releases.labels import delivery_labels
from publishing.releases.lineage import lineage

SHOWN_AT_FIRST = timedelta(days=366)
LEAD_IN = timedelta(days=14)  # read before the span, for its first day's change
_WITHHELD = {
    "last": "last",
    "weighted_average": "the weighted average",
    "measures": "the best bid and offer",
    "statement": "the number, sizes and prices of the deals",
}


def prices(request: SignedIn) -> HttpResponse:
    markets, report = markets_for(request.user, Right.PRICES), request.GET.get("report", "")
    if report:
        markets = markets.filter(report__code=report)
    for word in request.GET.get("q", "").split():
        markets = markets.filter(Q(code__icontains=word) | Q(name__icontains=word))
    page = page_of(request, markets.order_by("report__name", "pk"), 80)
    context = {
        "page": page,
        "quotes": history.latest_quotes(request.user, list(page)),
        "reports": reports_for(request.user, Right.PRICES),
        "chosen": report,
    }
    return render(request, "releases/prices.html", context)


def price_history(request: SignedIn, symbol: str) -> HttpResponse:
    market = get_object_or_404(markets_for(request.user, Right.PRICES), code=code_of(symbol))
    rulebook, edition = Rulebook([market]), request.GET.get("edition", CLOSE)
    symbols, is_freeze = rulebook.symbols(market), any(each.rules.is_freeze for each in rulebook.versions(market))
    if is_freeze and symbol == market.code:
        return redirect("posted-prices", market.code)
    if is_freeze:
        symbols = list(queries.visible(request.user).filter(symbol=symbol).values_list("symbol", flat=True)[:1])
    if symbol not in symbols and symbol != market.code:
        raise Http404
    symbol = symbol if symbol in symbols or not symbols else symbols[0]
    filters = Dates(request.GET, required=False)
    wanted = filters.cleaned_data if filters.is_valid() else {}
    own = queries.visible(request.user).filter(symbol=symbol, edition=edition)
    context = {"market": market, "symbol": symbol, "symbols": symbols, "edition": edition, "filters": filters}
    context |= {"editions": rulebook.editions(market), "has_curve": len(symbols) > 2}
    if len(symbols) > 1:
        context["labels"] = delivery_labels(market, rulebook.latest_day(market), rulebook)
    if last := wanted.get("to") or own.aggregate(last=Max("date"))["last"]:
        first = wanted.get("from") or last - SHOWN_AT_FIRST
        found = queries.prices(request.user, market=market.code, first=first - LEAD_IN, last=last, edition=edition)
        found = found.filter(symbol=symbol) if is_freeze else found
        quotes = history.with_moves(market, found, rulebook)
        quotes = [quote for quote in quotes if quote.price.symbol == symbol and quote.price.date >= first]
        context |= {
            "chart": history.chart([quote.price for quote in quotes]),
            "page": page_of(request, quotes[::-1], 60),
        }
    return render(request, "releases/history.html", context)


def price(request: SignedIn, pk: int) -> HttpResponse:
    """One price, with its statement and every revision."""
    found = get_object_or_404(queries.visible(request.user).select_related("market__report"), pk=pk)
    revisions = queries.visible(request.user).filter(symbol=found.symbol, date=found.date, edition=found.edition)
    context = {
        "price": found,
        "revisions": list(revisions.order_by("-revision")),
        "withheld": [_WITHHELD[field] for field in found.withholdings.order_by("pk").values_list("field", flat=True)],
        "lineage": lineage(found, request.user),
    }
    return render(request, "releases/price.html", context)
