from django import forms

from assessor.web.forms import DayField, NoteField
from publishing.reviews.models import Cadence


class OpeningForm(forms.Form):
    text = NoteField(label="What is proposed, and why", help_text="This goes to subscribers, and on a public page.")
    closes = DayField(label="Last day for comments")


class CommentForm(forms.Form):
    name = forms.CharField(max_length=200)
    organisation = forms.CharField(max_length=200, required=False)
    email = forms.EmailField(
        label="E-mail", max_length=254, required=False, help_text="For the answer. Never published."
    )
    text = NoteField(label="Comment", max_length=20_000, widget=forms.Textarea({"rows": 5}))
    confidential = forms.BooleanField(label="Confidential: do not publish it", required=False)


class OutcomeForm(forms.Form):
    reasons = NoteField(help_text="These go to subscribers, and on the public page.")
    day = DayField(label="A later date than proposed", required=False)


class CessationForm(forms.Form):
    last_day = DayField(label="Last day of publication")
    reason = NoteField()


class ContractForm(forms.Form):
    name = forms.CharField(label="Contract", max_length=200)
    holder = forms.CharField(label="Exchange or firm", max_length=200)
    ends = DayField(required=False)


class EndForm(forms.Form):
    contract = forms.IntegerField(min_value=1, max_value=2**62)
    ends = DayField()


class ReviewForm(forms.Form):
    cadence = forms.ChoiceField(label="Review", choices=Cadence.choices)
    findings = NoteField(help_text="What was looked at, and what is to change.")
