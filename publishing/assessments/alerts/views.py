from datetime import date

from django.contrib import messages
from django.http import HttpResponse
from django.views.decorators.http import require_POST

from assessor.markets.access import require_assessor
from assessor.people.access import SignedIn
from assessor.web.forms import refusals_on
from publishing.assessments.alerts import actions
from publishing.assessments.forms import AnswerForm
from publishing.assessments.views.day import requested_day
from publishing.assessments.views.showing import done, refused


@require_POST
def answer(request: SignedIn, code: str, date: date) -> HttpResponse:
    day, form = requested_day(request, code, date), AnswerForm(request.POST)
    require_assessor(request.user, day.market)
    if form.is_valid():
        with refusals_on(form):
            actions.answer({day: [form.cleaned_data["key"]]}, form.cleaned_data["answer"], by=request.user)
            messages.success(request, "Answered.")
            return done(request, day)
    return refused(request, day, answer=form)
