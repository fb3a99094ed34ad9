from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from assessor.audit.names.history import as_recorded
from assessor.engine.facts import CLOSE
from assessor.markets.access import Right, may, reports_for
from assessor.markets.rulebook import Rulebook
from assessor.people.access import DESK, SignedIn, require_role
from assessor.web.forms import refusals_flashed, refusals_on, typed
from assessor.web.pages import go_back, page_of
from deals.log import actions, queries, rulings
from deals.log.attachments.models import Attachment
from deals.log.deliveries import deliveries
from deals.log.escalations.models import Escalation
from deals.log.forms import LogFilters
from deals.log.models import Input, Ruling
from deals.log.parties import suggested
from deals.log.standing import standing_of
from deals.log.steps import STEPS, offered
from deals.log.uploads.queries import backfills_waiting
from deals.sources.models import Company, Source


def deal_log(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    filters = LogFilters(request.GET)
    wanted = filters.cleaned_data if filters.is_valid() else None
    rows: QuerySet[Input] = Input.objects.none()
    if wanted is not None:
        market, day = wanted["market"].upper(), wanted["date"]
        rows = queries.deal_log(request.user, market=market, day=day, kind=wanted["kind"], words=wanted["q"]).reverse()
    page = page_of(request, rows)
    shown = list(page)
    labels = {row.key: label for row, label in zip(shown, deliveries(shown), strict=True)}
    context = {"filters": filters, "page": page, "lines": with_rules(shown), "deliveries": labels}
    return render(request, "log/deal_log.html", context)


def with_rules(rows: list[Input]) -> list[tuple[Input, object]]:
    """Each row beside its market's methodology, which has its zone and units."""
    rulebook = Rulebook(row.market for row in rows)
    return [(row, rulebook.rules_on(row.market, row.day)) for row in rows]


def input_page(request: SignedIn, key: int) -> HttpResponse:
    revisions = queries.history(request.user, key)
    row, standing = revisions[-1], standing_of(revisions[-1])
    forms = {name: STEPS[name].form(prefix=name) for name in offered(standing, request.user)}
    if request.method == "POST":
        if (name := request.POST.get("step", "")) not in STEPS:
            raise Http404
        form = forms[name] = STEPS[name].form(request.POST, prefix=name)
        if form.is_valid():
            with refusals_on(form):
                STEPS[name].run(
                    revision_seen(revisions, request.POST.get("revision")), by=request.user, **form.cleaned_data
                )
                messages.success(request, STEPS[name].done)
                return go_back(request, reverse("input", args=[key]))
    ruled = queries.rulings(request.user).filter(input=key).reverse()
    attachments = Attachment.objects.filter(input=key).select_related("file", "by").order_by("pk")
    escalations = Escalation.objects.filter(input=key).select_related("by", "finding__by").order_by("pk")
    as_recorded([*revisions, *ruled, *attachments, *escalations])
    context = {
        "row": row,
        "rules": queries.rules_of(row),
        "delivery": deliveries([row])[0],
        "standing": standing,
        "failed": rulings.failed_rules(standing),
        "revisions": [
            (each, actions.changes(before, each)) for before, each in zip([None, *revisions], revisions, strict=False)
        ],
        "rulings": ruled,
        "steps": [(name, STEPS[name], form) for name, form in forms.items()],
        "supervised": _supervised(request),
        "attachments": attachments,
        "escalations": escalations,
        "assesses": may(request.user, Right.ASSESS, row.market.report),
        "is_released": row.market.assessments.filter(date=row.day, edition=CLOSE, status="released").exists(),
    }
    return render(request, "log/input.html", context)


def revision_seen(revisions: list[Input], number: str | None) -> Input:
    """The revision that the page showed when it was loaded."""
    return next((each for each in revisions if str(each.revision) == number), revisions[-1])


@require_POST
def names(request: SignedIn) -> HttpResponse:
    """The type-ahead of a party's field. It is a POST since names do not belong in an address."""
    require_role(request.user, *DESK)
    words = typed(request, "source") or typed(request, "buyer") or typed(request, "seller")
    return render(
        request, "log/names.html", {"names": suggested(Source if "source" in request.POST else Company, words)}
    )


def late(request: SignedIn) -> HttpResponse:
    require_role(request.user, *DESK)
    page = page_of(request, queries.late_queue(request.user))
    asked = queries.undecided(request.user).filter(input__in=[row.key for row in page])
    context = {
        "page": page,
        "lines": with_rules(list(page)),
        "asked": {ruling.input_id: ruling for ruling in asked},
        "backfills": backfills_waiting(request.user),
        "supervised": _supervised(request),
    }
    return render(request, "log/late.html", context)


@require_POST
def review(request: SignedIn, key: int) -> HttpResponse:
    row, admitted = queries.history(request.user, key)[-1], request.POST.get("answer") == "yes"
    with refusals_flashed(request):
        rulings.review(row, admitted=admitted, note=typed(request, "note"), by=request.user)
        messages.success(request, f"Admitted the {row}." if admitted else f"Left out the {row}.")
    return go_back(request, reverse("late"))


@require_POST
def decide(request: SignedIn, pk: int) -> HttpResponse:
    ruling: Ruling = get_object_or_404(queries.rulings(request.user), pk=pk)
    upheld = request.POST.get("answer") == "yes"
    with refusals_flashed(request):
        rulings.decide(ruling, upheld=upheld, note=typed(request, "note"), by=request.user)
        messages.success(
            request, f"{'Upheld' if upheld else 'Rejected'} the {ruling.get_kind_display()} of {ruling.input}."
        )
    return go_back(request, reverse("input", args=[ruling.input_id]))


def _supervised(request: SignedIn) -> set[int]:
    return set(reports_for(request.user, Right.SUPERVISE).values_list("pk", flat=True))
