from datetime import UTC, datetime

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from assessor.engine.postings import Sort
from assessor.markets.access import Right
from assessor.people.access import DESK, SignedIn, require_role
from assessor.web.forms import posted, refusals_flashed, refusals_on, typed
from assessor.web.pages import go_back, page_of
from assessor.web.templatetags.desk import moment
from deals.postings import actions, doubts, queries
from deals.postings.forms import AmendForm, ListingFilters, PostingFileForm
from deals.postings.layouts import LAYOUTS
from deals.postings.models import Batch, Listing
from deals.postings.queries import Sight
from deals.postings.readers import readers_of, require_right, sorts_for, zone_of
from deals.sheets import views as workflow
from deals.sheets.queries import upload_for

MOST_WAITING = 50


def overview(request: SignedIn) -> HttpResponse:
    require_role(user := request.user, *DESK)
    latest = {each.sort: each for each in queries.batches(user).order_by("sort", "-pk").distinct("sort")}
    context = {
        "sorts": [(LAYOUTS[sort], latest.get(sort)) for sort in sorts_for(user, Right.DESK)],
        "loads": sorts_for(user, Right.ASSESS),
        "decides": sorts_for(user, Right.SUPERVISE),
        "waiting": queries.waiting(user).reverse()[:MOST_WAITING],
        "page": page_of(request, queries.batches(user), 20),
    }
    return render(request, "postings/overview.html", context)


def standing(request: SignedIn, sort: str) -> HttpResponse:
    sight = Sight(request.user, sort)
    filters = ListingFilters(request.GET, has_gravity=sight.layout.sort is Sort.CRUDE)
    wanted = filters.cleaned_data if filters.is_valid() else {}
    page, gravity = page_of(request, sight.listings(wanted.get("q", ""))), wanted.get("gravity")
    now, coming = sight.standing(list(page)), sight.coming(list(page))
    context = {
        **_shared(request, sight),
        "filters": filters,
        "page": page,
        "gravity": gravity,
        "has_coming": bool(coming),
        "lines": [
            (each, line := now.get(each.pk), line and line.at_gravity(gravity), coming.get(each.pk)) for each in page
        ],
    }
    return render(request, "postings/standing.html", context)


def listing(request: SignedIn, pk: int) -> HttpResponse:
    sight, found = _listing(request, pk)
    page = page_of(request, sight.history(found), 50)
    context = {**_shared(request, sight), "listing": found, "page": page, "lines": queries.lines(page)}
    return render(request, "postings/listing.html", context)


def amend(request: SignedIn, pk: int) -> HttpResponse:
    sight, found = _listing(request, pk)
    require_right(request.user, Right.ASSESS, found.sort)
    try:
        effective = datetime.fromisoformat(request.GET.get("effective", "")).astimezone(UTC)
    except (ValueError, OverflowError):
        raise Http404 from None
    if not (row := sight.history(found).filter(effective=effective).exclude(batch__in=sight.batches.ids).first()):
        raise Http404
    form = AmendForm(posted(request), sight.layout, initial={"value": row.value, "tags": row.tags.split()})
    if form.is_valid() and form.is_meant(lambda value: doubts.about_amendment(sight, row, value, form.is_signed)):
        with refusals_on(form):
            form.cleaned_data.setdefault("value", None)
            actions.amend(found, effective, **form.cleaned_data, by=request.user)
            messages.success(request, "Amended. A supervisor must uphold it before a freeze that reads it is approved.")
            return go_back(request, found.url)
    lead = (
        f"The posting from {moment(effective, zone_of(readers_of(found.sort)))}. The change holds in every freeze that "
        "is not released yet, until the next posting takes effect. A released one needs a correction."
    )
    context = {"title": f"Amend {found}", "lead": lead, "form": form, "button": "Amend it", "back": found.url}
    return render(request, "web/form_page.html", context)


def batch(request: SignedIn, pk: int) -> HttpResponse:
    found = _batch(request, pk)
    page = page_of(request, queries.rows_of(found))
    context = {**_shared(request, Sight(request.user, found.sort)), "batch": found, "alone": [found], "page": page}
    return render(request, "postings/batch.html", context | {"lines": queries.lines(page)})


@require_POST
def decide(request: SignedIn, pk: int) -> HttpResponse:
    found = _batch(request, pk)
    with refusals_flashed(request):
        actions.decide(
            [found], accepted=request.POST.get("answer") == "yes", note=typed(request, "note"), by=request.user
        )
        messages.success(request, f"{found.state.capitalize()} {found}.")
    return go_back(request, reverse("postings"))


def upload_postings(request: SignedIn, sort: str) -> HttpResponse:
    if sort not in LAYOUTS and not readers_of(sort):
        raise Http404
    require_right(request.user, Right.ASSESS, sort)
    layout = LAYOUTS[sort]
    form = PostingFileForm(posted(request), request.FILES or None, layout)
    columns = ", ".join(field.name.replace("_", " ") + ("" if field.required else "*") for field in layout.fields)
    lead = f"{layout.lead} Columns: {columns} (* optional)." + (
        f" Figures are in {layout.unit}." if layout.unit else ""
    )
    return workflow.start(
        request,
        layout.sort,
        form,
        title=f"Load {layout.title[0].lower()}{layout.title[1:]}",
        lead=lead,
        back=reverse("postings"),
    )


def posting_upload(request: SignedIn, pk: int) -> HttpResponse:
    upload = upload_for(request.user, pk)
    if upload.purpose not in LAYOUTS:
        raise Http404
    if upload.is_open:
        return workflow.open_page(request, upload)
    loaded = queries.batches(request.user).filter(intake__upload=upload)
    decides = sorts_for(request.user, Right.SUPERVISE)
    return workflow.finished(request, upload, "postings/loaded.html", batches=loaded, decides=decides)


def _listing(request: SignedIn, pk: int) -> tuple[Sight, Listing]:
    sight = Sight(request.user, get_object_or_404(Listing, pk=pk).sort)
    return sight, get_object_or_404(sight.listings(), pk=pk)


def _batch(request: SignedIn, pk: int) -> Batch:
    require_role(request.user, *DESK)
    return get_object_or_404(queries.batches(request.user), pk=pk)


def _shared(request: SignedIn, sight: Sight) -> dict[str, object]:
    return {
        "layout": sight.layout,
        "is_desk": sight.is_desk,
        "tz": zone_of(readers_of(sight.layout.pool)),
        "may_load": sight.layout.pool in sorts_for(request.user, Right.ASSESS),
        "decides": sorts_for(request.user, Right.SUPERVISE),
    }
