from datetime import date

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from assessor.markets.access import Right, reports_for, require_assessor
from assessor.people.access import DESK, SignedIn, require_role
from assessor.web.forms import posted, refusals_flashed, refusals_on
from assessor.web.pages import page_of
from publishing.assessments.views.day import requested_day
from publishing.releases.corrections import actions, queries
from publishing.releases.corrections.changes import Differences
from publishing.releases.corrections.forms import RefusalForm, RequestForm
from publishing.releases.corrections.models import Category


def log(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    page = page_of(request, queries.visible(request.user), 50)
    granted = set(reports_for(request.user, Right.DESK).values_list("pk", flat=True))
    return render(request, "corrections/log.html", {"page": page, "granted": granted})


def correct(request: SignedIn, code: str, date: date) -> HttpResponse:
    """The first post shows the impact, and the second, which names what was shown, requests it."""
    day = requested_day(request, code, date)
    require_assessor(request.user, day.market)
    differences = Differences(queries.released(day))
    form = RequestForm(posted(request), differences)
    context = {"day": day, "form": form, "differences": differences}
    if form.is_valid() and form.confirms(form.questions()):
        wanted = form.wanted()
        with refusals_on(form):
            if request.POST.get("step") == "request" or wanted.category == Category.NEW_INFORMATION:
                correction = actions.request(wanted, digest=request.POST.get("digest", ""), by=request.user)
                messages.success(request, "Requested. It goes out once supervisors have approved every version.")
                return redirect(correction.url)
        with refusals_on(form):
            if not form.errors:
                impact = actions.preview(wanted, by=request.user)
                context |= {"impact": impact, "lines": queries.lines(request.user, impact.redone)}
    return render(request, "corrections/correct.html", context)


def correction(request: SignedIn, pk: int) -> HttpResponse:
    user = request.user
    found, form = get_object_or_404(queries.visible(user), pk=pk), RefusalForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            actions.refuse(found, reason=form.cleaned_data["reason"], by=user)
            messages.success(request, "It stays in the log, and changes no price.")
            return redirect(found.url)
    versions = queries.versions_of(found)
    context = {
        "correction": found,
        "form": form,
        "lines": queries.lines(user, versions),
        "sees_origin": queries.sees_origin(user, found),
    }
    if found.state == "proposed":
        supervised = set(reports_for(user, Right.SUPERVISE).values_list("pk", flat=True))
        unsigned = [each for each in versions if not hasattr(each, "approval")]
        theirs = [each for each in unsigned if each.assessment.market.report_id in supervised]
        context |= {
            "is_stale": not actions.is_current(found),
            "unsigned": len(unsigned),
            "signable": sum(user.pk not in each.people for each in theirs),
            "can_release": not unsigned and found.assessment.market.report_id in supervised,
            "can_refuse": user == found.by or bool(supervised),
        }
    return render(request, "corrections/correction.html", context)


@require_POST
def sign(request: SignedIn, pk: int) -> HttpResponse:
    found = get_object_or_404(queries.visible(request.user), pk=pk)
    if (step := request.POST.get("step")) not in ("approve", "release"):
        raise Http404
    with refusals_flashed(request):
        if step == "approve":
            count = len(actions.approve(found, digest=request.POST.get("digest", ""), by=request.user))
            messages.success(request, f"Approved {count} version{'' if count == 1 else 's'}.")
        else:
            count = actions.release(found, by=request.user).prices.count()
            messages.success(request, f"Released {count} revision{'' if count == 1 else 's'}, with a notice.")
    return redirect(found.url)
