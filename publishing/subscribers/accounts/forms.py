from django import forms

from assessor.markets.models import Report
from assessor.people.forms import NewPersonForm
from assessor.people.models import Role, User
from assessor.web.forms import DayField, NoteField


class NewOrganisationForm(forms.Form):
    name = forms.CharField(max_length=200)


class OrganisationForm(NewOrganisationForm):
    is_active = forms.BooleanField(label="Active. Untick to suspend all that it takes", required=False)


class EntitlementForm(forms.Form):
    reports = forms.ModelMultipleChoiceField(Report.objects.all(), widget=forms.CheckboxSelectMultiple)
    first_day = DayField(label="Prices from", required=False, help_text="Blank: all history.")
    last_day = DayField(label="Prices until", required=False, help_text="Blank: no end.")


class JoiningForm(forms.Form):
    person = forms.ModelChoiceField(
        User.objects.filter(role=Role.SUBSCRIBER, organisation=None), label="Somebody with an account"
    )


class MemberForm(NewPersonForm):
    role = None  # type: ignore[assignment]
    access_until = None  # type: ignore[assignment]


class AgencyForm(forms.Form):
    name = forms.CharField(max_length=100)
    logo = forms.FileField(required=False, help_text="PNG or JPEG. Leave it blank to keep the present one.")
    no_logo = forms.BooleanField(label="Show no logo", required=False)
    small_print = NoteField(max_length=1000, required=False, help_text="Ends each report: contact, terms of use.")
