from datetime import date

from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from assessor.people.access import SignedIn
from assessor.web.forms import refusals_flashed, typed
from publishing.assessments.notes.actions import add_note
from publishing.assessments.views.day import requested_day


@require_POST
def note(request: SignedIn, code: str, date: date) -> HttpResponse:
    day = requested_day(request, code, date)
    with refusals_flashed(request):
        add_note(day, typed(request, "text"), by=request.user)
    return redirect(day.url)
