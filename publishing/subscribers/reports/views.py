from datetime import date

from django import forms
from django.contrib import messages
from django.db.models import Max, Min
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_GET

from assessor.engine.facts import CLOSE
from assessor.markets.access import Right, is_published_to, may, reports_for
from assessor.people.access import SignedIn
from assessor.web.forms import DayField, refusals_flashed
from assessor.web.pages import page_of
from publishing.releases.queries import visible
from publishing.subscribers.reports import queries
from publishing.subscribers.reports.content import Daily
from publishing.subscribers.reports.copies import files_for, first_day_for
from publishing.subscribers.reports.issuing import issue_now


class ArchiveFilters(forms.Form):
    date = DayField(label="On or before", required=False)


@require_GET
def reports(request: SignedIn) -> HttpResponse:
    filters, chosen = ArchiveFilters(request.GET), request.GET.get("report", "")
    until = (filters.cleaned_data["date"] if filters.is_valid() else None) or date.max
    found = queries.standing(request.user).filter(date__lte=until)
    context = {
        "page": page_of(request, found.filter(report__code=chosen) if chosen else found, 60),
        "reports": reports_for(request.user, Right.PRICES),
        "chosen": chosen,
        "filters": filters,
    }
    return render(request, "subscribers/reports.html", context)


@require_GET
def latest(request: SignedIn, code: str) -> HttpResponse:
    report = get_object_or_404(reports_for(request.user, Right.PRICES), code=code)
    if day := visible(request.user).filter(market__report=report, edition=CLOSE).aggregate(day=Max("date"))["day"]:
        return redirect("daily-report", code, day)
    messages.warning(request, f"{report} has no prices yet.")
    return redirect("daily-reports")


def daily(request: SignedIn, code: str, day: date) -> HttpResponse:
    user, edition = request.user, request.GET.get("edition", CLOSE)
    report = get_object_or_404(reports_for(user, Right.PRICES), code=code)
    if not is_published_to(user, report, day):
        raise Http404
    if request.method == "POST":
        with refusals_flashed(request):
            messages.success(request, f"Issued {issue_now(report, day, edition, by=user)}.")
        return redirect(request.get_full_path())
    content, issues = (
        Daily(report, day, edition, since=first_day_for(user, report.pk)),
        list(queries.issues(user).filter(report=report, date=day, edition=edition)),
    )
    prices = visible(user).filter(market__report=report, edition=edition)
    context = {
        "daily": content,
        "issues": issues,
        "files": {issue.pk: files_for(user, issue, make=False) for issue in issues},
        "is_issued": bool(issues) and issues[0].digest == content.digest,
        "supervises": may(user, Right.SUPERVISE, report),
        **prices.filter(date__lt=day).aggregate(before=Max("date")),
        **prices.filter(date__gt=day).aggregate(after=Min("date")),
    }
    return render(request, "subscribers/daily.html", context)


@require_GET
def download(request: SignedIn, pk: int, kind: str) -> HttpResponse:
    return queries.download(request.user, pk, kind)
