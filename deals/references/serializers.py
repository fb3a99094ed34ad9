from typing import Any

from rest_framework import serializers

from assessor.web.api import Number, Strict
from deals.references.exchanges.products import EXCHANGES, EXPIRIES

Shape = serializers.Serializer[Any]


class ReferenceQuerySerializer(Shape):
    symbol = serializers.CharField(default="")
    date = serializers.DateField(default=None)
    to = serializers.DateField(default=None)
    revisions = serializers.BooleanField(default=False, help_text="Also those that are superseded or taken back.")

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {"from": serializers.DateField(default=None)}


class ReferenceEntrySerializer(Strict):
    symbol = serializers.CharField()
    date = serializers.DateField()
    value = Number()
    reason = serializers.CharField(default="", max_length=4000, help_text="For a revision, and for a substitute.")
    confirmed = serializers.BooleanField(default=False, help_text="For a big move.")


class TakeBackSerializer(Strict):
    symbol = serializers.CharField()
    date = serializers.DateField()
    reason = serializers.CharField(max_length=4000)


class ReferencePriceSerializer(Shape):
    symbol = serializers.CharField(source="series.symbol")
    unit = serializers.CharField(source="series.unit")
    date = serializers.DateField()
    value = Number(source="mean", allow_null=True, help_text="Null in a revision that takes the price back.")
    low = Number(allow_null=True)
    high = Number(allow_null=True)
    revision = serializers.IntegerField()
    reason = serializers.CharField()
    big_move = serializers.BooleanField()
    implausible = serializers.BooleanField(help_text="Outside the series' plausible range when it was entered.")
    preliminary = serializers.BooleanField(source="awaits_final", help_text="The exchange has yet to make it final.")
    substitute = serializers.SerializerMethodField()
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()

    def get_substitute(self, price: Any) -> bool:
        return price.substitute_id is not None


class SeriesRangeSerializer(Strict):
    plausible_low = Number(allow_null=True, default=None)
    plausible_high = Number(allow_null=True, default=None)
    can_be_negative = serializers.BooleanField(default=False, help_text="The range is then for a value's size.")


class ExchangeProductSerializer(Strict):
    id = serializers.IntegerField(read_only=True, allow_null=True, help_text="Null for one that is shipped.")
    exchange = serializers.ChoiceField(EXCHANGES)
    code = serializers.CharField(max_length=20)
    name = serializers.CharField(default="", allow_blank=True, max_length=200, help_text="Words in the product's name.")
    unit = serializers.CharField(max_length=40, help_text="As the exchange quotes it.")
    family = serializers.CharField(max_length=80, help_text="NYMEX-RB fills NYMEX-RB.M1, NYMEX-RB.M2 and on.")
    expiry = serializers.ChoiceField(EXPIRIES)
    days_after = serializers.IntegerField(default=1, help_text="Business days after expiry on which it rolls.")
    strip = serializers.BooleanField(default=False, help_text="M1 is the current calendar month.")


class ReferenceReaderSerializer(Shape):
    market = serializers.CharField(source="day.market.code")
    date = serializers.DateField(source="day.date")
    lacks = serializers.ListField(child=serializers.CharField(), help_text="Series that still have no value.")


class ReferenceReadersSerializer(Shape):
    unblocked = ReferenceReaderSerializer(many=True)
    blocked = ReferenceReaderSerializer(many=True)


class SeriesSerializer(SeriesRangeSerializer):
    symbol = serializers.CharField(max_length=80)
    name = serializers.CharField(max_length=200)
    unit = serializers.CharField(max_length=40)
    calendar = serializers.CharField()
    tolerance = Number(required=False, help_text="Percent. A bigger move has to be confirmed.")


class RateQuerySerializer(Shape):
    date = serializers.DateField()
    base = serializers.RegexField("^[A-Z]{3}$", default="USD")
    quote = serializers.RegexField("^[A-Z]{3}$", default="", help_text="Without it, every currency that has a rate.")


class RateSerializer(Shape):
    symbol = serializers.CharField()
    base = serializers.CharField()
    quote = serializers.CharField()
    value = Number(help_text="Units of the quote currency to one of the base.")
    note = serializers.CharField()


class SubstituteQuerySerializer(Shape):
    waiting = serializers.BooleanField(default=False)


class SubstituteAnswerSerializer(Strict):
    approved = serializers.BooleanField()
    note = serializers.CharField(default="", max_length=4000, help_text="Needed to reject.")


class SubstituteDecisionSerializer(Shape):
    approved = serializers.BooleanField()
    note = serializers.CharField()
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()


class SubstituteSerializer(Shape):
    id = serializers.IntegerField()
    symbol = serializers.CharField(source="series.symbol")
    date = serializers.DateField()
    value = Number()
    reason = serializers.CharField()
    big_move = serializers.BooleanField()
    implausible = serializers.BooleanField()
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()
    decision = SubstituteDecisionSerializer(allow_null=True)
