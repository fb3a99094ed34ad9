from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET

from assessor.people.access import OVERSIGHT, SignedIn, auditors_may_post, require_role
from assessor.refusals import Invalid
from assessor.web.forms import posted, refusals_on
from publishing.compliance.assurance import annex, printing, statements
from publishing.compliance.assurance.counting import Scope
from publishing.compliance.assurance.forms import PeriodForm, SampleForm, StatementForm
from publishing.compliance.assurance.report import describe
from publishing.compliance.forms import as_arguments
from publishing.compliance.packs import actions as packs


@auditors_may_post
def report(request: SignedIn) -> HttpResponse:
    require_role(request.user, *OVERSIGHT)
    filters, form = PeriodForm(request.GET), SampleForm(posted(request))
    context: dict[str, object] = {"filters": filters, "form": form}
    if filters.is_valid():
        period = as_arguments(filters.cleaned_data)
        if form.is_valid():
            with refusals_on(form):
                packs.ask(**period, **form.cleaned_data, whole=True, by=request.user)
                return redirect(f"{Scope(request.user, **period).link('assurance')}#sample")
        with refusals_on(filters):
            context["report"] = describe(request.user, **period)
    return render(request, "compliance/assurance/report.html", context)


@require_GET
def as_pdf(request: SignedIn) -> HttpResponse:
    scope = _scope(request)
    found = describe(request.user, first=scope.first, last=scope.last)
    return printing.download(found, request.build_absolute_uri("/").rstrip("/"))


def statement(request: SignedIn, number: int) -> HttpResponse:
    scope, paragraph = _scope(request), annex.paragraph(number)
    back = f"{reverse('assurance')}?{scope.query}#paragraph-{number}"
    standing = statements.in_force(paragraph, scope.first, scope.last)
    initial = {"text": standing[-1].text, "since": standing[-1].since} if standing else {"since": scope.first}
    form = StatementForm(posted(request), initial=initial)
    if form.is_valid():
        with refusals_on(form):
            messages.success(request, f"Saved {statements.write(paragraph, **form.cleaned_data, by=request.user)}.")
            return redirect(back)
    context = {"paragraph": paragraph, "form": form, "back": back}
    context["versions"] = statements.versions(request.user, paragraph)
    return render(request, "compliance/assurance/statement.html", context)


def _scope(request: SignedIn) -> Scope:
    require_role(request.user, *OVERSIGHT)
    filters = PeriodForm(request.GET)
    if not filters.is_valid():
        raise Invalid(**{name: str(problems[0]) for name, problems in filters.errors.items()})
    return Scope(request.user, **as_arguments(filters.cleaned_data))
