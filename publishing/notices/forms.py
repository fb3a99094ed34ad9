from typing import Any

from django import forms

from assessor.markets.access import Right, reports_for
from assessor.people.models import User
from assessor.web.forms import NoteField
from publishing.notices.models import NoticeKind


class NoticeForm(forms.Form):
    kind = forms.ChoiceField(choices=NoticeKind.choices, initial=NoticeKind.GENERAL)
    title = forms.CharField(max_length=200)
    body = NoteField(label="Text", widget=forms.Textarea({"rows": 8}), help_text="Name no source and no counterparty.")

    def __init__(self, data: Any, user: User, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        self.fields["reports"] = forms.ModelMultipleChoiceField(
            reports_for(user, Right.ASSESS),
            required=False,
            widget=forms.CheckboxSelectMultiple,
            help_text="Tick none to tell every subscriber.",
        )


class DecisionForm(forms.Form):
    note = forms.CharField(required=False, max_length=4000, help_text="Needed to reject it.")
