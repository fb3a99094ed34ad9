from typing import Any

from django import forms

from assessor.people.access import EDITORIAL
from assessor.people.models import User
from assessor.web.forms import DayField, NoteField
from deals.messages.archive.models import Outcome

_ARGUMENTS = {"q": "words", "from": "first", "to": "last"}


def as_arguments(asked: dict[str, Any]) -> dict[str, Any]:
    return {_ARGUMENTS.get(name, name): value for name, value in asked.items()}


def _editors() -> list[tuple[str, str]]:
    return [("", "Anybody"), *((each.username, str(each)) for each in User.objects.filter(role__in=EDITORIAL))]


class SearchForm(forms.Form):
    q = forms.CharField(label="Words", required=False, max_length=200)
    source = forms.CharField(required=False, max_length=200)
    editor = forms.ChoiceField(label="Came to", required=False, choices=_editors)

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields |= {name: DayField(label=name.capitalize(), required=False) for name in ("from", "to")}


class KeywordForm(forms.Form):
    text = forms.CharField(label="Word or phrase", max_length=200)


class ReviewForm(forms.Form):
    outcome = forms.ChoiceField(choices=[("", "Choose"), *Outcome.choices])
    note = NoteField()
