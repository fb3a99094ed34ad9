from datetime import UTC
from typing import Any

from django import forms

from assessor import clock
from assessor.markets.access import Right, markets_for, reports_for
from assessor.people.access import STAFF
from assessor.people.models import Role, User
from assessor.web.forms import DayField, NoteField
from publishing.journal import queries
from publishing.journal.kinds import SHAPES, Kind
from publishing.journal.models import LONGEST_LINE, LONGEST_TEXT


class EntryForm(forms.Form):
    """The fields of one kind. An action's minutes are those of the page that it is on."""

    def __init__(self, data: Any, kind: str, user: User, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        shape = SHAPES[kind]
        roles = shape.writers if kind == Kind.ACTION else set(STAFF) - {Role.AUDITOR}
        people = queries.colleagues().filter(is_active=True, role__in=roles)
        reports, markets = reports_for(user, Right.DESK), markets_for(user, Right.DESK)
        everybody = "" if "report" in shape.needed else "The whole desk"
        fields = {
            "title": forms.CharField(max_length=LONGEST_LINE),
            "party": forms.CharField(max_length=LONGEST_LINE),
            "text": NoteField(max_length=LONGEST_TEXT, widget=forms.Textarea({"rows": 8})),
            "date": DayField(initial=None if "date" in shape.needed else clock.today(UTC)),
            "due": DayField(),
            "report": forms.ModelChoiceField(reports, to_field_name="code", empty_label=everybody),
            "market": forms.ModelChoiceField(markets, to_field_name="code", empty_label=""),
            "person": forms.ModelChoiceField(people, to_field_name="username", empty_label=""),
            "attendees": forms.ModelMultipleChoiceField(
                people, to_field_name="username", widget=forms.CheckboxSelectMultiple
            ),
        }
        for name, label in shape.labels.items():
            if field := fields.get(name):
                field.label, field.required = label, name in shape.needed
                self.fields[name] = field
        if kind == Kind.GUIDE:
            self.fields["replaces"] = forms.IntegerField(initial=0, widget=forms.HiddenInput)


class Filters(forms.Form):
    kind = forms.ChoiceField(choices=Kind.choices, required=False, widget=forms.HiddenInput)
    report = forms.CharField(required=False, max_length=40, label="Report code")
    market = forms.CharField(required=False, max_length=100, label="Market code")

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields |= {"from": DayField(required=False), "to": DayField(required=False)}
        self.fields["current"] = forms.BooleanField(required=False, label="Only what is open or in force")

    def wanted(self) -> dict[str, Any]:
        """As `queries.listed` takes them."""
        return {{"from": "first", "to": "last"}.get(name, name): value for name, value in self.cleaned_data.items()}
