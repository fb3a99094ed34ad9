from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from assessor.people.access import DESK, SignedIn, auditors_may_post, require_role
from assessor.web.forms import posted, refusals_flashed, refusals_on
from assessor.web.pages import page_of
from deals.messages.archive import actions, queries
from deals.messages.archive.forms import KeywordForm, ReviewForm, SearchForm, as_arguments
from deals.messages.archive.search import search


@auditors_may_post
@require_http_methods(["GET", "POST"])
def archive(request: SignedIn) -> HttpResponse:
    """Its form posts, so that the words stay out of a proxy's log and the browser's history."""
    require_role(request.user, *DESK)
    asked = request.POST if request.method == "POST" else request.GET
    form, before = SearchForm(asked), asked.get("before", "")
    context: dict[str, object] = {"form": form}
    if form.is_valid():
        with refusals_on(form):
            start = int(before) if before.isdecimal() and len(before) < 19 else None
            context["found"] = search(request.user, **as_arguments(form.cleaned_data), before=start)
    return render(request, "archive/search.html", context)


@require_http_methods(["GET", "POST"])
def keywords(request: SignedIn) -> HttpResponse:
    listed, form = queries.keywords(request.user), KeywordForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            actions.add_keyword(**form.cleaned_data, by=request.user)
            messages.success(request, "Added. Messages are watched for it from now.")
            return redirect("keywords")
    context = {"keywords": listed, "form": form, "may_change": request.user.role in queries.REVIEWERS}
    return render(request, "archive/keywords.html", context)


@require_POST
def remove_keyword(request: SignedIn, pk: int) -> HttpResponse:
    keyword = get_object_or_404(queries.keywords(request.user), pk=pk)
    with refusals_flashed(request):
        actions.remove_keyword(keyword, by=request.user)
    return redirect("keywords")


@require_GET
def hits(request: SignedIn) -> HttpResponse:
    reviewed = "reviewed" in request.GET
    page = page_of(request, queries.hits(request.user, reviewed=reviewed), 50)
    context = {"page": page, "rows": [(each, queries.marked(each)) for each in page], "reviewed": reviewed}
    return render(request, "archive/hits.html", context)


@require_http_methods(["GET", "POST"])
def hit(request: SignedIn, pk: int) -> HttpResponse:
    found, form = get_object_or_404(queries.hits(request.user), pk=pk), ReviewForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            actions.review(found, **form.cleaned_data, by=request.user)
            messages.success(request, "Reviewed.")
            return redirect("keyword-hits")
    context = {
        "hit": found,
        "marked": queries.marked(found),
        "form": form,
        "may_review": request.user.role in queries.REVIEWERS,
        "obstacle": queries.OWN_MESSAGE if queries.is_own(found.message, request.user) else "",
    }
    return render(request, "archive/hit.html", context)
