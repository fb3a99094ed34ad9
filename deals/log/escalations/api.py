from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import DESK, actor, require_role
from assessor.web.api import Strict, checked, listing, paged
from deals.log.api import Inputs
from deals.log.escalations import actions, queries
from deals.log.queries import history
from deals.log.serializers import InputSerializer


class NewEscalationSerializer(Strict):
    reason = serializers.CharField(max_length=4000)


class NewFindingSerializer(Strict):
    text = serializers.CharField(max_length=4000)


class EscalationSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    input = serializers.IntegerField(source="input_id")
    market = serializers.CharField(source="input.market")
    concern = serializers.CharField()
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()
    finding = serializers.CharField(source="finding.text", allow_null=True)


class Held(APIView):
    @extend_schema(responses=Inputs)
    def get(self, request: Request) -> Response:
        require_role(actor(request), *DESK)
        return paged(request, queries.held(actor(request)), InputSerializer)


class Escalate(APIView):
    @extend_schema(request=NewEscalationSerializer, responses={201: EscalationSerializer})
    def post(self, request: Request, key: int) -> Response:
        """Hold an input, and pass it to compliance."""
        row, data = history(actor(request), key)[-1], checked(NewEscalationSerializer, request.data)
        return Response(EscalationSerializer(actions.escalate(row, **data, by=actor(request))).data, status=201)


class Escalations(APIView):
    @extend_schema(responses=listing(EscalationSerializer))
    def get(self, request: Request) -> Response:
        require_role(actor(request), *DESK)
        return paged(request, queries.visible(actor(request)), EscalationSerializer)


class Findings(APIView):
    @extend_schema(request=NewFindingSerializer, responses=EscalationSerializer)
    def post(self, request: Request, pk: int) -> Response:
        escalation = get_object_or_404(queries.visible(actor(request)), pk=pk)
        actions.record_finding(escalation, **checked(NewFindingSerializer, request.data), by=actor(request))
        return Response(EscalationSerializer(escalation).data)
