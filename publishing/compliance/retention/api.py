from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import OVERSIGHT, actor, require_role
from assessor.people.models import Role
from assessor.web.api import Strict, Verdict, checked, listing, paged
from publishing.compliance.retention import actions, queries, register


class RecordClassSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(source="kind.name")
    name = serializers.CharField(source="kind.label")
    years = serializers.IntegerField(allow_null=True, help_text="Null: kept for good.")
    count = serializers.IntegerField()
    oldest = serializers.DateField(allow_null=True)
    keep_until = serializers.DateField(allow_null=True, help_text="Of the oldest.")


class RetentionPeriodSerializer(Strict):
    kind = serializers.ChoiceField(list(register.DISPOSABLE))
    years = serializers.IntegerField()


class Register(APIView):
    @extend_schema(responses=listing(RecordClassSerializer))
    def get(self, request: Request) -> Response:
        require_role(actor(request), *OVERSIGHT)
        return paged(request, register.register(), RecordClassSerializer)

    @extend_schema(request=RetentionPeriodSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        """Set how long a class is kept."""
        require_role(actor(request), Role.COMPLIANCE)
        actions.set_period(**checked(RetentionPeriodSerializer, request.data), by=actor(request))
        return Response(status=204)


class LiftingSerializer(Strict):
    reason = serializers.CharField(max_length=4000)


class NewLegalHoldSerializer(LiftingSerializer):
    market = serializers.CharField(default="", allow_blank=True, help_text="Blank: all.")
    first_day = serializers.DateField(default=None, allow_null=True)
    last_day = serializers.DateField(default=None, allow_null=True)


class LegalHoldSerializer(NewLegalHoldSerializer):
    id = serializers.IntegerField()
    market = serializers.CharField(allow_null=True)
    lifted_at = serializers.DateTimeField(source="lifting.at", allow_null=True)


class Holds(APIView):
    @extend_schema(responses=listing(LegalHoldSerializer))
    def get(self, request: Request) -> Response:
        return paged(request, queries.holds(actor(request)), LegalHoldSerializer)

    @extend_schema(request=NewLegalHoldSerializer, responses={201: LegalHoldSerializer})
    def post(self, request: Request) -> Response:
        require_role(actor(request), Role.COMPLIANCE)
        hold = actions.place_hold(**checked(NewLegalHoldSerializer, request.data), by=actor(request))
        return Response(LegalHoldSerializer(hold).data, status=201)


class Lift(APIView):
    @extend_schema(request=LiftingSerializer, responses={204: None})
    def post(self, request: Request, pk: int) -> Response:
        hold = get_object_or_404(queries.holds(actor(request)), pk=pk)
        actions.lift_hold(hold, **checked(LiftingSerializer, request.data), by=actor(request))
        return Response(status=204)


class NewDisposalSerializer(LiftingSerializer):
    before = serializers.DateField()


class DisposalSerializer(NewDisposalSerializer):
    id = serializers.IntegerField()
    state = serializers.CharField()
    counts = serializers.DictField(child=serializers.IntegerField())
    certificate = serializers.IntegerField(source="decision.certificate_id", allow_null=True)


class Disposals(APIView):
    @extend_schema(responses=listing(DisposalSerializer))
    def get(self, request: Request) -> Response:
        return paged(request, queries.disposals(actor(request)), DisposalSerializer)

    @extend_schema(request=NewDisposalSerializer, responses={201: DisposalSerializer})
    def post(self, request: Request) -> Response:
        require_role(actor(request), Role.COMPLIANCE)
        proposal = actions.propose(**checked(NewDisposalSerializer, request.data), by=actor(request))
        return Response(DisposalSerializer(proposal).data, status=201)


class Decide(APIView):
    @extend_schema(request=Verdict, responses=DisposalSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Approval disposes at once."""
        found = queries.disposals(actor(request))
        actions.decide(get_object_or_404(found, pk=pk), **checked(Verdict, request.data), by=actor(request))
        return Response(DisposalSerializer(found.get(pk=pk)).data)
