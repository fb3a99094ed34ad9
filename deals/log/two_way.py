"""A bid and an offer that are typed together, and logged together or not at all."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from django import forms

from assessor.audit.trail import action
from assessor.engine.inputs import Kind
from assessor.people.models import User
from assessor.web.forms import NumberField
from deals.log.actions import Logged, Request, log_input
from deals.log.forms import EntryForm
from deals.log.reported import Reported


class TwoWayForm(EntryForm):
    """`price`, `volume` and `buyer` are the bid's, and `seller` is the offer's. The rest hold for both."""

    offer = NumberField()
    offer_volume = forms.CharField(required=False, widget=forms.TextInput({"class": "number", "autocomplete": "off"}))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        del self.fields["kind"], self.fields["reference"]  # a reference names one input
        for side, price, volume in (("Bid", "price", "volume"), ("Offer", "offer", "offer_volume")):
            self.fields[price].label = f"{side}, {self.rules.unit}"
            self.fields[volume].label = f"{side} volume, {self.rules.volume_unit}"

    def _on_the_line(self) -> list[str]:
        names = super()._on_the_line()
        place = names.index("volume")
        return [*names[:place], "offer", "volume", "offer_volume", *names[place + 1 :]]

    def clean_offer_volume(self) -> tuple[Decimal | None, str]:
        return self._volume("offer_volume")

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if "price" in data and "offer" in data and data["offer"] < data["price"]:
            self.add_error("offer", "The offer is below the bid. Correct it, or log each on a line of its own.")
        return data | {"kind": Kind.BID.value, "reference": ""}

    def reported(self) -> Reported:
        """The bid."""
        return replace(super().reported(), seller="")

    def offered(self) -> Reported:
        both, (volume, unit) = super().reported(), self.cleaned_data["offer_volume"]
        terms = replace(both.terms, kind=Kind.OFFER, price=self.cleaned_data["offer"], volume=volume, unit=unit)
        return replace(both, terms=terms, buyer="")


@action
def log_two_way(bid: Reported, offer: Reported, *, by: User, key: str) -> tuple[Logged, ...]:
    """Sent again with the same key, it adds nothing."""
    return tuple(log_input(each, by=by, request=Request(f"{key}:{each.terms.kind}", key)) for each in (bid, offer))
