from typing import Any

from rest_framework import serializers

from assessor.web.api import Id, Strict
from publishing.reviews.models import Cadence

Shape = serializers.Serializer[Any]


class BackTestSerializer(Strict):
    id = serializers.IntegerField(read_only=True)
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    prices = serializers.IntegerField(read_only=True)
    differing = serializers.IntegerField(read_only=True)
    rows = serializers.ListField(
        child=serializers.DictField(), read_only=True, help_text="date, symbol, published, tested and problem."
    )


class ContractSerializer(Strict):
    id = serializers.IntegerField(read_only=True)
    market = serializers.CharField()
    name = serializers.CharField(max_length=200)
    holder = serializers.CharField(max_length=200)
    ends = serializers.DateField(default=None, allow_null=True)


class ContractEndSerializer(Strict):
    ends = serializers.DateField()


class RelianceSerializer(Shape):
    markets = serializers.ListField(child=serializers.CharField(), help_text="Read it, however indirectly.")
    stranded = serializers.ListField(child=serializers.CharField(), help_text="Could not be priced without it.")
    contracts = ContractSerializer(many=True)


class CessationSerializer(Strict):
    id = serializers.IntegerField(read_only=True)
    market = serializers.CharField()
    last_day = serializers.DateField()
    reason = serializers.CharField(max_length=4000)


class CommentSerializer(Strict):
    id = serializers.IntegerField(read_only=True)
    name = serializers.CharField(max_length=200)
    organisation = serializers.CharField(max_length=200, default="", allow_blank=True)
    email = serializers.EmailField(max_length=254, default="", allow_blank=True)
    text = serializers.CharField(max_length=20_000)
    confidential = serializers.BooleanField(default=False)
    answer = serializers.CharField(source="reply.text", read_only=True, allow_null=True)


class ConsultationSerializer(Shape):
    id = serializers.IntegerField()
    market = serializers.CharField()
    version = serializers.IntegerField(source="version_id", allow_null=True)
    cessation = serializers.IntegerField(source="cessation_id", allow_null=True)
    text = serializers.CharField()
    closes = serializers.DateField()
    proposed_day = serializers.DateField()
    state = serializers.ChoiceField(["open", "waiting", "adopted", "dropped"])
    comments = CommentSerializer(many=True)


class OpeningSerializer(Strict):
    version = Id(default=None, allow_null=True, help_text="Either this, or a cessation.")
    cessation = Id(default=None, allow_null=True)
    text = serializers.CharField(max_length=4000)
    closes = serializers.DateField(default=None, allow_null=True, help_text="In four weeks, unless given.")


class ReplySerializer(Strict):
    text = serializers.CharField(max_length=4000)
    withheld = serializers.BooleanField(default=False)


class ConsentSerializer(Strict):
    note = serializers.CharField(max_length=4000)


class OutcomeSerializer(Strict):
    adopted = serializers.BooleanField()
    reasons = serializers.CharField(max_length=4000)
    day = serializers.DateField(default=None, allow_null=True)


class ReviewDueSerializer(Shape):
    report = serializers.CharField(source="report.code")
    cadence = serializers.ChoiceField(Cadence.values)
    last = serializers.DateField(allow_null=True)
    date = serializers.DateField()
    state = serializers.CharField()


class PeriodicReviewSerializer(Strict):
    report = serializers.CharField()
    cadence = serializers.ChoiceField(Cadence.values)
    findings = serializers.CharField(max_length=4000)
