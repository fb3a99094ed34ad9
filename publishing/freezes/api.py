"""A freeze is drafted, signed, released and corrected through the routes of any assessment. These add to them."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.engine.postings import Concern
from assessor.people.access import actor
from assessor.web.api import Number, Pages, checked, listing
from deals.postings.serializers import ListingSerializer, PostingSerializer
from publishing.assessments.api import assessment_in
from publishing.assessments.serializers import FiguresSerializer
from publishing.freezes import queries, racks

Shape = serializers.Serializer[Any]


class ExceptionSerializer(Shape):
    concern = serializers.ChoiceField([each.value for each in Concern], source="finding.concern")
    detail = serializers.CharField(source="finding.detail")
    excluded = serializers.BooleanField(source="finding.excluded")
    period = serializers.CharField(source="finding.period", help_text="If it is about a symbol.")
    posting = PostingSerializer(source="line", allow_null=True)


class ExceptionsSerializer(listing(ExceptionSerializer)):  # type: ignore[misc]
    digest = serializers.CharField(help_text="Of the version, for its submission or approval.")
    used = serializers.IntegerField()
    outranked = serializers.IntegerField()
    excluded = serializers.IntegerField()
    undecided = serializers.ListField(child=serializers.IntegerField(), help_text="Amendments that it reads.")
    late = serializers.ListField(child=serializers.IntegerField(), help_text="Batches that missed it.")


class Exceptions(APIView):
    @extend_schema(responses=ExceptionsSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """What needs a human in a freeze's present version, the gravest first."""
        assessment, pages = assessment_in(request, pk), Pages()
        if not (signed := queries.Signed(assessment.version_id)):
            raise Http404
        findings = pages.paginate_queryset(signed.account.findings, request) or []
        answer = pages.get_paginated_response(ExceptionSerializer(signed.with_postings(findings), many=True).data)
        answer.data |= {name: getattr(signed.account, name) for name in ("used", "outranked", "excluded")}
        answer.data |= {
            "digest": assessment.current.digest,
            "undecided": [each.pk for each in signed.amendments().filter(decision=None)],
            "late": [each.pk for each in signed.missed()],
        }
        return answer


class CitySerializer(Shape):
    code = serializers.CharField()
    name = serializers.CharField()


class Cities(APIView):
    @extend_schema(operation_id="racks_list", responses=listing(CitySerializer))
    def get(self, request: Request) -> Response:
        pages = Pages()
        found = pages.paginate_queryset(racks.cities(actor(request)), request) or []
        return pages.get_paginated_response([{"code": code, "name": name} for code, name in found])


class RackQuerySerializer(Shape):
    market = serializers.CharField(default="", help_text="Blank: the postings in effect now, with no benchmarks.")
    date = serializers.DateField(default=None, help_text="Blank: the latest that is released.")


class CellSerializer(Shape):
    listing = ListingSerializer()
    effective = serializers.DateTimeField(source="posting.effective")
    value = Number(source="posting.value", allow_null=True)
    tags = serializers.ListField(child=serializers.CharField())
    counts = serializers.BooleanField()
    primary = serializers.BooleanField(source="is_standard")


class RackSerializer(CitySerializer):
    at = serializers.DateTimeField()
    postings = CellSerializer(many=True)
    benchmarks = FiguresSerializer(many=True)


class Rack(APIView):
    @extend_schema(parameters=[RackQuerySerializer], responses=RackSerializer)
    def get(self, request: Request, city: str) -> Response:
        """A city's suppliers and benchmarks."""
        wanted, user = checked(RackQuerySerializer, request.query_params), actor(request)
        market = next((each for each in racks.rack_markets(user) if each.code == wanted["market"]), None)
        found = racks.City(user, city, market, wanted["date"])
        if wanted["market"] and not found.assessment:
            raise Http404
        whole = {"code": found.code, "name": found.name, "at": found.at, "postings": found.cells}
        return Response(RackSerializer(whole | {"benchmarks": found.figures.values()}).data)
