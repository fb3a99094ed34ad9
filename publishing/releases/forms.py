from typing import Any

from django import forms

from assessor.engine.facts import CLOSE
from assessor.markets.access import Right, markets_for, reports_for
from assessor.markets.models import Market
from assessor.people.models import User
from assessor.web.forms import DayField

LONGEST_SPAN = 3660


class Dates(forms.Form):
    """`from` is a Python keyword, so the fields are added by name."""

    def __init__(self, *args: Any, required: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= {name: DayField(label=name.capitalize(), required=required) for name in ("from", "to")}

    def clean(self) -> dict[str, Any]:
        first, last = self.cleaned_data.get("from"), self.cleaned_data.get("to")
        if first and last and last < first:
            self.add_error("to", "The span ends before it starts.")
        return self.cleaned_data


class SpanFilters(Dates):
    report = forms.ChoiceField(required=False)
    market = forms.CharField(label="or market", required=False, widget=forms.TextInput({"placeholder": "Code"}))
    edition = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, data: Any, user: User) -> None:
        super().__init__(data, required=True)
        self.user = user
        field = self.fields["report"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [("", "Choose…"), *reports_for(user, Right.DESK).values_list("code", "name")]

    def clean_edition(self) -> str:
        return self.cleaned_data["edition"] or CLOSE

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if not self.errors and (data["to"] - data["from"]).days > LONGEST_SPAN:
            self.add_error("to", "A span is at most ten years.")
        if not self.errors and not self.markets():
            self.add_error("market", "Choose a report, or give the code of one of your markets.")
        return data

    def markets(self) -> list[Market]:
        code, report = self.cleaned_data["market"].upper(), self.cleaned_data["report"]
        mine = markets_for(self.user, Right.DESK)
        return list(mine.filter(code=code) if code else mine.filter(report__code=report))
