from collections import defaultdict
from typing import Any

from django import forms

from assessor.people.models import User
from assessor.web.forms import DayField
from publishing.compliance.overview import Only
from publishing.compliance.trail.queries import SYSTEM, actions_taken
from publishing.compliance.trail.wording import THE_SYSTEM, action_in_words

_ARGUMENTS = {"q": "words", "from": "first", "to": "last"}


def as_arguments(asked: dict[str, Any]) -> dict[str, Any]:
    """From the names in an address to those of the queries."""
    return {_ARGUMENTS.get(name, name): value for name, value in asked.items()}


class Filters(forms.Form):
    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields |= {name: DayField(label=name.capitalize(), required=False) for name in ("from", "to")}


class PriceFilters(Filters):
    q = forms.CharField(label="Symbol or market", required=False, max_length=200)
    only = forms.ChoiceField(label="Which", required=False, choices=[("", "All prices"), *Only.choices])


def _people() -> list[tuple[str, str]]:
    return [("", "Anybody"), (SYSTEM, THE_SYSTEM), *((each.username, str(each)) for each in User.objects.all())]


def _actions() -> list[Any]:
    families: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for action in actions_taken():
        families[action.partition(".")[0]].append((action, action_in_words(action)))
    groups = [
        (action_in_words(family), [(family, f"{action_in_words(family)}: any"), *actions])
        for family, actions in families.items()
    ]
    return [("", "Any"), *groups]


class TrailFilters(Filters):
    q = forms.CharField(label="Words", required=False, max_length=200)
    market = forms.CharField(required=False, max_length=60)
    person = forms.ChoiceField(label="By or about", required=False, choices=_people)
    action = forms.CharField(required=False, max_length=60, widget=forms.Select(choices=_actions))  # type: ignore[arg-type]
