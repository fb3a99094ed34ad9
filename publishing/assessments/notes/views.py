from datetime import date

from django.http import HttpResponse
from django.views.decorators.http import require_POST

from assessor.markets.access import require_assessor
from assessor.people.access import SignedIn
from assessor.web.forms import refusals_on
from publishing.assessments.forms import DayNoteForm
from publishing.assessments.notes.actions import add_note
from publishing.assessments.views.day import requested_day
from publishing.assessments.views.showing import done, refused


@require_POST
def note(request: SignedIn, code: str, date: date) -> HttpResponse:
    day, form = requested_day(request, code, date), DayNoteForm(request.POST)
    require_assessor(request.user, day.market)
    if form.is_valid():
        with refusals_on(form):
            add_note(day, form.cleaned_data["text"], by=request.user)
            return done(request, day)
    return refused(request, day, note=form)
