from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from assessor.markets.queries import versions
from assessor.people.access import SignedIn
from assessor.web.forms import refusals_flashed
from assessor.web.pages import page_of
from publishing.releases.forms import Dates
from publishing.reviews import backtests, queries
from publishing.reviews.backtests import Comparison


@require_POST
def run(request: SignedIn, pk: int) -> HttpResponse:
    version, span = get_object_or_404(versions(request.user), pk=pk), Dates(request.POST, required=True)
    if span.is_valid():
        with refusals_flashed(request):
            test = backtests.run(version, span.cleaned_data["from"], span.cleaned_data["to"], by=request.user)
            return redirect(test.url)
    else:
        messages.error(request, "Give the first and last day of the back-test, in that order.")
    return redirect(version.url)


def backtest(request: SignedIn, pk: int) -> HttpResponse:
    test = get_object_or_404(queries.backtests(request.user), pk=pk)
    rows = [Comparison.of(row) for row in test.rows]
    symbols = list(dict.fromkeys(row.symbol for row in rows))
    symbol = request.GET.get("symbol") or next(iter(symbols), "")
    differing = [row for row in rows if row.differs]
    context = {
        "test": test,
        "symbols": symbols,
        "symbol": symbol,
        "chart": backtests.chart([row for row in rows if row.symbol == symbol]),
        "page": page_of(request, differing),
        "largest": max((row.change for row in differing if row.change is not None), key=abs, default=None),
    }
    return render(request, "reviews/backtest.html", context)
