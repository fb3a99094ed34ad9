from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import actor
from assessor.web.api import Pages, checked, listing
from publishing.compliance.influence import alerts, queries


def _figure(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=None, decimal_places=None, allow_null=True, **options)


class InfluenceQuerySerializer(serializers.Serializer[Any]):
    symbol = serializers.CharField(max_length=100, help_text="A market's bare code stands for its first period.")
    start = serializers.DateField(default=None, help_text="The first of the month unless given.")
    end = serializers.DateField(default=None, help_text="The end of the start's month unless given.")


class InfluenceLineSerializer(serializers.Serializer[Any]):
    company = serializers.CharField()
    is_group = serializers.BooleanField(help_text="The company together with its subsidiaries.")
    deals = serializers.IntegerField(source="count.deals")
    volume = _figure(source="count.volume")
    share = _figure(help_text="Percent of the volume. A deal counts whole for each of its sides.")
    lows = serializers.IntegerField(source="count.lows", help_text="The days on which it set the low.")
    highs = serializers.IntegerField(source="count.highs")
    over_half = serializers.ListField(child=serializers.CharField(), help_text="Any of volume, lows and highs.")
    average_without = _figure(source="average")
    change = _figure(help_text="The average without it, less the released one.")
    days_lost = serializers.IntegerField(help_text="The days that would have had no price.")
    means_without = serializers.DictField(source="means", child=_figure(), help_text="By date.")


class MonthInfluenceSerializer(serializers.Serializer[Any]):
    symbol = serializers.CharField()
    start = serializers.DateField()
    end = serializers.DateField()
    unit = serializers.CharField()
    volume_unit = serializers.CharField()
    average = _figure(help_text="Of the released closing means.")
    means = serializers.DictField(child=_figure(), help_text="By date.")
    deals = serializers.IntegerField(source="whole.deals")
    volume = _figure(source="whole.volume")
    lows = serializers.IntegerField(source="whole.lows", help_text="The days on which an input set the low.")
    highs = serializers.IntegerField(source="whole.highs")
    unnamed_deals = serializers.IntegerField()
    days_by_judgement = serializers.IntegerField()
    days_without_evidence = serializers.IntegerField()
    parties = InfluenceLineSerializer(source="lines", many=True)


class InfluenceAlertSerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    symbol = serializers.CharField()
    month = serializers.DateField()
    company = serializers.CharField()
    is_group = serializers.BooleanField()
    behind = serializers.CharField(help_text="As it stood when the alert was raised.")


class Influence(APIView):
    @extend_schema(parameters=[InfluenceQuerySerializer], responses=MonthInfluenceSerializer)
    def get(self, request: Request) -> Response:
        queries.markets(user := actor(request))  # the wrong role is refused before the question is read
        found = queries.influence(user, **checked(InfluenceQuerySerializer, request.query_params))
        return Response(MonthInfluenceSerializer(found).data)


class InfluenceAlerts(APIView):
    @extend_schema(responses=listing(InfluenceAlertSerializer))
    def get(self, request: Request) -> Response:
        pages = Pages()
        entries = pages.paginate_queryset(alerts.raised(actor(request)), request) or []
        return pages.get_paginated_response(InfluenceAlertSerializer(alerts.described(entries), many=True).data)
