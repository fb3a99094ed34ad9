"""The steps taken from a market's day: submit, adjust, close early, return."""

from datetime import date

from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from assessor import clock
from assessor.engine.wording import counted
from assessor.markets.access import require_assessor, require_supervisor
from assessor.markets.actions import close_early as close_windows
from assessor.markets.rulebook import MarketDay, Rulebook, listed
from assessor.people.access import SignedIn
from assessor.refusals import Conflict
from assessor.web.forms import posted, refusals_flashed, refusals_on
from assessor.web.pages import go_back
from deals.log.actions import log_all
from deals.log.views import name_lists
from publishing.assessments import judgement, signoff
from publishing.assessments.drafting import require_assessable
from publishing.assessments.forms import AdjustForm, CloseEarlyForm, ReturnForm
from publishing.assessments.grid import MARKS, PRICES, GridForm
from publishing.assessments.minutes import workbook
from publishing.assessments.models import AdjustmentReason
from publishing.assessments.plausibility import Yardstick
from publishing.assessments.reviews import Review, review
from publishing.assessments.views.day import requested_day


@require_POST
def submit(request: SignedIn, code: str, date: date) -> HttpResponse:
    day = requested_day(request, code, date)
    with refusals_flashed(request):
        signoff.submit({day: request.POST.get("digest", "")}, by=request.user)
        messages.success(request, f"Submitted {day} for approval.")
    return redirect(day.url)


def adjust(request: SignedIn, code: str, date: date) -> HttpResponse:
    day = requested_day(request, code, date)
    current = _open_to_change(request, day)
    form = AdjustForm(posted(request), current.shown.rules, initial=_starting_point(request, current))
    if form.is_valid() and form.confirms(form.questions(Yardstick(current.shown.working))):
        with refusals_on(form):
            reason, note = AdjustmentReason(form.cleaned_data["reason"]), form.cleaned_data["note"]
            judgement.adjust(day, [form.departure()], reason=reason, note=note, by=request.user)
            messages.success(request, "Adjusted. The supervisor will see your reason and note.")
            return redirect(day.url)
    return render(request, "assessments/adjust.html", {"day": day, "form": form, "shown": current.shown})


def _starting_point(request: SignedIn, current: Review) -> dict[str, object]:
    """Blank figures, unless the editor has taken up the wider range on offer or is changing an adjustment."""
    lines = {line.result.period: line for line in current.shown.prices}
    line = lines.get(request.GET.get("period", ""), current.shown.prices[0])
    start: dict[str, object] = {"period": line.result.period}
    if "widen" in request.GET:
        wider = {"low": line.result.widened_low, "high": line.result.widened_high}
        return start | wider | {"reason": AdjustmentReason.LATE_SHIFT}
    if line.adjustment:
        return start | {name: getattr(line.adjustment, name) for name in AdjustForm.base_fields if name != "meant"}
    return start


@require_POST
def unadjust(request: SignedIn, code: str, date: date) -> HttpResponse:
    day = requested_day(request, code, date)
    with refusals_flashed(request):
        judgement.restore_method(day, request.POST.get("period", ""), by=request.user)
        messages.success(request, "The period follows the method again.")
    return redirect(day.url)


def close_early(request: SignedIn, code: str, date: date) -> HttpResponse:
    day = requested_day(request, code, date)
    require_supervisor(request.user, day.market)
    form = CloseEarlyForm(posted(request))
    if form.is_valid():
        days = (_open_in_report(day) if form.cleaned_data["whole_report"] else None) or [day]
        with refusals_on(form):
            close_windows(days, reason=form.cleaned_data["reason"], by=request.user)
            messages.success(request, f"Closed the window of {listed(days)}.")
            return redirect(day.url)
    lead = "The day is drafted at once, and whatever is logged from now on is late. This cannot be undone."
    page = {"title": f"Close {day} early", "lead": lead, "button": "Close the window", "back": day.url}
    return render(request, "web/form_page.html", {"form": form, **page})


def _open_in_report(day: MarketDay) -> list[MarketDay]:
    markets = list(day.market.report.markets.select_related("report"))
    rulebook = Rulebook(markets)
    days = (MarketDay(market, day.date, day.edition) for market in markets)
    return [each for each in days if rulebook.publishes(each) and clock.now() < rulebook.window(each).cutoff]


def send_back(request: SignedIn, code: str, date: date) -> HttpResponse:
    day = requested_day(request, code, date)
    require_supervisor(request.user, day.market)
    form = ReturnForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            signoff.send_back([day], reason=form.cleaned_data["reason"], by=request.user)
            messages.success(request, f"Returned {day} to its editor.")
            return go_back(request, day.url)
    return render(
        request, "web/form_page.html", {"form": form, "title": f"Return {day}", "button": "Return", "back": day.url}
    )


def grid(request: SignedIn, code: str, date: date) -> HttpResponse:
    day = requested_day(request, code, date)
    shown = _open_to_change(request, day).shown
    takes_marks = shown.rules.method_name == "curve" and day.date == clock.today(shown.rules.tz)
    form = GridForm(posted(request), shown, MARKS if takes_marks and request.GET.get("mode") != PRICES else PRICES)
    if form.is_valid() and form.confirms(form.questions()):
        with refusals_on(form):
            if form.mode == MARKS:
                messages.success(request, f"Logged {counted(len(log_all(form.reported(), by=request.user)), 'mark')}.")
            else:
                reason, note = AdjustmentReason(form.cleaned_data["reason"]), form.cleaned_data["note"]
                judgement.adjust(day, form.departures(), reason=reason, note=note, by=request.user)
                messages.success(request, "Adjusted. The supervisor will see your reason and note.")
            return redirect(request.get_full_path())
    context = {"day": day, "form": form, "shown": shown, "takes_marks": takes_marks, **name_lists()}
    return render(request, "assessments/grid.html", context)


def minutes(request: SignedIn, code: str, date: date) -> FileResponse:
    return workbook(requested_day(request, code, date), request.GET.get("period", ""))


def _open_to_change(request: SignedIn, day: MarketDay) -> Review:
    require_assessor(request.user, day.market)
    require_assessable([day])
    if reviews := review([day], request.user, with_names=True):
        return reviews[0]
    raise Conflict("released", f"{day} is released. Only a correction can change it.")
