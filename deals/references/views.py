from calendar import FRIDAY
from datetime import UTC, date, timedelta, tzinfo

from django.contrib import messages
from django.db.models import Count, Max, Min
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from assessor import clock
from assessor.markets.access import Right, reports_for
from assessor.markets.locks import code_of
from assessor.markets.rulebook import written
from assessor.people.access import DESK, SignedIn, require_role
from assessor.refusals import Invalid
from assessor.web.forms import posted, refusals_flashed, refusals_on
from assessor.web.pages import go_back, page_of
from deals.references import actions, arrivals, forms, plausible, product_codes, queries, substitutes
from deals.references.access import may_key, require_keyer
from deals.references.board import board
from deals.references.imports import PriceSifting
from deals.references.models import ExchangeProduct, ReferencePrice, Series
from deals.references.rates import DOLLAR, rates_from
from deals.references.series import known_series, unknown
from deals.sheets import background
from deals.sheets import views as workflow
from deals.sheets.forms import StartForm, file_from
from deals.sheets.models import Purpose
from deals.sheets.queries import upload_for


def day_page(request: SignedIn) -> HttpResponse:
    """A post carries the date that its page showed, which may be yesterday by then."""
    require_role(request.user, *DESK)
    wanted = request.GET.dict() | {"date": request.POST.get("date") or request.GET.get("date") or _today(request)}
    filters = forms.DayFilters(wanted)
    if not filters.is_valid():
        return render(request, "references/day.html", {"filters": filters})
    day, symbol = filters.cleaned_data["date"], filters.cleaned_data["symbol"].upper()
    if symbol and symbol not in known_series():
        filters.add_error("symbol", unknown(symbol))
    typed = [name.removesuffix("-value") for name, text in request.POST.items() if name.endswith("-value") and text]
    listed = board(request.user, day, first=symbol, also=typed)
    lines = [(line, forms.ValueForm(posted(request), line, focused=line is listed[0])) for line in listed]
    if request.method == "POST" and _key_in(request, day, {line.series.symbol: form for line, form in lines}):
        return go_back(request, request.get_full_path())
    context = {"filters": filters, "day": day, "lines": lines, "missing": sum(line.is_missing for line in listed)}
    return render(request, "references/day.html", context | _shared(request))


def _key_in(request: SignedIn, day: date, typed: dict[str, forms.ValueForm]) -> bool:
    entries = [
        actions.Entry(symbol, value, form.cleaned_data["reason"], form.cleaned_data["confirmed"])
        for symbol, form in typed.items()
        if form.is_valid() and (value := form.typed()) is not None
    ]
    try:
        if all(form.is_valid() for form in typed.values()):
            actions.key_in_all(day, entries, query_range=True, by=request.user)
    except actions.Refused as refused:
        for symbol, invalid in refused.by_symbol.items():
            with refusals_on(typed[symbol]):
                raise invalid from None
    if any(form.errors for form in typed.values()):
        messages.error(request, "Nothing was saved yet. See the marked lines.")
        return False
    symbols = ", ".join(entry.symbol for entry in entries)
    messages.success(request, f"Keyed in {symbols} for {written(day)}." if entries else "Nothing was changed.")
    return True


