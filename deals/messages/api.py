"""A message's files, the tally, and what the desk has told its inbox. Confirming is in `publishing.blotter.inbox`."""

from typing import Any

from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.markets.access import Right, reports_for
from assessor.markets.rulebook import MarketDay
from assessor.people.access import DESK, EDITORIAL, actor, require_role
from assessor.people.models import User
from assessor.web.api import FileView, Strict, checked, listing, paged
from deals.messages import confirming, queries, teaching, views
from deals.messages.models import Blocking
from deals.messages.tally import tally
from deals.sheets.api import previewed
from deals.sheets.serializers import PreviewSerializer, ProgressSerializer

Shape = serializers.Serializer[Any]


class WithSource(Strict):
    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {"source": serializers.CharField(default="", allow_blank=True, max_length=200)}


class NewWordSerializer(WithSource):
    words = serializers.CharField(max_length=200)
    market = serializers.CharField(max_length=200)


class WordSerializer(Shape):
    id = serializers.IntegerField()
    words = serializers.CharField(source="key")
    market = serializers.CharField(source="market.code")
    source = serializers.CharField(allow_null=True, help_text="Null: everybody's.")  # type: ignore[assignment]


class MatchSenderSerializer(Strict):
    sender = serializers.CharField(max_length=200)

    def get_fields(self) -> dict[str, Any]:
        source = serializers.CharField(allow_null=True, max_length=200, help_text="Null for a colleague.")
        return super().get_fields() | {"source": source}


class SenderSerializer(Shape):
    sender = serializers.CharField(source="key")
    source = serializers.CharField(allow_null=True, help_text="Null for a colleague.")  # type: ignore[assignment]


class SetBlockingSerializer(Strict):
    blocks = serializers.BooleanField()


class BlockingSerializer(SetBlockingSerializer):
    report = serializers.CharField()


class TallyQuerySerializer(Strict):
    market = serializers.CharField(max_length=200)
    date = serializers.DateField()


class InboxTallySerializer(Shape):
    total = serializers.IntegerField()
    logged = serializers.IntegerField()
    dismissed = serializers.DictField(child=serializers.IntegerField(), help_text="By reason.")
    open = serializers.IntegerField()


def _as(request: Request, roles: Any) -> User:
    require_role(user := actor(request), *roles)
    return user


class Words(APIView):
    @extend_schema(responses=listing(WordSerializer))
    def get(self, request: Request) -> Response:
        """The desk's own words for markets."""
        return paged(request, queries.words(_as(request, DESK)), WordSerializer)

    @extend_schema(request=NewWordSerializer, responses={201: WordSerializer})
    def post(self, request: Request) -> Response:
        """Words that are known already take the new market."""
        user, said = _as(request, EDITORIAL), checked(NewWordSerializer, request.data)
        market, source = queries.market_coded(said["market"], user), queries.source_named(said["source"])
        return Response(WordSerializer(teaching.teach(said["words"], market, source=source, by=user)).data, status=201)


class OneWord(APIView):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        user = _as(request, EDITORIAL)
        teaching.forget(get_object_or_404(queries.words(user), pk=pk), by=user)
        return Response(status=204)


class Senders(APIView):
    @extend_schema(responses=listing(SenderSerializer))
    def get(self, request: Request) -> Response:
        """Whom each address, number or handle reports for."""
        _as(request, DESK)
        return paged(request, queries.senders(), SenderSerializer)

    @extend_schema(request=MatchSenderSerializer, responses={201: SenderSerializer})
    def post(self, request: Request) -> Response:
        """A sender who is known already takes the new source."""
        user, said = _as(request, EDITORIAL), checked(MatchSenderSerializer, request.data)
        sender = teaching.match_sender(said["sender"], queries.source_named(said["source"] or ""), by=user)
        return Response(SenderSerializer(sender).data, status=201)


class ReportBlocking(APIView):
    @extend_schema(responses=BlockingSerializer)
    def get(self, request: Request, code: str) -> Response:
        """Whether open messages block approval in the report."""
        report = get_object_or_404(reports_for(_as(request, DESK), Right.DESK), code=code)
        return Response({"report": report.code, "blocks": Blocking.objects.filter(report=report).exists()})

    @extend_schema(request=SetBlockingSerializer, responses=BlockingSerializer)
    def put(self, request: Request, code: str) -> Response:
        report = get_object_or_404(reports_for(user := _as(request, DESK), Right.DESK), code=code)
        teaching.set_blocking(report, checked(SetBlockingSerializer, request.data)["blocks"], by=user)
        return self.get(request, code)


class MessageTally(APIView):
    @extend_schema(parameters=[TallyQuerySerializer], responses=InboxTallySerializer)
    def get(self, request: Request) -> Response:
        """What became of the messages with a price for one market's day."""
        user, said = _as(request, DESK), checked(TallyQuerySerializer, request.query_params)
        day = MarketDay(queries.market_coded(said["market"], user), said["date"])
        return Response(InboxTallySerializer(tally(day)).data)


class MessageFile(FileView):
    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        """An attachment, as it came."""
        return views.download(views.enclosure_for(actor(request), pk))


class PreviewMessageFile(APIView):
    @extend_schema(request=None, responses={201: PreviewSerializer, 202: ProgressSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Starts an upload of an attached sheet. It goes on under `uploads/`."""
        upload = confirming.preview(views.enclosure_for(actor(request), pk), by=actor(request))
        return previewed(upload, 201)
