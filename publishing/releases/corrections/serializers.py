from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from assessor.web.api import Strict
from publishing.assessments.serializers import DaySerializer, DepartureSerializer, FiguresSerializer
from publishing.releases.corrections.models import Category
from publishing.releases.corrections.queries import Line


class DatedSerializer(Strict):
    symbol = serializers.CharField(max_length=100)
    date = serializers.DateField()


class CorrectionRequestSerializer(DaySerializer):
    category = serializers.ChoiceField(Category.values)
    reason = serializers.CharField(max_length=4000)
    public_note = serializers.CharField(max_length=4000, default="", allow_blank=True, help_text="For the notice.")
    inputs = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**62), default=list, help_text="Taken as they stand now."
    )
    prices = DatedSerializer(many=True, default=list, help_text="Reference prices, taken as they stand now.")
    batches = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**62),
        default=list,
        help_text="Of postings, for a freeze.",
    )
    periods = DepartureSerializer(many=True, default=list, help_text="Set by hand. `not_assessed` withdraws a price.")
    restored = serializers.ListField(
        child=serializers.CharField(allow_blank=True), default=list, help_text="Periods that go back to the method."
    )
    digest = serializers.CharField(required=False, help_text="The preview's. If the impact is another now: 409.")


class OldAndNewSerializer(serializers.Serializer[Any]):
    old = FiguresSerializer()
    new = FiguresSerializer()


class AffectedSerializer(serializers.Serializer[Any]):
    market = serializers.CharField(source="day.market")
    date = serializers.DateField(source="day.date")
    edition = serializers.CharField(source="day.edition")
    approved_by = serializers.CharField(source="version.approval.by.username", allow_null=True)
    prices = serializers.SerializerMethodField(help_text="Empty in a report for which you have no grant.")
    alerts = serializers.ListField(child=serializers.CharField(), help_text="New prices that look like a slip.")

    @extend_schema_field(OldAndNewSerializer(many=True))
    def get_prices(self, line: Line) -> Any:
        return OldAndNewSerializer([{"old": old, "new": new} for old, new in line.pairs], many=True).data


class ImpactSerializer(serializers.Serializer[Any]):
    digest = serializers.CharField()
    affected = AffectedSerializer(many=True)


class CorrectionSummarySerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    market = serializers.CharField(source="assessment.market")
    date = serializers.DateField(source="assessment.date")
    edition = serializers.CharField(source="assessment.edition")
    category = serializers.CharField()
    state = serializers.CharField()
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()
    digest = serializers.CharField()


class CorrectionSerializer(CorrectionSummarySerializer):
    reason = serializers.CharField()
    changes = serializers.ListField(child=serializers.CharField())
    refusal = serializers.CharField()
    affected = AffectedSerializer(many=True)
