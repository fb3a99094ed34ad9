from typing import Any

from django import forms

from assessor.web.forms import DayField, choices

UNITS = ("cts/gal", "$/gal", "$/bbl", "$/mt", "$/m3", "$/l", "$/lb", "cts/lb", "$/kg", "$/mmbtu", "$/mwh")


def symbols_in(text: str) -> list[str]:
    return list(dict.fromkeys(text.upper().replace(",", " ").split()))


class Symbols(forms.Form):
    symbols = forms.CharField(max_length=2000, widget=forms.TextInput({"placeholder": "USGC-UNL.PROMPT …"}))
    unit = forms.ChoiceField(required=False, choices=choices(UNITS, blank="As published"))

    def clean_symbols(self) -> list[str]:
        return symbols_in(self.cleaned_data["symbols"])


class CompareFilters(Symbols):
    MOST = 6

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields |= {name: DayField(label=name.capitalize(), required=False) for name in ("from", "to")}

    def clean_symbols(self) -> list[str]:
        if len(symbols := super().clean_symbols()) > self.MOST:
            raise forms.ValidationError(f"At most {self.MOST} symbols.")
        return symbols


class SpreadFilters(Symbols):
    date = DayField(required=False)


class CurveFilters(forms.Form):
    date = DayField(required=False)
    against = DayField(label="Against", required=False)
