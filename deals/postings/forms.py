from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django import forms

from assessor.engine.postings import BRANDS, GROSS, NET
from assessor.web.forms import NoteField, NumberField, choices
from deals.postings.layouts import Layout
from deals.sheets.forms import StartForm

_IN_THE_FILE = "As the file says"
_CHOICES = {"brand": BRANDS, "basis": (GROSS, NET)}


class PostingFileForm(StartForm):
    def __init__(self, data: Any, files: Any, layout: Layout) -> None:
        super().__init__(data, files)
        self._pool, offered = layout.pool, _CHOICES | {"unit": _units(layout.unit)}
        for name in layout.defaults:
            if name in offered:
                self.fields[name] = forms.ChoiceField(
                    choices=choices(offered[name], blank=_IN_THE_FILE), required=False
                )
            else:
                self.fields[name] = forms.CharField(
                    max_length=200, required=False, help_text="For rows that name none."
                )

    def clean(self) -> dict[str, Any]:
        """Each pool has a page of its own to load it from."""
        return self.cleaned_data | {"pool": self._pool}


def _units(own: str) -> tuple[str, ...]:
    money, _, per = own.partition("/")
    return (own, f"$/{per}") if money == "cts" else (own, f"cts/{per}") if money in ("$", "EUR") else (own,)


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
    asked = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, data: Any, layout: Layout, **options: Any) -> None:
        super().__init__(data, **options)
        self.fields["tags"].choices = choices(layout.tags)  # type: ignore[attr-defined]
        if layout.value:
            self.fields["value"].label = ", ".join(filter(None, [layout.value.label, layout.unit]))
        else:
            del self.fields["value"]

    @property
    def is_signed(self) -> bool:
        return str(self.data.get("value", "")).strip().startswith(("+", "-", "\u2212"))

    def is_meant(self, doubt: Callable[[Decimal], str]) -> bool:
        """Ask about a doubtful value once. The answer holds for that value only."""
        value, asked = self.cleaned_data.get("value"), self.cleaned_data.pop("asked")
        if value is None or asked == self.data["value"].strip() or not (question := doubt(value)):
            return True
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data["asked"] = self.data["value"].strip()
        self.add_error("value", f"{question} Correct it, or amend it again to confirm.")
        return False
