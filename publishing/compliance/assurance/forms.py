from typing import Any

from django import forms

from assessor.web.forms import DayField, NoteField
from publishing.compliance.assurance.report import this_year
from publishing.compliance.assurance.statements import LONGEST
from publishing.compliance.packs.actions import MOST_ASSESSMENTS


class PeriodForm(forms.Form):
    def __init__(self, data: Any) -> None:
        year = this_year()
        super().__init__({"from": data.get("from") or year["first"], "to": data.get("to") or year["last"]})
        self.fields |= {name: DayField(label=name.capitalize()) for name in ("from", "to")}


class SampleForm(forms.Form):
    sample = forms.IntegerField(label="Assessments", initial=25, min_value=1, max_value=MOST_ASSESSMENTS)
    seed = forms.CharField(required=False, max_length=100, help_text="The auditor's own, or blank to have one drawn.")
    masked = forms.BooleanField(label="Mask names in the pack", required=False)


class StatementForm(forms.Form):
    text = NoteField(
        label="Statement",
        required=False,
        max_length=LONGEST,
        widget=forms.Textarea(attrs={"rows": 10}),
        help_text="Leave it blank to withdraw the statement.",
    )
    since = DayField(
        label="Holds from", help_text="Keep the day to reword the statement. Give a later one if the facts changed."
    )
