from typing import Any

from django import forms

from assessor.people.models import User
from assessor.web.forms import DayField
from deals.messages.mailboxes import queries
from deals.messages.mailboxes.models import Security


class MailboxForm(forms.Form):
    host = forms.CharField(label="Server", max_length=253, widget=forms.TextInput({"placeholder": "imap.example.com"}))
    security = forms.ChoiceField(choices=Security.choices)
    port = forms.IntegerField(min_value=1, max_value=65535, required=False, help_text="Blank: 993 for TLS, else 143.")
    username = forms.CharField(label="User name", max_length=200, widget=forms.TextInput({"autocomplete": "off"}))
    password = forms.CharField(
        max_length=500,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="It is never shown again.",
    )
    folder = forms.CharField(max_length=200, initial="INBOX")
    since = DayField(label="Take e-mail from", required=False, help_text="Blank: all that is in the folder.")

    def __init__(self, data: Any, user: User) -> None:
        super().__init__(data)
        self.fields["editor"] = forms.ModelChoiceField(
            queries.editors(), to_field_name="username", required=False, empty_label="Nobody in particular"
        )
        self.fields["reports"] = forms.ModelMultipleChoiceField(
            queries.reports_kept_by(user),
            to_field_name="code",
            widget=forms.CheckboxSelectMultiple,
            help_text="Their editors can read its e-mail.",
        )
