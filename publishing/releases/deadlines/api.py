from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import DESK, actor, require_role
from assessor.web.api import Strict, checked, listing, paged
from publishing.assessments.board import ReportDay, board
from publishing.releases.deadlines import actions, queries


class DeadlineSerializer(serializers.Serializer[Any]):
    report = serializers.CharField(source="report.code")
    date = serializers.DateField()
    deadline = serializers.DateTimeField()
    overdue = serializers.BooleanField(source="is_overdue")
    markets = serializers.SerializerMethodField(help_text="How many are in each state.")

    def get_markets(self, day: ReportDay) -> dict[str, int]:
        return dict(day.states)


class DeadlinesSerializer(serializers.Serializer[Any]):
    results = DeadlineSerializer(many=True)


class LateReleaseSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    report = serializers.CharField(source="report.code")
    date = serializers.DateField()
    deadline = serializers.DateTimeField()
    released_at = serializers.DateTimeField(source="release.at")
    markets = serializers.IntegerField()
    explanation = serializers.CharField(source="explanation.text", allow_null=True)


class ExplanationSerializer(Strict):
    text = serializers.CharField(max_length=4000)


class Deadlines(APIView):
    @extend_schema(responses=DeadlinesSerializer)
    def get(self, request: Request) -> Response:
        """Each report's latest publishing day, the nearest deadline first."""
        require_role(actor(request), *DESK)
        return Response(DeadlinesSerializer({"results": board(actor(request))}).data)


class LateReleases(APIView):
    @extend_schema(responses=listing(LateReleaseSerializer))
    def get(self, request: Request) -> Response:
        require_role(actor(request), *DESK)
        return paged(request, queries.late_releases(actor(request)), LateReleaseSerializer)


class Explain(APIView):
    @extend_schema(request=ExplanationSerializer, responses=LateReleaseSerializer)
    def post(self, request: Request, pk: int) -> Response:
        late = get_object_or_404(queries.late_releases(actor(request)), pk=pk)
        actions.explain(late, **checked(ExplanationSerializer, request.data), by=actor(request))
        return Response(LateReleaseSerializer(late).data)
