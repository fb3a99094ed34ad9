from datetime import date

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from assessor.people.access import SignedIn
from assessor.web.forms import refusals_flashed, typed
from publishing.assessments.alerts import actions
from publishing.assessments.views.day import requested_day


@require_POST
def answer(request: SignedIn, code: str, date: date) -> HttpResponse:
    day = requested_day(request, code, date)
    with refusals_flashed(request):
        actions.answer({day: [typed(request, "key")]}, typed(request, "answer"), by=request.user)
        messages.success(request, "Answered.")
    return redirect(day.url)
