from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any
from uuid import uuid4

from django import forms

from assessor import clock
from assessor.engine.inputs import Channel, Flag, Kind, Pricing, Terms
from assessor.engine.methodology import Methodology
from assessor.people.models import User
from assessor.tables.dates import read_moment
from assessor.tables.numbers import read_volume
from assessor.web.forms import DayField, NoteField, NumberField, choices
from assessor.web.questions import AskingForm
from deals.log.models import ExclusionReason, Input
from deals.log.parties import NameField, UnregisteredField
from deals.log.reported import Reported
from deals.sources.models import Company
from deals.sources.register import find

TICKED_FLAGS = [flag for flag in Flag if flag not in (Flag.VOID, Flag.HELD)]  # those two are steps, with a reason


SIDES = ("buyer", "seller")


class InputForm(AskingForm):
    """The terms of one input. Fields that mean nothing in this market are left out."""

    changes_meaning = ("period", "pricing", "against")

    kind = forms.ChoiceField(choices=choices(Kind))
    period = forms.ChoiceField(label="Delivery", required=False)
    price = NumberField()
    volume = forms.CharField(required=False, widget=forms.TextInput({"class": "number", "autocomplete": "off"}))
    time = forms.CharField(required=False, widget=forms.TextInput({"autocomplete": "off"}))
    buyer = NameField(required=False)
    seller = NameField(required=False)
    source = NameField()
    reference = forms.CharField(label="Source's reference", max_length=200, required=False)
    channel = forms.ChoiceField(choices=choices(Channel), initial=Channel.PHONE)
    delivery_start = DayField(label="Delivery from", required=False)
    delivery_end = DayField(label="Delivery to", required=False)
    pricing = forms.ChoiceField(choices=choices(Pricing, blank="as the market is quoted"), required=False)
    against = forms.ChoiceField(label="Differential against", required=False)
    spread_period = forms.ChoiceField(label="Calendar spread: less", required=False)
    fixed_share = NumberField(label="Fixed share, %", required=False)
    floating_premium = NumberField(required=False)
    until = forms.CharField(label="Quote stood until", required=False)
    flags = forms.MultipleChoiceField(
        choices=choices(TICKED_FLAGS), required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, data: Any, rules: Methodology, day: date, *, labels: Mapping[str, str], **kwargs: Any) -> None:
        """`labels` has the trade's words for periods and futures months."""
        super().__init__(data, **kwargs)
        self.rules, self.day, self.labels = rules, day, labels
        over = f" over {rules.over}" if rules.over else ""
        self.fields["price"].label = f"{'Diff.' if over else 'Price'}, {rules.unit}"
        self.fields["price"].widget.attrs["title"] = f"{rules.unit}{over}"
        self.fields["volume"].label = f"Volume, {rules.volume_unit}"
        self.fields["time"].label = f"Time, {datetime.combine(day, datetime.max.time(), rules.tz):%Z}"
        periods = rules.period_codes if len(rules.period_codes) > 1 else ()
        self._offer("period", periods, f"{labels.get(rules.period_codes[0], '')}, or by dates")
        self._offer("spread_period", periods, "not a spread")
        self._offer("against", rules.reference_months, "the market's reference")
        unused = [] if rules.reference_months else ["pricing"]
        for name in unused + ([] if rules.swap else ["fixed_share", "floating_premium"]):
            self._leave_out(name)
        for side in SIDES:
            self._ask_if_unregistered(side)

    def _ask_if_unregistered(self, side: str) -> None:
        try:
            name = self.fields[side].clean(self.data.get(side))
        except forms.ValidationError:
            return
        if name and not find(Company, name):
            self.fields[f"{side}_is"] = UnregisteredField(side, name)

    def unregistered(self) -> list[forms.BoundField]:
        return [self[f"{side}_is"] for side in SIDES if f"{side}_is" in self.fields]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        return data | {side: data[f"{side}_is"].name for side in SIDES if f"{side}_is" in data}

    def register_parties(self, *, by: User) -> None:
        """Those that the editor chose to add."""
        for question in self.unregistered():
            self.cleaned_data[question.name].register(by=by)

    def _offer(self, name: str, values: tuple[str, ...], blank: str) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        offered = values or filter(None, [self.initial.get(name)])
        field.choices = [("", blank), *((each, self.labels.get(each, each)) for each in offered)]
        if not values:
            self._leave_out(name)

    def _leave_out(self, name: str) -> None:
        """Unless an input being amended, or a typed line, has a value there."""
        if self.initial.get(name) in (None, "") and not self.data.get(name):
            del self.fields[name]

    def clean_volume(self) -> tuple[Decimal | None, str]:
        return self._volume("volume")

    def _volume(self, name: str) -> tuple[Decimal | None, str]:
        try:
            return read_volume(text) if (text := self.cleaned_data[name]) else (None, "")
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None

    def clean_time(self) -> datetime:
        if moment := self._moment("time"):
            return moment
        raise forms.ValidationError("Give the time, as 10:42 or 2026-03-03 10:42.")

    def clean_until(self) -> datetime | None:
        return self._moment("until")

    def _moment(self, name: str) -> datetime | None:
        try:
            return read_moment(text, self.rules.tz, day=self.day) if (text := self.cleaned_data[name]) else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None

    def reported(self) -> Reported:
        data = self.cleaned_data
        volume, unit = data["volume"]
        optional = ("period", "against", "spread_period", "fixed_share", "floating_premium")
        terms = Terms(
            kind=Kind(data["kind"]),
            pricing=Pricing(data["pricing"]) if data.get("pricing") else None,
            volume=volume,
            unit=unit,
            flags=frozenset(map(Flag, data["flags"])),
            channel=Channel(data["channel"]),
            **{name: data[name] for name in ("time", "until", "price", "delivery_start", "delivery_end")},
            **{name: data[name] for name in optional if name in data},
        )
        parties = {name: data[name] for name in ("source", "buyer", "seller", "reference")}
        return Reported(market=self.rules.code, terms=terms, **parties)


