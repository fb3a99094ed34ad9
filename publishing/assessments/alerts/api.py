from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import actor
from assessor.web.api import Strict, checked
from publishing.assessments.alerts import actions, queries
from publishing.assessments.api import assessment_in
from publishing.assessments.kept import store as kept
from publishing.assessments.models import Assessment


class AlertSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(source="alert.key")
    kind = serializers.CharField(source="alert.kind")
    period = serializers.CharField(source="alert.period")
    text = serializers.CharField(source="alert.text")
    inputs = serializers.ListField(source="alert.inputs", child=serializers.IntegerField())
    open = serializers.BooleanField(source="is_open", help_text="Whether approval waits for its answer.")
    answer = serializers.CharField(source="answer.text", allow_null=True)
    answered_by = serializers.CharField(source="answer.by.username", allow_null=True)


class AlertsSerializer(serializers.Serializer[Any]):
    results = AlertSerializer(many=True)


class AnswerSerializer(Strict):
    answer = serializers.CharField(max_length=4000)
    keys = serializers.ListField(child=serializers.CharField(), required=False, help_text="Blank: every open alert.")


def _listed(assessment: Assessment) -> Response:
    day = assessment.day
    lines = (
        queries.of_version(assessment.current)
        if assessment.is_released
        else queries.lines(kept.proposals([day]), {day: assessment})[day]
    )
    return Response(AlertsSerializer({"results": lines}).data)


class Alerts(APIView):
    @extend_schema(responses=AlertsSerializer)
    def get(self, request: Request, pk: int) -> Response:
        return _listed(assessment_in(request, pk))

    @extend_schema(request=AnswerSerializer, responses=AlertsSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Answer alerts."""
        assessment, data = assessment_in(request, pk), checked(AnswerSerializer, request.data)
        actions.answer({assessment.day: data.get("keys")}, data["answer"], by=actor(request))
        return _listed(assessment)
