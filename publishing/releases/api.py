from datetime import UTC, datetime, time
from typing import Any

from django.db.models import QuerySet
from django.http import QueryDict
from django.utils.decorators import method_decorator
from django.views.decorators.http import etag
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.engine.facts import CLOSE
from assessor.people.access import actor
from assessor.people.models import User
from assessor.web.api import Strict, checked, listing, paged
from publishing.assessments.api import named
from publishing.assessments.serializers import FiguresSerializer
from publishing.releases import queries
from publishing.releases.actions import release
from publishing.releases.models import Price, PriceStatus

BIGGEST_ID = 2**62


class PriceSerializer(FiguresSerializer):
    """The allow-list of what subscribers get."""

    revision = serializers.IntegerField()
    status = serializers.ChoiceField(PriceStatus.values)
    released_at = serializers.DateTimeField()


class AsOf(serializers.DateTimeField):
    def to_internal_value(self, value: Any) -> datetime:
        """A bare date means its end. A `+` that was not escaped in the address arrives as a space."""
        text = str(value)
        moment = super().to_internal_value(f"{text[:-6]}+{text[-5:]}" if len(text) > 21 and text[-6] == " " else text)
        return datetime.combine(moment.date(), time.max, UTC) if len(text) <= len("2026-03-03") else moment


class PriceQuerySerializer(serializers.Serializer[Any]):
    symbol = serializers.CharField(default="", allow_blank=True, help_text="One, or several with commas between.")
    market = serializers.CharField(default="", allow_blank=True)
    report = serializers.CharField(default="", allow_blank=True)
    to = serializers.DateField(default=None, allow_null=True)
    edition = serializers.CharField(default=CLOSE)
    as_of = AsOf(default=None, allow_null=True, help_text="What had been released by then. Without an offset: UTC.")

    every_revision = serializers.BooleanField(default=False)

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {"from": serializers.DateField(default=None, allow_null=True)}


def prices_wanted(user: User, asked: QueryDict) -> QuerySet[Price]:
    wanted = checked(PriceQuerySerializer, asked)
    symbols = ",".join(asked.getlist("symbol")).replace(",", " ").split()
    del wanted["symbol"]
    return queries.prices(user, symbols=symbols, first=wanted.pop("from"), last=wanted.pop("to"), **wanted)


unless_unchanged = method_decorator(etag(lambda request: queries.feed_tag(request.user, request.get_full_path())))


class Prices(APIView):
    @extend_schema(parameters=[PriceQuerySerializer], responses={200: listing(PriceSerializer), 304: None})
    @unless_unchanged
    def get(self, request: Request) -> Response:
        """The latest revision of each price, by symbol and date."""
        return paged(request, prices_wanted(actor(request), request.query_params), PriceSerializer)


class ChangeQuerySerializer(serializers.Serializer[Any]):
    after = serializers.IntegerField(
        default=0, min_value=0, max_value=BIGGEST_ID, help_text="The last answer's cursor."
    )
    limit = serializers.IntegerField(default=1000, min_value=1, max_value=10_000)


class ChangesSerializer(serializers.Serializer[Any]):
    results = PriceSerializer(many=True)
    cursor = serializers.CharField()
    more = serializers.BooleanField()


class Changes(APIView):
    @extend_schema(parameters=[ChangeQuerySerializer], responses={200: ChangesSerializer, 304: None})
    @unless_unchanged
    def get(self, request: Request) -> Response:
        """Every new, corrected and withdrawn price, once, in the order of commit."""
        wanted = checked(ChangeQuerySerializer, request.query_params)
        head = queries.feed_head()  # read first, so that all before it has committed
        found = list(queries.changes(actor(request), after=wanted["after"])[: wanted["limit"] + 1])
        results = found[: wanted["limit"]]
        more, last = len(found) > len(results), results[-1].position if results else wanted["after"]
        cursor = last if more else max(last, head)
        return Response(ChangesSerializer({"results": results, "cursor": cursor, "more": more}).data)


class ReleasingSerializer(Strict):
    assessments = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=BIGGEST_ID), allow_empty=False
    )


class ReleaseSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    at = serializers.DateTimeField()
    prices = PriceSerializer(many=True)


class Releases(APIView):
    @extend_schema(request=ReleasingSerializer, responses={201: ReleaseSerializer})
    def post(self, request: Request) -> Response:
        """Publish approved assessments: all of them, or none."""
        assessments = named(request, checked(ReleasingSerializer, request.data)["assessments"])
        published = release([each.day for each in assessments.values()], by=actor(request))
        return Response(ReleaseSerializer(published).data, status=201)
