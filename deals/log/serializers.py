"""Inputs and rulings in the API. The fields have the names that forms and sheets use."""

from dataclasses import replace
from datetime import datetime, tzinfo
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from assessor import clock
from assessor.engine.inputs import Channel, Flag, Kind, Pricing, Terms
from assessor.refusals import Invalid
from assessor.tables.dates import read_moment
from assessor.web.api import Number, Strict
from deals.log.models import TERMS, ExclusionReason, Input
from deals.log.reported import Reported

PARTIES = ("source", "buyer", "seller", "reference")


@extend_schema_field(OpenApiTypes.STR)
class Flags(serializers.Field[frozenset[Flag], Any, str, Any]):
    """Space-separated. A list is read too."""

    def to_internal_value(self, data: Any) -> frozenset[Flag]:
        words = data if isinstance(data, list) else str(data).split()
        if unknown := [str(word) for word in words if word not in list(Flag)]:
            raise serializers.ValidationError(f'"{unknown[0]}" is not a flag. The flags are {", ".join(Flag)}.')
        return frozenset(map(Flag, words))

    def to_representation(self, value: Any) -> str:
        return " ".join(sorted(value))


def _text(**kwargs: Any) -> serializers.CharField:
    return serializers.CharField(max_length=200, required=False, allow_blank=True, allow_null=True, **kwargs)


def _choice(values: Any, **kwargs: Any) -> serializers.ChoiceField:
    return serializers.ChoiceField(
        [str(each) for each in values], required=False, allow_blank=True, allow_null=True, **kwargs
    )


class ReportedSerializer(Strict):
    market = serializers.CharField(max_length=200)
    reference = _text()
    period = _text()
    kind = _choice(Kind)
    time = _text(help_text="ISO 8601. Without an offset, in the market's zone. Blank: now.")
    until = _text()
    price = Number()
    pricing = _choice(Pricing)
    against = _text(help_text="The symbol that a differential is over, if not the market's own reference.")
    spread_period = _text(help_text="In a calendar spread, the period that is subtracted.")
    fixed_share = Number(required=False, allow_null=True)
    floating_premium = Number(required=False, allow_null=True)
    volume = Number(required=False, allow_null=True)
    unit = _text()
    buyer = _text()
    seller = _text()
    source = serializers.CharField(max_length=200)  # type: ignore[assignment]
    delivery_start = serializers.DateField(required=False, allow_null=True)
    delivery_end = serializers.DateField(required=False, allow_null=True)
    flags = Flags(required=False, allow_null=True)
    channel = _choice(Channel, help_text="Blank: platform.")

    def to_internal_value(self, data: Any) -> Any:
        """A blank means the same in every field, as in a sheet."""
        if isinstance(data, dict):
            data = {name: None if value == "" else value for name, value in data.items()}
        return super().to_internal_value(data)


class RevisionSerializer(Strict):
    reason = serializers.CharField(max_length=4000, required=False, allow_blank=True)
    revision = serializers.IntegerField(required=False, help_text="The one you saw. If it is not the latest: 409.")


class AmendmentSerializer(ReportedSerializer, RevisionSerializer):
    """Only the fields that change."""


class WithdrawalSerializer(RevisionSerializer):
    until = _text(help_text="Blank: now.")


def reported_from(data: dict[str, Any], zone: tzinfo, *, amending: Input | None = None) -> Reported:
    blanks: dict[str, Any] = {"kind": Kind.DEAL, "time": clock.now(), "flags": frozenset(), "channel": Channel.PLATFORM}
    blanks |= dict.fromkeys(("period", "against", "spread_period", "unit"), "")
    readers: dict[str, Any] = {"kind": Kind, "pricing": Pricing, "channel": Channel}
    terms = {name: data[name] for name in TERMS if name in data}
    terms |= {name: read(terms[name]) for name, read in readers.items() if terms.get(name)}
    terms |= {name: _moment(name, terms[name], zone) for name in ("time", "until") if terms.get(name)}
    terms |= {name: blank for name, blank in blanks.items() if name in terms and terms[name] is None}
    parties = {name: data[name] or "" for name in ("market", *PARTIES) if name in data}
    if amending is None:
        return Reported(terms=Terms(**blanks | terms), **parties)
    before = {name: str(getattr(amending, name) or "") for name in ("market", *PARTIES)}
    return Reported(terms=replace(amending.terms, **terms), **before | parties)


def _moment(name: str, text: str, zone: tzinfo) -> datetime:
    try:
        return read_moment(text, zone)
    except ValueError as error:
        raise Invalid(**{name: str(error)}) from None


class InputSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="key")
    revision = serializers.IntegerField()
    change = serializers.CharField()
    reason = serializers.CharField()
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()
    market = serializers.CharField()
    date = serializers.DateField(source="day", help_text="The market day that it counts towards.")
    trade_date = serializers.DateField()
    received = serializers.DateTimeField()
    late = serializers.BooleanField()
    reference = serializers.CharField()
    period = serializers.CharField()
    kind = serializers.CharField()
    time = serializers.DateTimeField()
    until = serializers.DateTimeField(allow_null=True)
    price = Number()
    pricing = serializers.CharField()
    against = serializers.CharField()
    spread_period = serializers.CharField()
    fixed_share = Number(allow_null=True)
    floating_premium = Number(allow_null=True)
    volume = Number(allow_null=True)
    unit = serializers.CharField()
    buyer = serializers.CharField(allow_null=True)
    seller = serializers.CharField(allow_null=True)
    source = serializers.CharField()  # type: ignore[assignment]
    delivery_start = serializers.DateField(allow_null=True)
    delivery_end = serializers.DateField(allow_null=True)
    flags = Flags()
    channel = serializers.CharField()


class LogQuerySerializer(serializers.Serializer[Any]):
    market = serializers.CharField(default="", allow_blank=True)
    date = serializers.DateField(default=None, allow_null=True)
    kind = serializers.ChoiceField([str(kind) for kind in Kind], default="", allow_blank=True)
    q = serializers.CharField(default="", allow_blank=True, help_text="Part of a party's name or of a reference.")


class AdmissionSerializer(Strict):
    note = serializers.CharField(max_length=4000)


class ExclusionSerializer(AdmissionSerializer):
    reason = serializers.ChoiceField(ExclusionReason.choices)


class ReviewSerializer(AdmissionSerializer):
    admitted = serializers.BooleanField()


class DecidingSerializer(Strict):
    upheld = serializers.BooleanField()
    note = serializers.CharField(max_length=4000, default="", allow_blank=True)


class DecisionSerializer(serializers.Serializer[Any]):
    upheld = serializers.BooleanField()
    note = serializers.CharField()
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()


class RulingSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    input = serializers.IntegerField(source="input_id")
    market = serializers.CharField(source="input.market")
    kind = serializers.CharField()
    reason = serializers.CharField()
    rules = serializers.ListField(child=serializers.CharField())
    note = serializers.CharField()
    by = serializers.CharField(source="by.username", allow_null=True)
    at = serializers.DateTimeField()
    decision = DecisionSerializer(allow_null=True)
