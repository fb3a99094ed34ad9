import calendar
import io
from datetime import UTC

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from assessor import clock
from assessor.markets.access import Right, may
from assessor.markets.rulebook import MarketDay, written
from assessor.people.access import SignedIn, require_role
from assessor.people.limits import require_public_allowance
from assessor.people.models import User
from assessor.web.forms import posted, refusals_on
from assessor.web.pages import page_of
from publishing.assessments.models import Assessment, Status
from publishing.complaints import actions, forms, intake, letters, permissions, queries, statistics
from publishing.complaints.cases import Case
from publishing.complaints.independence import involved
from publishing.complaints.models import Move, Step


@login_not_required
def complain(request: HttpRequest) -> HttpResponse:
    """Shows nothing of the register, and does not say whether the price named has been released."""
    form = forms.PublicForm(posted(request), initial={name: request.GET.get(name) for name in ("market", "date")})
    if form.is_valid():
        with refusals_on(form):
            if code := form.cleaned_data["market"]:
                intake.market_named(code)  # a mistyped code uses up no allowance
            require_public_allowance(request, "complaint")
            made = intake.receive(**form.cleaned_data, by=None)
            due = written(made.acknowledge_by or made.answer_by)
            messages.success(request, f"Thank you. Your reference is {made.reference}. We will write to you by {due}.")
            return redirect("complain")
    return render(request, "complaints/public.html", {"form": form})


def register(request: SignedIn) -> HttpResponse:
    words = request.GET.get("q", "")
    everything = bool(words) or "all" in request.GET
    page = page_of(request, queries.search(request.user, words=words, only_open=not everything), 50)
    context = {"page": page, "cases": queries.cases(page), "everything": everything}
    return render(request, "complaints/register.html", context)


def log(request: SignedIn) -> HttpResponse:
    require_role(request.user, *intake.HANDLERS)
    form = forms.StaffForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            return redirect(intake.receive(**form.cleaned_data, by=request.user).url)
    page = {"title": "Log a complaint or a query", "button": "Log it", "back": reverse("complaints")}
    return render(request, "web/form_page.html", {"form": form, **page})


def complaint(request: SignedIn, pk: int) -> HttpResponse:
    user, case = request.user, queries.case(request.user, pk)
    allowed = permissions.open_to(user, case)
    offered = {move: forms.StepForm(move, case, user) for move in forms.TITLES if move in allowed}
    if Move.LINK in offered and not queries.linkable(user, case).exists():
        del offered[Move.LINK]
    if request.method == "POST":
        if request.POST.get("step") not in Move.values:
            raise Http404
        move = Move(request.POST["step"])
        form = offered[move] = forms.StepForm(move, case, user, request.POST, request.FILES)
        if form.is_valid():
            with refusals_on(form):
                step = actions.BY_MOVE[move](case.complaint, **form.cleaned_data, by=user)
                messages.success(request, f"{step.get_move_display()}.{_delivery(step)}")
                # Naming the price can hand it to a report that this person does not see.
                return redirect(case.complaint.url if queries.visible(user).filter(pk=pk).exists() else "complaints")
    context = {
        "case": case,
        "complaint": case.complaint,
        "steps": [(each, letters.letter(case, each) if each.move in letters.SENT else "") for each in case.steps],
        "forms": offered.values(),
        "next": request.POST.get("step") or _next_move(case),
        "involved": User.objects.filter(pk__in=involved(case)),
        **_price(case, user),
    }
    return render(request, "complaints/complaint.html", context)


def _delivery(step: Step) -> str:
    if step.move not in letters.SENT:
        return ""
    return (
        " The e-mail is on its way." if step.emailed else " There is no e-mail address: send the letter below yourself."
    )


def _next_move(case: Case) -> str:
    if case.is_query:
        return Move.REPLY
    if case.is_referred:
        return Move.CONCLUDE
    return Move.ACKNOWLEDGE if not case.is_acknowledged else Move.DECIDE if case.investigator else Move.ASSIGN


def _price(case: Case, user: User) -> dict[str, object]:
    if not (case.market and case.price_date and may(user, Right.DESK, case.market.report)):
        return {}
    assessments = Assessment.objects.filter(market=case.market, date=case.price_date).order_by("pk")
    if not (found := assessments.first()):
        return {}
    day = MarketDay(case.market, found.date, found.edition)
    return {"day": day, "can_correct": user.is_editorial and found.status == Status.RELEASED}


def document(request: SignedIn, pk: int) -> FileResponse:
    return download(request.user, pk)


def download(user: User, pk: int) -> FileResponse:
    """Always a download, so that no attached page runs as one of ours."""
    step = get_object_or_404(Step, pk=pk, file__isnull=False, complaint__in=queries.visible(user).order_by())
    assert step.file is not None
    content = io.BytesIO(actions.read(step, by=user))
    return FileResponse(content, as_attachment=True, filename=step.file.name, content_type="application/octet-stream")


def monthly(request: SignedIn) -> HttpResponse:
    require_role(request.user, *statistics.READERS)
    filters = forms.YearForm({"year": request.GET.get("year", clock.today(UTC).year)})
    year = filters.cleaned_data["year"] if filters.is_valid() else None
    if year and request.GET.get("format") == "csv":
        return statistics.as_csv(request.user, year)
    months = statistics.by_month(request.user, year) if year else []
    context = {"filters": filters, "year": year, "months": months, "groups": statistics.GROUPS}
    context["month_names"] = calendar.month_abbr[1 : len(months) + 1]
    return render(request, "complaints/statistics.html", context)
