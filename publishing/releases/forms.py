from typing import Any

from django import forms

from assessor.web.forms import DayField

LONGEST_SPAN = 3660


class Dates(forms.Form):
    """`from` is a Python keyword, so the fields are added by name."""

    def __init__(self, *args: Any, required: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= {name: DayField(label=name.capitalize(), required=required) for name in ("from", "to")}

    def clean(self) -> dict[str, Any]:
        first, last = self.cleaned_data.get("from"), self.cleaned_data.get("to")
        if first and last and last < first:
            self.add_error("to", "The span ends before it starts.")
        return self.cleaned_data
