from django import forms

from assessor.web.forms import DayField, NoteField
from publishing.assessments.models import AdjustmentReason


class BoardFilters(forms.Form):
    q = forms.CharField(label="City or product", required=False, max_length=200)
    date = DayField(required=False)


class WithholdForm(forms.Form):
    reason = forms.ChoiceField(choices=AdjustmentReason.before_release())
    note = NoteField(help_text="For the supervisor and the record.")
