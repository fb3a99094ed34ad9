"""The box posts its words, since they may be a source's name and a proxy would log an address."""

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from assessor.people.access import SignedIn, auditors_may_post
from assessor.refusals import Invalid
from publishing.work.menu import Menu
from publishing.work.search.finding import find

MOST_SUGGESTED, MOST_LISTED = 5, 200


@auditors_may_post
def search(request: SignedIn) -> HttpResponse:
    """Goes straight to the one thing meant, if there is one. With no words, it lists every page."""
    words = (request.POST if request.method == "POST" else request.GET).get("q", "").strip()
    groups = find(request.user, words, most=MOST_LISTED)
    hits = [hit for group in groups for hit in group.hits]
    if len(meant := [hit for hit in hits if hit.is_exact] or hits) == 1:
        return redirect(meant[0].url)
    pages = [] if words else list(Menu(request.user).everything())
    return render(request, "work/search.html", {"words": words, "groups": groups, "pages": pages})


@auditors_may_post
@require_POST
def suggest(request: SignedIn) -> HttpResponse:
    try:
        groups = find(request.user, request.POST.get("q", ""), most=MOST_SUGGESTED, is_quick=True)
    except Invalid as invalid:
        return render(request, "work/suggestions.html", {"problem": invalid.problems["q"]})
    return render(request, "work/suggestions.html", {"groups": groups})
