from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.markets.access import Right, markets_for
from assessor.people.access import actor
from assessor.web.api import Number, Strict, checked
from deals.references.access import require_keyer
from publishing.subscribers.models import Showing
from publishing.subscribers.ticker import actions
from publishing.subscribers.ticker.tape import LABEL, tape


class AnonymousInputSerializer(serializers.Serializer[Any]):
    market = serializers.CharField()
    period = serializers.CharField()
    kind = serializers.CharField()
    time = serializers.DateTimeField()
    until = serializers.DateTimeField(allow_null=True)
    price = Number()
    unit = serializers.CharField()
    over = serializers.CharField(help_text="The symbol that the price is a differential to, if any.")
    volume = Number(allow_null=True)
    volume_unit = serializers.CharField()


class LevelSerializer(serializers.Serializer[Any]):
    symbol = serializers.CharField()
    implied = Number()
    unit = serializers.CharField()
    futures = serializers.CharField(source="tick.series")
    tick = Number(source="tick.value")
    tick_at = serializers.DateTimeField(source="tick.at")
    differential = Number()
    dealt_at = serializers.DateTimeField(allow_null=True)
    published_for = serializers.DateField(allow_null=True)


class TickerSerializer(serializers.Serializer[Any]):
    notice = serializers.CharField()
    inputs = AnonymousInputSerializer(many=True)
    levels = LevelSerializer(many=True)


class TickerQuerySerializer(serializers.Serializer[Any]):
    report = serializers.CharField(default="", allow_blank=True)


class Ticker(APIView):
    @extend_schema(parameters=[TickerQuerySerializer], responses=TickerSerializer)
    def get(self, request: Request) -> Response:
        """Today's deals and quotes, newest first, and implied levels. All indicative."""
        found = tape(actor(request), **checked(TickerQuerySerializer, request.query_params))
        return Response(TickerSerializer({"notice": LABEL, "inputs": found.inputs, "levels": found.levels}).data)


class TickSerializer(Strict):
    symbol = serializers.CharField()
    value = Number()
    confirmed = serializers.BooleanField(default=False, help_text="Needed for a big move from the last settlement.")


class Ticks(APIView):
    @extend_schema(request=TickSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        require_keyer(actor(request))
        actions.tick(**checked(TickSerializer, request.data), by=actor(request))
        return Response(status=204)


class ShowingSerializer(Strict):
    ticker = serializers.BooleanField()
    deal_table = serializers.BooleanField()


class MarketShowing(APIView):
    @extend_schema(responses=ShowingSerializer)
    def get(self, request: Request, code: str) -> Response:
        market = get_object_or_404(markets_for(actor(request), Right.DESK), code=code)
        return Response(ShowingSerializer(getattr(market, "showing", Showing())).data)

    @extend_schema(request=ShowingSerializer, responses=ShowingSerializer)
    def put(self, request: Request, code: str) -> Response:
        market = get_object_or_404(markets_for(actor(request), Right.DESK), code=code)
        actions.show(market, **checked(ShowingSerializer, request.data), by=actor(request))
        return self.get(request, code)
