from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.engine.facts import CLOSE
from assessor.markets.access import Right, markets_for
from assessor.people.access import actor, auditors_may_post
from assessor.web.api import Number, checked, listing, paged
from publishing.releases.api import PriceSerializer
from publishing.subscribers.portal import watching
from publishing.subscribers.portal.curves import curve
from publishing.subscribers.portal.forms import symbols_in
from publishing.subscribers.portal.series import series
from publishing.subscribers.portal.spreads import MOST_SYMBOLS, spreads


class WatchList(APIView):
    @extend_schema(responses=listing(PriceSerializer))
    def get(self, request: Request) -> Response:
        """The latest price of each symbol that you watch."""
        quotes = watching.quotes_for(user := actor(request), watching.symbols_of(user))
        return paged(request, [quote.price for quote in quotes], PriceSerializer)


@auditors_may_post
class Watched(APIView):
    @extend_schema(request=None, responses={204: None})
    def put(self, request: Request, symbol: str) -> Response:
        watching.watch(symbol, by=actor(request))
        return Response(status=204)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, symbol: str) -> Response:
        watching.stop_watching(symbol, by=actor(request))
        return Response(status=204)


class SymbolsQuerySerializer(serializers.Serializer[Any]):
    symbols = serializers.CharField(help_text="With commas between.")
    unit = serializers.CharField(default="", allow_blank=True, max_length=40, help_text="To convert to, such as $/bbl.")

    def validate_symbols(self, text: str) -> list[str]:
        if not 0 < len(symbols := symbols_in(text)) <= MOST_SYMBOLS:
            raise serializers.ValidationError(f"Give from 1 to {MOST_SYMBOLS} symbols.")
        return symbols


class SeriesQuerySerializer(SymbolsQuerySerializer):
    to = serializers.DateField(default=None, source="last")
    edition = serializers.CharField(default=CLOSE)

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {"from": serializers.DateField(default=None, source="first")}


class PointSerializer(serializers.Serializer[Any]):
    date = serializers.DateField()
    low = Number()
    high = Number()
    mean = Number()


class ComparedSerializer(serializers.Serializer[Any]):
    symbol = serializers.CharField()
    unit = serializers.CharField()
    average = serializers.DictField(child=Number(allow_null=True), help_text="Of low, high and mean.")
    lowest = Number(allow_null=True)
    highest = Number(allow_null=True)
    points = PointSerializer(many=True)


class Comparison(APIView):
    @extend_schema(parameters=[SeriesQuerySerializer], responses=listing(ComparedSerializer))
    def get(self, request: Request) -> Response:
        """Symbols over a span, converted if you wish, with their averages. These inform, and are not prices."""
        found = series(actor(request), **checked(SeriesQuerySerializer, request.query_params))
        return paged(request, found, ComparedSerializer)


class SpreadsQuerySerializer(SymbolsQuerySerializer):
    date = serializers.DateField(default=None, source="on")


class SpreadsSerializer(serializers.Serializer[Any]):
    date = serializers.DateField(allow_null=True)
    unit = serializers.CharField()
    symbols = serializers.ListField(child=serializers.CharField())
    without_price = serializers.ListField(child=serializers.CharField())
    table = serializers.ListField(child=serializers.ListField(child=Number()), help_text="Row less column.")


class Spreads(APIView):
    @extend_schema(parameters=[SpreadsQuerySerializer], responses=SpreadsSerializer)
    def get(self, request: Request) -> Response:
        found = spreads(actor(request), **checked(SpreadsQuerySerializer, request.query_params))
        return Response(SpreadsSerializer(found).data)


class CurveQuerySerializer(serializers.Serializer[Any]):
    date = serializers.DateField(default=None, source="until", help_text="The last curve on or before it.")


class ForwardCurve(APIView):
    @extend_schema(parameters=[CurveQuerySerializer], responses=listing(PriceSerializer))
    def get(self, request: Request, code: str) -> Response:
        market = get_object_or_404(markets_for(actor(request), Right.PRICES), code=code)
        found = curve(actor(request), market, **checked(CurveQuerySerializer, request.query_params))
        return paged(request, found, PriceSerializer)
