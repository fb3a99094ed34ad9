from typing import Any

from django import forms

from assessor.people.models import Policy, Role
from assessor.web.forms import DayField


class PasswordField(forms.CharField):
    def __init__(self, label: str, *, new: bool = False) -> None:
        widget = forms.PasswordInput({"autocomplete": "new-password" if new else "current-password"})
        super().__init__(label=label, strip=False, max_length=500, widget=widget)


def _first(autocomplete: str) -> forms.TextInput:
    return forms.TextInput({"autofocus": True, "autocomplete": autocomplete, "autocapitalize": "none"})


class SignInForm(forms.Form):
    username = forms.CharField(label="User name", max_length=150, widget=_first("username"))
    password = PasswordField("Password")


class CodeForm(forms.Form):
    code = forms.CharField(max_length=40, widget=_first("one-time-code"))


class ForgottenForm(forms.Form):
    who = forms.CharField(label="User name or e-mail", max_length=254, widget=_first("username"))


class PresentPasswordForm(forms.Form):
    password = PasswordField("Your password")


class EnrolForm(CodeForm, PresentPasswordForm):
    field_order = ["code", "password"]


class NewPasswordForm(forms.Form):
    password = PasswordField("New password", new=True)
    again = PasswordField("The same again", new=True)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        length = Policy.current().password_length
        self.fields["password"].help_text = f"At least {length} characters. A few unrelated words do well."

    def clean(self) -> None:
        password, again = self.cleaned_data.get("password"), self.cleaned_data.pop("again", None)
        if password and again and password != again:
            self.add_error("again", "The two passwords differ.")


class ChangePasswordForm(NewPasswordForm):
    current = PasswordField("Present password")
    field_order = ["current"]


class SetPasswordForm(NewPasswordForm):
    temporary = forms.BooleanField(label="They must replace the password on signing in", required=False, initial=True)


class _Named(forms.Form):
    name = forms.CharField(label="Full name", max_length=150)
    email = forms.EmailField(
        label="E-mail", required=False, max_length=254, help_text="For warnings and password resets."
    )


class _Term(forms.Form):
    role = forms.ChoiceField(choices=Role.choices)
    access_until = DayField(
        label="Last day of access", required=False, help_text="Needed for an auditor. Blank: no end."
    )


class FirstAdministratorForm(_Named, NewPasswordForm):
    username = forms.CharField(label="User name", max_length=150)
    field_order = ["name", "username", "email"]


class NewPersonForm(_Named, _Term, SetPasswordForm):
    username = forms.CharField(label="User name", max_length=150)
    field_order = ["name", "username", "role", "access_until", "password", "again", "email"]


class PersonForm(_Named, _Term):
    is_active = forms.BooleanField(label="The account is open", required=False)
    field_order = ["name", "email"]


class PeopleFilters(forms.Form):
    q = forms.CharField(label="Name or e-mail", required=False)
    role = forms.ChoiceField(choices=[("", "Any"), *Role.choices], required=False)


class TokenForm(forms.Form):
    name = forms.CharField(label="What it is for", max_length=100)
    days = forms.IntegerField(label="Days until it expires", min_value=1, max_value=100_000)
    feeds_only = forms.BooleanField(
        label="A feed key", required=False, help_text="It goes in an address, and opens only the CSV and Atom feeds."
    )


class PolicyForm(forms.Form):
    second_person = forms.BooleanField(
        label="Changes of access need a second person (recommended)",
        required=False,
        help_text="New accounts, roles, grants, addresses, passwords and these rules then wait for compliance or "
        "another administrator. So does turning this off.",
    )
    second_factor_roles = forms.MultipleChoiceField(
        label="Roles that must use a second factor",
        choices=Role.choices,
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text="Whoever has none is led to set one up at their next page.",
    )
    idle_minutes = forms.IntegerField(label="Lock an idle screen after (minutes)")
    token_days = forms.IntegerField(label="New API tokens last at most (days)")
    lockout_failures = forms.IntegerField(label="Lock out after (wrong tries in a row)")
    lockout_minutes = forms.IntegerField(label="A lock-out lasts (minutes)")
    password_length = forms.IntegerField(label="Shortest new password (characters)")
    password_days = forms.IntegerField(label="Passwords expire after (days)", required=False, help_text="Blank: never.")
