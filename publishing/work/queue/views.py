from collections import Counter

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_POST

from assessor.people.access import DESK, SignedIn, require_role
from assessor.refusals import Invalid, Refusal
from assessor.web.forms import typed
from assessor.web.pages import go_back, page_of
from publishing.work.queue import lines

LONGEST_NOTE = 4000


def queue(request: SignedIn) -> HttpResponse:
    everything, only = lines.waiting(request.user), request.GET.get("kind", "")
    page = page_of(request, [each for each in everything if only in ("", each.kind.name)])
    context = {
        "page": page,
        "theirs": [each for each in page if each.may_decide],
        "others": [each for each in page if not each.may_decide],
        "kinds": list(Counter((each.kind.name, each.kind.label) for each in everything).items()),
        "only": only,
    }
    return render(request, "work/queue.html", context)


@require_POST
def decide(request: SignedIn, kind: str, key: str) -> HttpResponse:
    """Answers the page's script with the one line, so that the other lines keep their places and notes."""
    require_role(request.user, *DESK)
    answer, note, line, problem = request.POST.get("answer"), typed(request, "note"), None, ""
    if answer not in ("yes", "no"):
        raise Http404
    try:
        line = lines.line(request.user, kind, key)
        title = line.thing.title
        if len(note) > LONGEST_NOTE:
            raise Invalid(note=f"A note has at most {LONGEST_NOTE:,} characters.")
        line.decide(answer == "yes", note)
    except Invalid as invalid:
        problem = " ".join(invalid.problems.values()) if note else "Give a note. It is needed for the record."
    except Refusal as refusal:
        problem = refusal.message
    answers = line.kind.answers if line else None
    outcome = "" if problem or not answers else answers.done[answer == "no"]
    if "HX-Request" in request.headers:
        context = {"line": line, "note": note, "problem": problem, "outcome": outcome}
        return render(request, "work/line.html" if line else "work/gone.html", context)
    if problem:
        messages.error(request, problem)
    else:
        messages.success(request, f"{outcome}: {title}.")
    return go_back(request, reverse("queue"))
