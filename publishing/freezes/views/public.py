"""Released freezes and public postings. Subscribers see these pages."""

from django.db.models import Max
from django.http import Http404, HttpResponse
from django.shortcuts import render

from assessor.engine.postings import Sort
from assessor.markets.access import Right
from assessor.people.access import SignedIn
from assessor.web.pages import page_of
from deals.postings.layouts import LAYOUTS
from deals.postings.readers import readers_of, sorts_for, zone_of
from publishing.freezes import queries, racks
from publishing.freezes.columns import columns_for
from publishing.freezes.forms import BoardFilters
from publishing.releases import queries as released


def posted(request: SignedIn) -> HttpResponse:
    user, filters = request.user, BoardFilters(request.GET)
    words, sorts = filters.cleaned_data["q"] if filters.is_valid() else "", sorts_for(user, Right.PRICES)
    context = {
        "markets": queries.markets(user, Right.PRICES),
        "has_racks": (has_racks := bool(racks.rack_pools(user))),
        "crudes": [layout for key in sorts if (layout := LAYOUTS[key]).sort is Sort.CRUDE],
        "cities": racks.cities(user, words) if has_racks else [],
    }
    return render(request, "freezes/posted.html", context)


def board(request: SignedIn, code: str) -> HttpResponse:
    """One released freeze: the latest, or the last by a date."""
    user, filters = request.user, BoardFilters(request.GET)
    markets = queries.markets(user, Right.PRICES)
    if not (market := next((each for each in markets if each.code == code), None)):
        raise Http404
    wanted = filters.cleaned_data if filters.is_valid() else {}
    own = released.visible(user).filter(market=market)
    day = (own.filter(date__lte=wanted["date"]) if wanted.get("date") else own).aggregate(last=Max("date"))["last"]
    page = page_of(
        request, queries.matching(released.latest(own.filter(date=day)), wanted.get("q", "")).order_by("symbol")
    )
    context = {"market": market, "date": day, "filters": filters, "page": page, "columns": columns_for(page)}
    return render(request, "freezes/board.html", context)


def rack(request: SignedIn, city: str) -> HttpResponse:
    user, filters = request.user, BoardFilters(request.GET)
    markets, day = racks.markets_of_city(user, city), filters.cleaned_data["date"] if filters.is_valid() else None
    chosen = request.GET.get("freeze") or next((each.code for each in markets), "")
    found = racks.City(user, city, next((each for each in markets if each.code == chosen), None), day)
    net, terminal = request.GET.get("basis") == "net", request.GET.get("terminals") == "all"
    context = {
        "city": found,
        "markets": markets,
        "display": racks.Display(found, net=net, terminal=terminal),
        "tz": zone_of(readers_of(found.pool)),
    }
    return render(request, "freezes/rack.html", context)
