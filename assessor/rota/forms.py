"""Each form's fields are named as its action's arguments are."""

from datetime import UTC, date
from typing import Any

from django import forms

from assessor import clock
from assessor.markets.access import Right, markets_for, reports_for
from assessor.markets.models import Market
from assessor.people.models import User
from assessor.rota import queries
from assessor.rota.fitness import modes
from assessor.rota.models import Course, Interest
from assessor.rota.rules import Mode, Rule
from assessor.web.forms import DayField, NoteField, NumberField

INTERESTS = [choice for choice in Interest.choices if choice[0] != Interest.CONDUCT]


def _today() -> date:
    return clock.today(UTC)


def _person(label: str, *, required: bool = True) -> "forms.ModelChoiceField[User]":
    return forms.ModelChoiceField(queries.editorial(), label=label, required=required)


def _yes_or_no(label: str, yes: str, no: str) -> forms.TypedChoiceField:
    return forms.TypedChoiceField(label=label, choices=[("yes", yes), ("no", no)], coerce=lambda word: word == "yes")


class RotaForm(forms.Form):
    def __init__(self, data: Any, user: User, **options: Any) -> None:
        super().__init__(data, **options)
        self.user = user
        if "report" in self.fields:
            self.fields["report"] = forms.ModelChoiceField(
                reports_for(user, Right.DESK), label="or a whole report", required=False, to_field_name="code"
            )

    def clean_market(self) -> Market | None:
        code = self.cleaned_data["market"]
        found = markets_for(self.user, Right.DESK).filter(code=code.upper()).first()
        if code and not found:
            raise forms.ValidationError(f"You have no market with the code {code}.")
        return found


class ScopedForm(RotaForm):
    market = forms.CharField(label="A market's code", max_length=60, required=False)
    report = forms.Field()  # its choices depend on who asks


class TrainingForm(RotaForm):
    kind = forms.ChoiceField(choices=Course.choices)
    date = DayField(initial=_today)
    subject = forms.CharField(max_length=200)
    grade = forms.CharField(max_length=40, required=False, help_text="Needed for an exam.")
    passed = _yes_or_no("Result", "Passed or completed", "Failed")


class DeclarationForm(RotaForm):
    kind = forms.ChoiceField(choices=INTERESTS)
    date = DayField(initial=_today)
    party = forms.CharField(label="Company or person", max_length=200)
    value = NumberField(label="A gift's value, in dollars", required=False)
    text = NoteField(label="What it is")
    declined = forms.BooleanField(label="I turned the offer down, or sent the gift back", required=False)


class ApprenticeshipForm(ScopedForm):
    mentor = _person("Mentor")
    first = DayField(label="First day", initial=_today)


class AbsenceForm(RotaForm):
    first = DayField(label="First day")
    last = DayField(label="Last day")


class ReasonForm(RotaForm):
    reason = NoteField()


class RecusalForm(ScopedForm):
    reason = NoteField()


class WaiverForm(ScopedForm):
    rule = forms.ChoiceField(choices=Rule.choices)
    last = DayField(label="Last day")
    reason = NoteField()


class FindingForm(RotaForm):
    text = NoteField(label="Finding")


class PracticeForm(RotaForm):
    market = forms.CharField(label="The market's code", max_length=60)
    date = DayField(initial=_today)
    period = forms.CharField(max_length=60, required=False, help_text="Blank: the first.")
    low = NumberField(help_text="The whole price, not a differential.")
    high = NumberField(required=False, help_text="Blank: a single value.")
    reasoning = NoteField(label="How you came to it")


class PracticeReviewForm(RotaForm):
    satisfactory = _yes_or_no("Verdict", "Satisfactory", "Not yet")
    note = NoteField()


class RosterForm(ScopedForm):
    primary = _person("Primary")
    first_alternate = _person("First alternate", required=False)
    second_alternate = _person("Second alternate", required=False)


class RulesForm(forms.Form):
    def __init__(self, data: Any) -> None:
        super().__init__(data, initial=modes())
        for rule in Rule:
            self.fields[rule] = forms.ChoiceField(label=rule.label, choices=Mode.choices)
        self.fields["reason"] = NoteField(label="Reason for the change")
