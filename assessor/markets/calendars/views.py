from datetime import date
from itertools import zip_longest

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from assessor import clock
from assessor.engine.almanac import Cycle
from assessor.engine.calendars import CALENDARS
from assessor.engine.errors import EngineError
from assessor.markets.calendars import actions, queries
from assessor.markets.calendars.almanacs import history
from assessor.markets.models import DayState
from assessor.people.access import STAFF, SignedIn, require_role
from assessor.refusals import Invalid
from assessor.web.forms import DayField, posted, refusals_flashed, refusals_on, typed
from assessor.web.pages import page_of

COLUMNS = ("name", "start", "end", "last_trading_day")
SPARE_ROWS = 12


class DayForm(forms.Form):
    date = DayField()
    state = forms.ChoiceField(label="Is", choices=DayState.choices)
    closes = forms.TimeField(
        required=False, widget=forms.TimeInput({"type": "time"}), help_text="In each market's zone."
    )
    reason = forms.CharField(max_length=4000)


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=4000)


class MoveForm(forms.Form):
    markets = forms.CharField(help_text="Codes, with spaces between. Include those derived from them.")
    usual = DayField(label="Would roll on", help_text="The first day of the new periods.")
    moved_to = DayField(label="Is to roll on")
    reason = forms.CharField(max_length=4000)


def calendars(request: SignedIn) -> HttpResponse:
    require_role(request.user, *STAFF)
    code, year = request.GET.get("calendar", "US"), request.GET.get("year", str(clock.now().year))
    if code not in CALENDARS or not (year.isdecimal() and len(year) == 4):
        raise Http404
    form = DayForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            data = dict(form.cleaned_data)
            day = data.pop("date")
            actions.set_day(code, day, DayState(data.pop("state")), **data, by=request.user)
            messages.success(request, "Saved. Tell subscribers with a holiday notice.")
            return redirect(f"{request.path}?calendar={code}&year={day.year}")
    context = {"calendars": CALENDARS, "code": code, "name": CALENDARS[code], "year": int(year), "form": form}
    try:
        context["days"] = queries.special_days(code, int(year))
    except (EngineError, ValueError) as error:
        context["problem"] = str(error)
    return render(request, "calendars/days.html", context)


def cycles(request: SignedIn) -> HttpResponse:
    require_role(request.user, *STAFF)
    codes, form = queries.schedule_codes(), ReasonForm(posted(request))
    code = request.GET.get("schedule") or next(iter(codes), "")
    schedule = history().latest().schedules.get(code)
    rows = [tuple(row) for row in schedule.rows] if schedule else []
    if form.is_bound:
        cells = ([cell.replace("\0", "").strip() for cell in request.POST.getlist(name)] for name in COLUMNS)
        rows = [row for row in zip_longest(*cells, fillvalue="") if any(row)]
    if form.is_valid():
        with refusals_on(form):
            seen = int(text) if (text := typed(request, "seen")).isdecimal() else 0
            actions.set_cycles(
                code, [_cycle(code, *row) for row in rows], seen=seen, **form.cleaned_data, by=request.user
            )
            messages.success(request, f"Saved the {code} schedule.")
            return redirect(request.get_full_path())
    spare = [("",) * len(COLUMNS)] * (SPARE_ROWS if request.user.is_editorial else 0)
    lines = [list(zip(COLUMNS, row, strict=True)) for row in (*rows, *spare)]
    context = {"codes": codes, "code": code, "schedule": schedule, "lines": lines, "form": form}
    return render(request, "calendars/cycles.html", context)


def _cycle(code: str, name: str, *days: str) -> Cycle:
    try:
        return Cycle(code, name, *map(date.fromisoformat, days))
    except ValueError:
        raise Invalid(cycles=f"Write the three dates of {name or 'each cycle'} as YYYY-MM-DD.") from None


def rolls(request: SignedIn) -> HttpResponse:
    user = request.user
    require_role(user, *STAFF)
    if (key := typed(request, "move")).isdecimal():
        with refusals_flashed(request):
            move, approved = get_object_or_404(queries.moves(user), pk=key), typed(request, "decision") == "approve"
            actions.decide_move(move, approved=approved, note=typed(request, "note"), by=user)
        return redirect(request.path)
    form = MoveForm(posted(request), initial=request.GET.dict())
    if form.is_valid():
        with refusals_on(form):
            data = dict(form.cleaned_data)
            markets = queries.markets_named(user, data.pop("markets").upper().replace(",", " ").split())
            actions.propose_move(markets, **data, by=user)
            messages.success(request, "The roll moves once another person, a supervisor, approves it.")
            return redirect(request.path)
    return render(request, "calendars/rolls.html", {"page": page_of(request, queries.moves(user)), "form": form})
