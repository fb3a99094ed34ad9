from typing import Any

from django import forms

from assessor.markets.access import Right, markets_for
from assessor.people.models import User
from assessor.web.forms import NoteField, choices
from deals.log.uploads.kind import DealSifting
from deals.sheets.forms import StartForm
from deals.sources.models import Source, SourceRole


class DealSheetForm(StartForm):
    market = forms.ChoiceField(required=False, help_text="For rows that name no market.")
    source = forms.ChoiceField(required=False, help_text="For rows that name no source.")

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        names = {
            "market": markets_for(user, Right.ASSESS).order_by("code").values_list("code", flat=True),
            "source": Source.objects.values_list("name", flat=True),
        }
        for name, options in names.items():
            self.fields[name].choices = choices(options, blank="As the sheet says")  # type: ignore[attr-defined]


class StrangersForm(forms.Form):
    """Nothing is ticked beforehand: a misspelt name that is registered becomes a second company."""

    def __init__(self, data: Any, sifting: DealSifting) -> None:
        super().__init__(data)
        for name, unknown in (("companies", sifting.unknown_companies), ("sources", sifting.unknown_sources)):
            if unknown:
                options = choices(sorted(unknown.values())[:200])
                self.fields[name] = forms.MultipleChoiceField(
                    choices=options, required=False, widget=forms.CheckboxSelectMultiple
                )
        if sifting.unknown_sources:
            self.fields["role"] = forms.ChoiceField(
                label="Kind of source", choices=[("", ""), *SourceRole.choices], required=False
            )


class BackfillForm(forms.Form):
    note = NoteField(label="What you checked, or why you refuse")
