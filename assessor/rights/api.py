from datetime import UTC, date
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor import clock
from assessor.markets.tenures import rights_during
from assessor.people.access import actor, require_role
from assessor.people.api.serializers import AccessProposalSerializer
from assessor.people.changes import holding, queries
from assessor.rights import deciding
from assessor.rights.views import span
from assessor.web.api import Pages, Verdict, checked, listing, paged


class DaysSerializer(serializers.Serializer[Any]):
    to = serializers.DateField(default=None)

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {"from": serializers.DateField(default=None)}


class AccessChangeSerializer(serializers.Serializer[Any]):
    position = serializers.IntegerField(source="entry.position", help_text="On the trail.")
    at = serializers.DateTimeField(source="entry.at")
    action = serializers.CharField(source="entry.action")
    person = serializers.CharField(source="person.username", allow_null=True, help_text="Null: the rules of access.")
    by = serializers.CharField()
    approved_by = serializers.CharField(source="approved_by.username", allow_null=True)
    summary = serializers.CharField(source="entry.payload.summary")
    particulars = serializers.ListField(child=serializers.CharField())
    same_as = serializers.ListField(child=serializers.CharField(), help_text="Accounts with its name or address.")


class TenureSerializer(serializers.Serializer[Any]):
    username = serializers.CharField(source="person.username")
    name = serializers.CharField(help_text="As it was when the right began.")
    role = serializers.CharField()
    report = serializers.CharField(source="report.code", allow_null=True, help_text="Null: the role itself.")
    grant = serializers.CharField()
    since = serializers.DateTimeField(allow_null=True, help_text="Null: the trail does not say.")
    until = serializers.DateTimeField(allow_null=True)
    given_by = serializers.CharField(source="given_by.username", allow_null=True)


class ProposalFilters(serializers.Serializer[Any]):
    waiting = serializers.BooleanField(default=False)


class Changes(APIView):
    @extend_schema(parameters=[DaysSerializer], responses=listing(AccessChangeSerializer))
    def get(self, request: Request) -> Response:
        """Every change to the staff's rights and credentials, and to the rules of access, newest first."""
        days, pages = span(checked(DaysSerializer, request.query_params), first=date.min), Pages()
        page = pages.paginate_queryset(queries.entries_during(actor(request), *days), request)
        return pages.get_paginated_response(AccessChangeSerializer(queries.changes(page or ()), many=True).data)


class Rights(APIView):
    @extend_schema(parameters=[DaysSerializer], responses=listing(TenureSerializer))
    def get(self, request: Request) -> Response:
        """Who had which roles and grants at some time in these days. With no dates, today."""
        days = span(checked(DaysSerializer, request.query_params), first=clock.today(UTC))
        return paged(request, rights_during(actor(request), *days), TenureSerializer)


class Proposals(APIView):
    @extend_schema(parameters=[ProposalFilters], responses=listing(AccessProposalSerializer))
    def get(self, request: Request) -> Response:
        found = queries.proposals(actor(request))
        only_waiting = checked(ProposalFilters, request.query_params)["waiting"]
        return paged(request, found.filter(decision=None) if only_waiting else found, AccessProposalSerializer)


class Decide(APIView):
    @extend_schema(request=Verdict, responses=AccessProposalSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """A yes makes the change at once. A no to your own withdraws it."""
        require_role(user := actor(request), *holding.DECIDERS)
        proposal = get_object_or_404(queries.proposals(user), pk=pk)
        deciding.decide(proposal, **checked(Verdict, request.data), by=user)
        return Response(AccessProposalSerializer(proposal).data)
