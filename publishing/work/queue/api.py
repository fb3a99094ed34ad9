from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import actor
from assessor.web.api import Verdict, checked, listing, paged
from publishing.work.queue import lines
from publishing.work.queue.kinds import KINDS

_NAMES = [each.name for each in KINDS]


class WaitingSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(_NAMES, source="kind.name")
    key = serializers.CharField(help_text="Names it among its kind.")
    title = serializers.CharField(source="thing.title")
    detail = serializers.CharField(source="thing.detail")
    quote = serializers.CharField(source="thing.quote", help_text="The proposer's own words.")
    warning = serializers.CharField(source="thing.warning")
    page = serializers.CharField(source="thing.url")
    by = serializers.CharField(source="thing.by", allow_null=True)
    at = serializers.DateTimeField(source="thing.at", allow_null=True)
    due = serializers.DateTimeField(source="due_at", allow_null=True)
    may_decide = serializers.BooleanField()
    obstacle = serializers.CharField(help_text="Why you may not, if you may not.")
    in_place = serializers.SerializerMethodField(help_text="Whether `decide/` takes it.")

    def get_in_place(self, line: lines.Line) -> bool:
        return line.kind.answers is not None


class QueueFilters(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(_NAMES, required=False)


class Queue(APIView):
    @extend_schema(parameters=[QueueFilters], responses=listing(WaitingSerializer))
    def get(self, request: Request) -> Response:
        """All that awaits a decision in your reports: yours to decide first, then the most urgent, then the oldest."""
        only = checked(QueueFilters, request.query_params).get("kind", "")
        return paged(request, lines.waiting(actor(request), only), WaitingSerializer)


class Decide(APIView):
    @extend_schema(request=Verdict, responses={204: None})
    def post(self, request: Request, kind: str, key: str) -> Response:
        """Say yes or no to a line with `in_place`."""
        line, verdict = lines.line(actor(request), kind, key), checked(Verdict, request.data)
        line.decide(verdict["approved"], verdict["note"])
        return Response(status=204)