class EntryForm(InputForm):
    """The fields under the entry line."""

    code = forms.CharField(label="Market", required=False, widget=forms.TextInput({"autocomplete": "off"}))
    key = forms.CharField(max_length=64, widget=forms.HiddenInput, initial=lambda: uuid4().hex)  # against double posts
    way = forms.CharField(required=False, widget=forms.HiddenInput)  # `line`: the cursor goes back to the typed line

    def __init__(self, data: Any, rules: Methodology, day: date, **kwargs: Any) -> None:
        today = clock.today(rules.tz)
        super().__init__(data, rules, today if rules.by_delivery_day else day, **kwargs)
        self.is_today = self.day == today
        self.fields["time"].widget.attrs["placeholder"] = "now" if self.is_today else "hh:mm"
        self.fields["price"].widget.attrs["autofocus"] = not self.is_bound
        self.initial = {**self.initial, "code": rules.code}

    def _moment(self, name: str) -> datetime | None:
        means_now = name == "time" and self.is_today
        return super()._moment(name) or (clock.now() if means_now else None)

    def _on_the_line(self) -> list[str]:
        delivery = ["delivery_start"] if self.rules.by_delivery_day else []
        return ["code", "kind", "period", "price", "volume", *delivery, "time", "buyer", "seller", "source"]

    def line(self) -> list[forms.BoundField]:
        return [self[name] for name in self._on_the_line() if name in self.fields]

    def more(self) -> list[forms.BoundField]:
        elsewhere = {*self._on_the_line(), *(each.name for each in self.unregistered())}
        return [field for field in self.visible_fields() if field.name not in elsewhere]

    def more_is_in_use(self) -> bool:
        return any(field.errors or (field.value() and field.name != "channel") for field in self.more())


class AmendForm(InputForm):
    reason = NoteField(label="Why it changes")
    revision = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: Any, rules: Methodology, row: Input, *, labels: Mapping[str, str]) -> None:
        self.row = row
        initial = {name: getattr(row, name, None) for name in self.base_fields if name not in ("reason", "meant")}
        initial |= {name: f"{value:f}" for name, value in initial.items() if isinstance(value, Decimal)}
        initial |= {name: str(initial[name] or "") for name in ("source", "buyer", "seller")}
        initial |= {name: _spelt(getattr(row, name), rules) for name in ("time", "until")}
        initial["volume"] = f"{initial['volume'] or ''} {row.unit}".strip()
        super().__init__(data, rules, row.trade_date, labels=labels, initial=initial)
        self.fields["source"].disabled = self.fields["reference"].disabled = True

    def _moment(self, name: str) -> datetime | None:
        """A time that was left alone keeps its fraction of a second, and its side of a clock change."""
        untouched: datetime | None = getattr(self.row, name)
        return untouched if self.cleaned_data[name] == self.initial[name] else super()._moment(name)

    def changes_price(self) -> bool:
        return (
            self.cleaned_data["price"] != self.row.price
            or self.has_plus("price")
            or any(name in self.changed_data for name in (*self.changes_meaning, "spread_period"))
        )

    def clean_flags(self) -> list[str]:
        return [*self.cleaned_data["flags"], *(flag for flag in self.row.flags if flag not in TICKED_FLAGS)]


def _spelt(moment: datetime | None, rules: Methodology) -> str:
    return f"{moment.astimezone(rules.tz):%Y-%m-%d %H:%M:%S}" if moment else ""


class ReasonForm(forms.Form):
    reason = NoteField()


class ConfirmForm(forms.Form):
    reason = NoteField(label="Who confirmed it", required=False)


class WithdrawForm(forms.Form):
    until = forms.CharField(label="Stood until", required=False, widget=forms.TextInput({"placeholder": "now"}))


class ExclusionForm(forms.Form):
    reason = forms.ChoiceField(choices=ExclusionReason.choices, help_text="Subscribers are told this reason.")
    note = NoteField(help_text="For the supervisor and the record.")


class NoteForm(forms.Form):
    note = NoteField()


class LogFilters(forms.Form):
    market = forms.CharField(required=False, widget=forms.TextInput({"placeholder": "Code"}))
    date = DayField(required=False)
    kind = forms.ChoiceField(choices=choices(Kind, blank="any"), required=False)
    q = forms.CharField(label="Party or reference", required=False)
