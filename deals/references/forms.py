from decimal import Decimal
from typing import Any

from django import forms

from assessor.canonical import spell
from assessor.engine.calendars import CALENDARS
from assessor.web.forms import DayField, NoteField, NumberField, choices
from deals.references.board import Line
from deals.references.exchanges.products import EXCHANGES, EXPIRIES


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
    confirmed = forms.BooleanField(
        label="If this is a big move or an implausible value, I have checked it", required=False
    )


class TakeBackForm(forms.Form):
    reason = NoteField()


class DropForm(forms.Form):
    file = forms.FileField(label="Settlement file")


class RangeForm(forms.Form):
    plausible_low = NumberField(label="Lowest plausible value", required=False, help_text="Blank is no limit.")
    plausible_high = NumberField(
        label="Highest plausible value",
        required=False,
        help_text="Under a hundred times the lowest, so that dollars cannot pass for cents.",
    )
    can_be_negative = forms.BooleanField(label="A negative value of that size is plausible too", required=False)


class ProductForm(forms.Form):
    exchange = forms.ChoiceField(choices=choices(EXCHANGES))
    code = forms.CharField(max_length=20, help_text="As the file has it, such as BZ.")
    name = forms.CharField(
        label="Words in its name", required=False, max_length=200, help_text="Needed for ICE, whose codes repeat."
    )
    unit = forms.CharField(label="Unit in the file", max_length=40, help_text="Such as $/gal.")
    family = forms.CharField(label="Series", max_length=80, help_text="NYMEX-BZ fills NYMEX-BZ.M1, NYMEX-BZ.M2 and on.")
    expiry = forms.ChoiceField(label="Expires as", choices=choices(EXPIRIES))
    days_after = forms.IntegerField(
        label="Rolls, in business days after expiry",
        initial=1,
        help_text="1 keeps a month through its last trading day. 0 rolls on that day, and -1 on the day before.",
    )
    strip = forms.BooleanField(label="A strip: M1 is the current calendar month, expired or not", required=False)


class SeriesForm(RangeForm):
    field_order = ["symbol", "name", "unit", "calendar", "tolerance"]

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
