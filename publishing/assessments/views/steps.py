"""The steps taken from a market's day: submit, adjust, log marks, close early, return."""

from datetime import date

from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from assessor import clock
from assessor.engine.wording import counted
from assessor.markets.access import require_assessor, require_supervisor
from assessor.markets.actions import close_early as close_windows
from assessor.markets.rulebook import MarketDay, Rulebook, listed
from assessor.people.access import SignedIn
from assessor.refusals import Conflict
from assessor.web.forms import posted, refusals_flashed, refusals_on, typed
from deals.log.actions import log_all
from publishing.assessments import judgement, signoff
from publishing.assessments.display import Shown
from publishing.assessments.drafting import require_assessable
from publishing.assessments.forms import AdjustForm, CloseEarlyForm, ReturnForm
from publishing.assessments.grid import GridForm
from publishing.assessments.minutes import workbook
from publishing.assessments.models import AdjustmentReason
from publishing.assessments.plausibility import Yardstick
from publishing.assessments.reviews import Review, review
from publishing.assessments.views.day import requested_day
from publishing.assessments.views.labels import labels_in
from publishing.assessments.views.showing import adjust_form, assessment_of, done, is_htmx, line_of, refused, shown_on


@require_POST
def submit(request: SignedIn, code: str, date: date) -> HttpResponse:
    day = requested_day(request, code, date)
    with refusals_flashed(request):
        signoff.submit({day: request.POST.get("digest", "")}, by=request.user)
        messages.success(request, f"Submitted {day} for approval.")
    return done(request, day)


def adjust(request: SignedIn, code: str, date: date) -> HttpResponse:
    day = requested_day(request, code, date)
    require_assessor(request.user, day.market)
    if is_htmx(request) and (found := assessment_of(request, day)) and found.is_released:
        return _too_late(request, day)
    shown = _open_to_change(request, day).shown
    labels = labels_in(shown)
    form = adjust_form(request, shown, labels, posted(request))
    if form.is_valid() and _is_meant(form, shown):
        with refusals_on(form):
            reason, note = AdjustmentReason(form.cleaned_data["reason"]), form.cleaned_data["note"]
            judgement.adjust(day, [form.departure()], reason=reason, note=note, by=request.user)
            messages.success(request, "Adjusted. The supervisor will see your reason and note.")
            return done(request, day)
    if is_htmx(request):
        return refused(request, day, adjust=form)
    return render(request, "assessments/adjust.html", {"day": day, "form": form, "shown": shown, "labels": labels})


def _is_meant(form: AdjustForm, shown: Shown) -> bool:
    current = line_of(shown, form.departure().period).adjustment
    return form.saw(current) and form.confirms(form.questions(Yardstick(shown.working)))


def _too_late(request: SignedIn, day: MarketDay) -> HttpResponse:
    """The form has gone from the page, so the note is handed back in words."""
    messages.error(
        request, f"{day} is released. Only a correction can change it. You wrote: “{typed(request, 'note')}”"
    )
    return refused(request, day)


@require_POST
def unadjust(request: SignedIn, code: str, date: date) -> HttpResponse:
    day = requested_day(request, code, date)
    with refusals_flashed(request):
        judgement.restore_method(day, request.POST.get("period", ""), by=request.user)
        messages.success(request, "The period follows the method again.")
    return done(request, day)


@require_POST
def marks(request: SignedIn, code: str, date: date) -> HttpResponse:
    day = requested_day(request, code, date)
    require_assessor(request.user, day.market)
    if (shown := shown_on(request, day)) is None or shown.rules.method_name != "curve":
        raise Http404
    form = GridForm(request.POST, shown, labels=labels_in(shown))
    if day.date != clock.today(shown.rules.tz):
        form.add_error(None, "Marks are logged as of now, so only on today's curve.")
    if form.is_valid() and form.confirms(form.questions()):
        with refusals_on(form):
            messages.success(request, f"Logged {counted(len(log_all(form.reported(), by=request.user)), 'mark')}.")
            return done(request, day)
    return refused(request, day, marks=form)


def close_early(request: SignedIn, code: str, date: date) -> HttpResponse:
    day = requested_day(request, code, date)
    require_supervisor(request.user, day.market)
    form = CloseEarlyForm(posted(request), auto_id="close_%s")
    if form.is_valid():
        days = (_open_in_report(day) if form.cleaned_data["whole_report"] else None) or [day]
        with refusals_on(form):
            close_windows(days, reason=form.cleaned_data["reason"], by=request.user)
            messages.success(request, f"Closed the window of {listed(days)}.")
            return done(request, day)
    if is_htmx(request):
        return refused(request, day, close=form)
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
    form = ReturnForm(posted(request), auto_id="return_%s")
    if form.is_valid():
        with refusals_on(form):
            signoff.send_back([day], reason=form.cleaned_data["reason"], by=request.user)
            messages.success(request, f"Returned {day} to its editor.")
            return done(request, day)
    if is_htmx(request):
        return refused(request, day, back=form)
    return render(
        request, "web/form_page.html", {"form": form, "title": f"Return {day}", "button": "Return", "back": day.url}
    )


def minutes(request: SignedIn, code: str, date: date) -> FileResponse:
    return workbook(requested_day(request, code, date), request.GET.get("period", ""))


def _open_to_change(request: SignedIn, day: MarketDay) -> Review:
    require_assessable([day])
    if reviews := review([day], request.user, with_names=True):
        return reviews[0]
    raise Conflict("released", f"{day} is released. Only a correction can change it.")
