from typing import Any

from django import forms

from assessor.web.forms import DayField, NoteField
from deals.sources.models import Company, SourceRole, Vetting
from deals.sources.register import Names


class CompanyField(forms.CharField):
    """A registered company, by its name or an alias."""

    widget = forms.TextInput({"list": "companies", "autocomplete": "off"})

    def clean(self, value: Any) -> Company | None:
        name = super().clean(value)
        names = Names(Company, [name])
        if name and not names.get(name):
            raise forms.ValidationError(names.problem(name))
        return names.get(name)


class NameForm(forms.Form):
    name = forms.CharField(max_length=200)


class SourceForm(NameForm):
    role = forms.ChoiceField(choices=SourceRole.choices)
    company = CompanyField(label="Works for", required=False, max_length=200, help_text="A registered company, if any.")
    contact_details = forms.CharField(label="How to reach them", required=False, max_length=300)
    confidential = forms.BooleanField(
        required=False, help_text="Its inputs count, but subscribers never see them singly."
    )


class ReasonForm(forms.Form):
    reason = NoteField()


class VettingForm(ReasonForm):
    vetting = forms.ChoiceField(choices=Vetting.choices)


class AliasForm(forms.Form):
    alias = forms.CharField(label="Another name", max_length=200)


class AffiliationForm(forms.Form):
    parent = CompanyField(label="Belongs to", max_length=200)
    start = DayField(label="From", required=False)
    end = DayField(label="Until", required=False)


class EndForm(forms.Form):
    end = DayField(label="Its last day in the group")


class CompanyFilters(forms.Form):
    q = forms.CharField(label="Name or alias", required=False)


class SourceFilters(CompanyFilters):
    vetting = forms.ChoiceField(choices=[("", "Any"), *Vetting.choices], required=False)
    role = forms.ChoiceField(choices=[("", "Any"), *SourceRole.choices], required=False)
