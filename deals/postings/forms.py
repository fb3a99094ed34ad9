from typing import Any

from django import forms

from assessor.engine.postings import BRANDS, GROSS, NET
from assessor.web.forms import NoteField, NumberField, choices
from deals.postings.layouts import FUEL, Layout
from deals.sheets.forms import StartForm

_IN_THE_FILE = "As the file says"
_CHOICES = {"brand": BRANDS, "basis": (GROSS, NET), "unit": (FUEL, "$/gal")}


class PostingFileForm(StartForm):
    def __init__(self, data: Any, files: Any, layout: Layout) -> None:
        super().__init__(data, files)
        for name in layout.defaults:
            if name in _CHOICES:
                self.fields[name] = forms.ChoiceField(
                    choices=choices(_CHOICES[name], blank=_IN_THE_FILE), required=False
                )
            else:
                self.fields[name] = forms.CharField(
                    max_length=200, required=False, help_text="For rows that name none."
                )


class ListingFilters(forms.Form):
    q = forms.CharField(label="Find", required=False, max_length=200)
    gravity = NumberField(label="Price at gravity, API", required=False)

    def __init__(self, data: Any, *, has_gravity: bool) -> None:
        super().__init__(data)
        if not has_gravity:
            del self.fields["gravity"]


class AmendForm(forms.Form):
    value = NumberField(required=False)
    tags = forms.MultipleChoiceField(required=False, widget=forms.CheckboxSelectMultiple)
    reason = NoteField(help_text="For the supervisor, who must uphold the change, and for the record.")

    def __init__(self, data: Any, layout: Layout, **options: Any) -> None:
        super().__init__(data, **options)
        self.fields["tags"].choices = choices(layout.tags)  # type: ignore[attr-defined]
        if layout.value:
            self.fields["value"].label = ", ".join(filter(None, [layout.value.label, layout.unit]))
        else:
            del self.fields["value"]
