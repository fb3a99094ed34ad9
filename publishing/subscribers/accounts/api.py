from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.markets.models import Report
from assessor.people.access import actor, require_role
from assessor.people.models import Organisation, Role, User
from assessor.web.api import Strict, checked, listing, paged
from publishing.subscribers.accounts import actions, queries
from publishing.subscribers.accounts.agency import LOGO_BYTES, set_agency
from publishing.subscribers.models import Agency


class DatesSerializer(Strict):
    first_day = serializers.DateField(default=None, allow_null=True, help_text="Of the prices. Null: all history.")
    last_day = serializers.DateField(default=None, allow_null=True)


class EntitlementSerializer(DatesSerializer):
    report = serializers.CharField(source="report.code")


class NewOrganisationSerializer(Strict):
    name = serializers.CharField(max_length=200)


class OrganisationChangeSerializer(NewOrganisationSerializer):
    is_active = serializers.BooleanField()


class OrganisationSerializer(OrganisationChangeSerializer):
    id = serializers.IntegerField()
    entitlements = EntitlementSerializer(many=True)
    people = serializers.PrimaryKeyRelatedField[User](many=True, read_only=True, pk_field=serializers.IntegerField())


def _seen(request: Request, pk: int) -> Organisation:
    return get_object_or_404(queries.organisations(actor(request)), pk=pk)


class Organisations(APIView):
    @extend_schema(operation_id="organisations_list", responses=listing(OrganisationSerializer))
    def get(self, request: Request) -> Response:
        found = queries.organisations(actor(request)).prefetch_related("entitlements__report", "people")
        return paged(request, found, OrganisationSerializer)

    @extend_schema(request=NewOrganisationSerializer, responses={201: OrganisationSerializer})
    def post(self, request: Request) -> Response:
        require_role(actor(request), Role.ADMINISTRATOR)
        added = actions.add_organisation(**checked(NewOrganisationSerializer, request.data), by=actor(request))
        return Response(OrganisationSerializer(added).data, status=201)


class OneOrganisation(APIView):
    @extend_schema(responses=OrganisationSerializer)
    def get(self, request: Request, pk: int) -> Response:
        return Response(OrganisationSerializer(_seen(request, pk)).data)

    @extend_schema(request=OrganisationChangeSerializer, responses=OrganisationSerializer)
    def put(self, request: Request, pk: int) -> Response:
        found = _seen(request, pk)
        actions.change_organisation(found, **checked(OrganisationChangeSerializer, request.data), by=actor(request))
        return self.get(request, pk)


class Entitlements(APIView):
    @extend_schema(request=DatesSerializer, responses={204: None})
    def put(self, request: Request, pk: int, code: str) -> Response:
        found, report = _seen(request, pk), get_object_or_404(Report, code=code)
        actions.entitle(found, [report], **checked(DatesSerializer, request.data), by=actor(request))
        return Response(status=204)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int, code: str) -> Response:
        actions.end_entitlement(_seen(request, pk), get_object_or_404(Report, code=code), by=actor(request))
        return Response(status=204)


class Members(APIView):
    @extend_schema(request=None, responses={204: None})
    def put(self, request: Request, pk: int, person: int) -> Response:
        found = _seen(request, pk)
        actions.join(get_object_or_404(User, pk=person), found, by=actor(request))
        return Response(status=204)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int, person: int) -> Response:
        actions.join(get_object_or_404(_seen(request, pk).people, pk=person), None, by=actor(request))
        return Response(status=204)


class AgencySerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    small_print = serializers.CharField()


class AgencyChangeSerializer(Strict):
    name = serializers.CharField(max_length=100)
    small_print = serializers.CharField(max_length=1000, default="", allow_blank=True)
    logo = serializers.FileField(required=False, allow_empty_file=True, help_text="An empty file removes it.")


class TheAgency(APIView):
    @extend_schema(responses=AgencySerializer)
    def get(self, request: Request) -> Response:
        return Response(AgencySerializer(Agency.current()).data)

    @extend_schema(request=AgencyChangeSerializer, responses=AgencySerializer)
    def put(self, request: Request) -> Response:
        require_role(actor(request), Role.ADMINISTRATOR)
        data = checked(AgencyChangeSerializer, request.data)
        logo = data.pop("logo").read(LOGO_BYTES + 1) if "logo" in data else None
        set_agency(**data, logo=logo, by=actor(request))
        return self.get(request)
