"""Pages that need no login. They show approved rules and open consultations, and name none of the desk's people."""

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db.models import Exists, OuterRef, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_GET

from assessor.engine.describe import describe
from assessor.markets.diffs import differences
from assessor.markets.models import Market, MethodologyVersion
from assessor.markets.queries import matching
from assessor.markets.rulebook import Rulebook
from assessor.people.limits import require_public_allowance
from assessor.web.forms import posted, refusals_on
from assessor.web.pages import page_of
from publishing.reviews import consultations, queries
from publishing.reviews.forms import CommentForm


def _in_use() -> QuerySet[Market]:
    approved = MethodologyVersion.objects.filter(market=OuterRef("pk"), decision__approved=True)
    return Market.objects.filter(Exists(approved)).select_related("report")


@login_not_required
@require_GET
def methodologies(request: HttpRequest) -> HttpResponse:
    page = page_of(request, matching(_in_use(), request.GET.get("q", "")), 200)
    return render(
        request, "reviews/public/index.html", {"page": page, "consultations": queries.all_consultations()[:10]}
    )


@login_not_required
@require_GET
def methodology(request: HttpRequest, code: str, number: int | None = None) -> HttpResponse:
    market = get_object_or_404(_in_use(), code=code)
    rulebook = Rulebook([market])
    versions = list(rulebook.versions(market))
    in_force = rulebook.version_on(market, rulebook.today(market))
    shown = next((each for each in versions if each.number == number), None) if number else in_force or versions[-1]
    if shown is None:
        raise Http404
    history = [
        (version, differences(earlier.rules, version.rules) if earlier else [])
        for version, earlier in zip(versions, [*versions[1:], None], strict=True)
    ]
    context = {
        "market": market,
        "shown": shown,
        "in_force": in_force,
        "sections": describe(shown.rules),
        "history": history,
        "consultations": queries.all_consultations().filter(market=market),
    }
    return render(request, "reviews/public/methodology.html", context)


@login_not_required
def consultation(request: HttpRequest, pk: int) -> HttpResponse:
    found, form = get_object_or_404(queries.all_consultations(), pk=pk), CommentForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            require_public_allowance(request, "comment")
            consultations.comment(found, **form.cleaned_data, by=None)
            messages.success(request, "Thank you. Your comment is on record, and will be answered.")
            return redirect(found.public_url)
    version, comments = found.version, list(queries.published_comments(found))
    context = {
        "consultation": found,
        "differences": differences(version.based_on.rules, version.rules) if version and version.based_on else [],
        "comments": comments,
        "unpublished": found.comments.count() - len(comments),
        "form": form,
    }
    return render(request, "reviews/public/consultation.html", context)