def all_series(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    words = request.GET.get("q", "").casefold()
    page = page_of(request, [it for it in known_series().values() if words in f"{it.symbol} {it.name}".casefold()])
    latest = queries.latest_before([each.symbol for each in page], date.max)
    return render(request, "references/all_series.html", {"page": page, "latest": latest})


def series_page(request: SignedIn, symbol: str) -> HttpResponse:
    series = _series(request, symbol)
    revisions = queries.history().filter(series__symbol=symbol).prefetch_related("intake__file")
    context = _shared(request) | {
        "series": series,
        "range": plausible.range_in_words(series),
        "page": page_of(request, revisions),
        "waiting": queries.substitutes_waiting(request.user).filter(series__symbol=symbol),
        "rejected": queries.substitutes().filter(series__symbol=symbol, decision__approved=False).reverse(),
    }
    return render(request, "references/series.html", context)


def add_series(request: SignedIn) -> HttpResponse:
    require_keyer(request.user)
    form = forms.SeriesForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            typed = form.cleaned_data | {"symbol": form.cleaned_data["symbol"].upper()}
            return redirect("series", actions.add_series(**typed, by=request.user).symbol)
    context = {"title": "Add a series", "button": "Add the series", "back": reverse("all-series"), "form": form}
    return render(request, "web/form_page.html", context)


def set_range(request: SignedIn, symbol: str) -> HttpResponse:
    series = _series(request, symbol)
    require_keyer(request.user)
    form = forms.RangeForm(
        posted(request), initial={name: getattr(series, name) for name in forms.RangeForm.base_fields}
    )
    if form.is_valid():
        with refusals_on(form):
            actions.set_range(symbol, **form.cleaned_data, by=request.user)
            messages.success(request, f"Set the plausible range of {series}.")
            return redirect("series", symbol)
    context = {
        "title": f"Plausible range of {series}",
        "lead": f"In {series.unit}. A value outside it is questioned, and shown to whoever signs a price over it.",
        "button": "Set the range",
    }
    return render(request, "web/form_page.html", context | {"form": form, "back": reverse("series", args=[symbol])})


def exchange_products(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    form = forms.ProductForm(posted(request))
    if form.is_bound:
        require_keyer(request.user)
    if form.is_valid():
        with refusals_on(form):
            row = product_codes.add_product(**form.cleaned_data, by=request.user)
            messages.success(request, f"From now on, {row} fills {row.family}.")
            return redirect("exchange-products")
    known = known_series()
    lines = [(each, pk, list(each.places(known).values())) for each, pk in product_codes.in_force().items()]
    return render(request, "references/products.html", {"form": form, "lines": lines, "may_key": may_key(request.user)})


@require_POST
def remove_product(request: SignedIn, pk: int) -> HttpResponse:
    require_role(request.user, *DESK)
    product_codes.remove_product(row := get_object_or_404(ExchangeProduct, pk=pk), by=request.user)
    messages.success(request, f"Removed {row}.")
    return redirect("exchange-products")


def take_back(request: SignedIn, symbol: str, day: date) -> HttpResponse:
    series, form = _series(request, symbol), forms.TakeBackForm(posted(request))
    require_keyer(request.user)
    if form.is_valid():
        with refusals_on(form):
            actions.take_back(symbol, day, **form.cleaned_data, by=request.user)
            messages.success(request, f"Took back {series} for {written(day)}.")
            return redirect("series", symbol)
    context = {
        "title": f"Take back {series} for {written(day)}",
        "lead": "The day is left without a value. Prices already released on it stand until they are corrected.",
        "button": "Take it back",
    }
    return render(request, "web/form_page.html", context | {"form": form, "back": reverse("series", args=[symbol])})


def propose_substitute(request: SignedIn, symbol: str) -> HttpResponse:
    series = _series(request, symbol)
    require_keyer(request.user)
    form = forms.SubstituteForm(posted(request), initial={"date": request.GET.get("date") or _today(request)})
    if form.is_valid():
        typed = dict(form.cleaned_data)
        with refusals_on(form):
            substitutes.propose(symbol, typed.pop("date"), **typed, query_range=True, by=request.user)
            messages.success(request, "Proposed. It counts once another supervisor has approved it.")
            return go_back(request, reverse("series", args=[symbol]))
    context = {
        "title": f"Propose a substitute for {series}",
        "lead": f"In {series.unit}, for a day on which the exchange did not settle. Prices that rest on it say so.",
        "button": "Propose it",
    }
    return render(request, "web/form_page.html", context | {"form": form, "back": reverse("series", args=[symbol])})


@require_POST
def decide_substitute(request: SignedIn, pk: int) -> HttpResponse:
    require_role(request.user, *DESK)
    substitute, approved = get_object_or_404(queries.substitutes(), pk=pk), request.POST.get("answer") == "yes"
    with refusals_flashed(request):
        note = request.POST.get("note", "").replace("\0", "").strip()
        substitutes.decide(substitute, approved=approved, note=note, by=request.user)
        messages.success(request, f"{'Approved' if approved else 'Rejected'} the substitute for {substitute.series}.")
    return go_back(request, reverse("references"))


def cross_rates(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    latest = queries.in_force().filter(series__symbol__startswith="FX-").order_by("-date").first()
    usual = {"date": latest.date if latest else _today(request), "base": DOLLAR}
    filters = forms.RateFilters({name: request.GET.get(name) or value for name, value in usual.items()})
    rates = rates_from(filters.cleaned_data["base"].upper(), filters.cleaned_data["date"]) if filters.is_valid() else []
    return render(request, "references/rates.html", {"filters": filters, "rates": rates})


def upload_references(request: SignedIn) -> HttpResponse:
    lead = (
        "A row for each symbol, date and price, or a date and a column for each series. "
        "CME's and ICE's settlement files load as they are, and so do the European Central Bank's CSV, zip and XML."
    )
    form, back = StartForm(posted(request), request.FILES or None), reverse("references")
    return workflow.start(request, Purpose.REFERENCES, form, title="Import reference prices", lead=lead, back=back)


@require_POST
def drop_file(request: SignedIn) -> HttpResponse:
    require_keyer(request.user)
    form = forms.DropForm(request.POST, request.FILES)
    if not form.is_valid():
        messages.error(request, "Choose a file that is not empty.")
        return go_back(request, reverse("references"))
    with refusals_flashed(request):
        try:
            upload, notes = arrivals.drop(file_from(form.cleaned_data["file"], ""), by=request.user)
        except Invalid as invalid:
            messages.error(request, f"{form.cleaned_data['file'].name}: {' '.join(invalid.problems.values())}")
        else:
            if notes:
                messages.success(request, " ".join(notes))
            return redirect("reference-upload", upload.pk)
    return go_back(request, reverse("references"))


def reference_upload(request: SignedIn, pk: int) -> HttpResponse:
    upload = upload_for(request.user, pk, purpose=Purpose.REFERENCES)
    if upload.is_open:
        if (preview := background.preview_of(upload)) is None:
            return workflow.under_way(request, upload)
        if isinstance(sifting := preview.sifting, PriceSifting):
            sifting.asks_confirmation = sifting.asks_confirmation or sifting.doubt
        return workflow.work_on(request, preview, "sheets/preview.html")
    brought = arrivals.brought_by(upload)
    added = brought.values_list("series__symbol")
    spans = added.annotate(Count("pk"), Min("date"), Max("date")).order_by("series__symbol")
    is_one_day = len({day for *_, first, last in spans for day in (first, last)}) == 1
    prices = brought.select_related("series", "made_final") if is_one_day else ()
    readers = arrivals.readers_of(upload, request.user)
    return workflow.finished(
        request,
        upload,
        "references/imported.html",
        spans=spans,
        prices=sorted(prices, key=_nearby_months_first),
        unblocked=readers.unblocked,
        blocked=readers.blocked,
    )


def _nearby_months_first(price: ReferencePrice) -> tuple[bool, str, int, str]:
    """Long strips go last, and M2 before M10."""
    symbol = price.series.symbol
    return "-STRIP." in symbol, code_of(symbol), len(symbol), symbol


def _series(request: SignedIn, symbol: str) -> Series:
    require_role(request.user, *DESK)
    if series := known_series().get(symbol):
        return series
    raise Http404


def _today(request: SignedIn) -> date:
    """The earliest date that it is for any of the user's reports, since a settlement comes at the end of its day.

    Nothing settles at a weekend, which shows its Friday.
    """
    zones: list[tzinfo] = [report.tz for report in reports_for(request.user, Right.DESK)]
    today = min(map(clock.today, zones or [UTC]))
    return today - timedelta(days=max(today.weekday() - FRIDAY, 0))


def _shared(request: SignedIn) -> dict[str, object]:
    return {"may_key": may_key(request.user), "waiting": queries.substitutes_waiting(request.user)}
