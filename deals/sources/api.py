from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import EDITORIAL, actor, require_role
from assessor.people.models import Role, User
from assessor.web.api import checked, paged
from deals.sources import actions, queries
from deals.sources import serializers as shapes
from deals.sources.models import Affiliation, Alias, Company, Source, Vetting
from deals.sources.serializers import AffiliationSerializer, CompanySerializer, SourceSerializer


def _as(request: Request, *roles: Role) -> User:
    """Asked before the body is read, since its errors name companies."""
    require_role(user := actor(request), *roles)
    return user


def _company(request: Request, pk: int) -> Company:
    return get_object_or_404(queries.companies(actor(request)), pk=pk)


def _source(request: Request, pk: int) -> Source:
    return get_object_or_404(queries.sources(actor(request)), pk=pk)


class Companies(APIView):
    @extend_schema(
        operation_id="companies_list", parameters=[shapes.CompanyQuerySerializer], responses=shapes.Companies
    )
    def get(self, request: Request) -> Response:
        wanted = checked(shapes.CompanyQuerySerializer, request.query_params)
        return paged(request, queries.companies(actor(request), **wanted), CompanySerializer)

    @extend_schema(request=shapes.PartyNameSerializer, responses={201: CompanySerializer})
    def post(self, request: Request) -> Response:
        user = _as(request, *EDITORIAL)
        company = actions.register_company(**checked(shapes.PartyNameSerializer, request.data), by=user)
        return Response(CompanySerializer(company).data, status=201)


class OneCompany(APIView):
    @extend_schema(responses=CompanySerializer)
    def get(self, request: Request, pk: int) -> Response:
        return Response(CompanySerializer(_company(request, pk)).data)

    @extend_schema(request=shapes.PartyNameSerializer, responses=CompanySerializer)
    def patch(self, request: Request, pk: int) -> Response:
        """Rename it. The old name stays as an alias."""
        user = _as(request, Role.SUPERVISOR)
        actions.rename(_company(request, pk), **checked(shapes.PartyNameSerializer, request.data), by=user)
        return self.get(request, pk)


class CompanyAliases(APIView):
    @extend_schema(request=shapes.NewAliasSerializer, responses=CompanySerializer)
    def post(self, request: Request, pk: int) -> Response:
        user = _as(request, *EDITORIAL)
        actions.remember_alias(_company(request, pk), **checked(shapes.NewAliasSerializer, request.data), by=user)
        return Response(CompanySerializer(_company(request, pk)).data)


class Affiliations(APIView):
    @extend_schema(request=shapes.NewAffiliationSerializer, responses={201: AffiliationSerializer})
    def post(self, request: Request, pk: int) -> Response:
        user = _as(request, Role.SUPERVISOR)
        link = actions.affiliate(
            _company(request, pk), **checked(shapes.NewAffiliationSerializer, request.data), by=user
        )
        return Response(AffiliationSerializer(link).data, status=201)


class EndAffiliation(APIView):
    @extend_schema(request=shapes.EndAffiliationSerializer, responses=AffiliationSerializer)
    def post(self, request: Request, pk: int) -> Response:
        user, link = _as(request, Role.SUPERVISOR), get_object_or_404(Affiliation, pk=pk)
        actions.end_affiliation(link, **checked(shapes.EndAffiliationSerializer, request.data), by=user)
        return Response(AffiliationSerializer(link).data)


class StrikeAffiliation(APIView):
    @extend_schema(request=shapes.StrikeAffiliationSerializer, responses={204: None})
    def post(self, request: Request, pk: int) -> Response:
        """For one that never held."""
        user, link = _as(request, Role.SUPERVISOR), get_object_or_404(Affiliation, pk=pk)
        actions.remove_affiliation(link, **checked(shapes.StrikeAffiliationSerializer, request.data), by=user)
        return Response(status=204)


class Sources(APIView):
    @extend_schema(operation_id="sources_list", parameters=[shapes.SourceQuerySerializer], responses=shapes.Sources)
    def get(self, request: Request) -> Response:
        wanted = checked(shapes.SourceQuerySerializer, request.query_params)
        return paged(request, queries.sources(actor(request), **wanted), SourceSerializer)

    @extend_schema(request=shapes.SourceDetailsSerializer, responses={201: SourceSerializer})
    def post(self, request: Request) -> Response:
        user = _as(request, *EDITORIAL)
        source = actions.register_source(**checked(shapes.SourceDetailsSerializer, request.data), by=user)
        return Response(SourceSerializer(source).data, status=201)


class OneSource(APIView):
    @extend_schema(responses=SourceSerializer)
    def get(self, request: Request, pk: int) -> Response:
        return Response(SourceSerializer(_source(request, pk)).data)

    @extend_schema(request=shapes.SourceDetailsSerializer, responses=SourceSerializer)
    def patch(self, request: Request, pk: int) -> Response:
        user, source = _as(request, *EDITORIAL), _source(request, pk)
        present = {name: getattr(source, name) for name in shapes.SourceDetailsSerializer().get_fields()}
        changes = checked(shapes.SourceDetailsSerializer, request.data, partial=True)
        actions.update_source(source, **present | changes, by=user)
        return self.get(request, pk)


class Vet(APIView):
    @extend_schema(request=shapes.VettingSerializer, responses=SourceSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Approve or bar it."""
        user, source = _as(request, Role.SUPERVISOR), _source(request, pk)
        data = checked(shapes.VettingSerializer, request.data)
        actions.vet_source(source, Vetting(data["vetting"]), reason=data["reason"], by=user)
        return Response(SourceSerializer(source).data)


class SourceAliases(APIView):
    @extend_schema(request=shapes.NewAliasSerializer, responses=SourceSerializer)
    def post(self, request: Request, pk: int) -> Response:
        user = _as(request, *EDITORIAL)
        actions.remember_alias(_source(request, pk), **checked(shapes.NewAliasSerializer, request.data), by=user)
        return Response(SourceSerializer(_source(request, pk)).data)


class OneAlias(APIView):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        user = _as(request, *EDITORIAL)
        actions.forget_alias(get_object_or_404(Alias, pk=pk), by=user)
        return Response(status=204)
