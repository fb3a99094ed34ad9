from decimal import Decimal
from typing import Any

from django import forms

from assessor.canonical import spell
from assessor.engine.calendars import CALENDARS
from assessor.web.forms import DayField, NoteField, NumberField
from deals.references.board import Line


class DayFilters(forms.Form):
    date = DayField(required=False)
    symbol = forms.CharField(label="Also show the symbol", required=False)
    next = forms.CharField(required=False, widget=forms.HiddenInput)


class ValueForm(forms.Form):
    """One series' line on the day's page. The reason and the confirmation appear once they have been asked for."""

    value = NumberField(required=False)
    shown = forms.CharField(required=False, widget=forms.HiddenInput)
    reason = forms.CharField(label="Why it changes", required=False, max_length=4000)
    confirmed = forms.BooleanField(label="I have checked it, and it is right", required=False)

    def __init__(self, data: Any, line: Line, *, focused: bool) -> None:
        value = spell(line.price.mean) if line.price else ""
        super().__init__(data, prefix=line.series.symbol, initial={"value": value, "shown": value})
        self.fields["value"].widget.attrs |= {"aria-label": line.series.symbol, "autofocus": focused, "size": 10}

    def typed(self) -> Decimal | None:
        """Only what differs from the page as it was shown, so that a page left open undoes nobody's revision."""
        value: Decimal | None = self.cleaned_data["value"]
        return None if self["value"].value() == self["shown"].value() else value

    def asks(self) -> list[forms.BoundField]:
        return [field for field in (self["reason"], self["confirmed"]) if field.errors or field.value()]


class SubstituteForm(forms.Form):
    date = DayField()
    value = NumberField()
    reason = NoteField(label="Why there is no settlement, and where this value comes from")
    confirmed = forms.BooleanField(label="If this is a big move, I have checked it", required=False)


class TakeBackForm(forms.Form):
    reason = NoteField()


class SeriesForm(forms.Form):
    symbol = forms.CharField(max_length=80, help_text="Such as ICE-BRENT.M1, or FX-USDJPY for yen to the dollar.")
    name = forms.CharField(max_length=200)
    unit = forms.CharField(max_length=40, help_text="Such as $/bbl, cts/gal or JPY/USD.")
    calendar = forms.ChoiceField(choices=list(CALENDARS.items()))
    tolerance = NumberField(
        label="Big move, in percent", required=False, help_text="Blank is 10, or 5 for an exchange rate."
    )


class RateFilters(forms.Form):
    date = DayField(required=False)
    base = forms.RegexField(
        "^[A-Za-z]{3}$", label="One unit of", required=False, error_messages={"invalid": "Write three letters: USD."}
    )
