from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from assessor.markets.access import Right, reports_for
from assessor.people.access import EDITORIAL, SignedIn, require_role
from assessor.web.forms import posted, refusals_on
from assessor.web.pages import page_of
from publishing.notices import actions, queries
from publishing.notices.forms import DecisionForm, NoticeForm
from publishing.notices.models import NoticeKind


def notices(request: SignedIn) -> HttpResponse:
    found, kind = queries.visible(request.user), request.GET.get("kind", "")
    page = page_of(request, found.filter(kind=kind) if kind else found, 30)
    return render(request, "notices/notices.html", {"page": page, "kinds": NoticeKind.choices, "chosen": kind})


def write(request: SignedIn) -> HttpResponse:
    require_role(request.user, *EDITORIAL)
    form = NoticeForm(posted(request), request.user, initial=request.GET.dict())
    if form.is_valid():
        with refusals_on(form):
            notice = actions.propose(**form.cleaned_data, by=request.user)
            messages.success(request, "The notice goes out once another person, a supervisor, approves it.")
            return redirect(notice.url)
    page = {"title": "Write a notice", "button": "Submit for approval", "back": reverse("notices")}
    return render(request, "web/form_page.html", {"form": form, **page})


def notice(request: SignedIn, pk: int) -> HttpResponse:
    found, form = get_object_or_404(queries.visible(request.user), pk=pk), DecisionForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            approved = request.POST.get("decision") == "approve"
            actions.decide(found, approved=approved, note=form.cleaned_data["note"], by=request.user)
            messages.success(request, "The notice has gone out." if approved else "Rejected the notice.")
            return redirect(found.url)
    reports = reports_for(request.user, Right.PRICES).filter(pk__in=found.reports)
    return render(request, "notices/notice.html", {"notice": found, "reports": reports, "form": form})
