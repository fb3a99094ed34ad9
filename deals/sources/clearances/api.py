from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import actor, require_role
from assessor.web.api import Strict, Verdict, checked, listing, paged
from deals.sources.clearances import actions, queries
from deals.sources.clearances.models import Ground


class ClearanceSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    text = serializers.CharField()
    names = serializers.ListField(child=serializers.CharField())
    ground = serializers.ChoiceField(Ground.values)
    reason = serializers.CharField()
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()
    state = serializers.CharField()
    decided_by = serializers.CharField(source="decision.by.username", allow_null=True)
    decided_at = serializers.DateTimeField(source="decision.at", allow_null=True)
    note = serializers.CharField(source="decision.note", allow_null=True)


class NewClearanceSerializer(Strict):
    text = serializers.CharField(max_length=20_000, help_text="The refused text, or its sentences that have a name.")
    ground = serializers.ChoiceField(Ground.values)
    reason = serializers.CharField(max_length=4000)


class Clearances(APIView):
    @extend_schema(responses=listing(ClearanceSerializer))
    def get(self, request: Request) -> Response:
        """Newest first."""
        return paged(request, queries.visible(actor(request)), ClearanceSerializer)

    @extend_schema(request=NewClearanceSerializer, responses={201: ClearanceSerializer})
    def post(self, request: Request) -> Response:
        """Ask that a name may go out in these sentences. Once it is approved, send the text again."""
        require_role(actor(request), *queries.ASKERS)
        clearance = actions.ask(**checked(NewClearanceSerializer, request.data), by=actor(request))
        return Response(ClearanceSerializer(clearance).data, status=201)


class Decide(APIView):
    @extend_schema(request=Verdict, responses=ClearanceSerializer)
    def post(self, request: Request, pk: int) -> Response:
        visible = queries.visible(actor(request))
        actions.decide(get_object_or_404(visible, pk=pk), **checked(Verdict, request.data), by=actor(request))
        return Response(ClearanceSerializer(visible.get(pk=pk)).data)
