from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.markets import forms, methodologies, queries
from assessor.markets.access import Right, markets_for, reports_for
from assessor.markets.api.reports import browsing
from assessor.markets.constants import alerts_on
from assessor.markets.diffs import differences
from assessor.markets.models import Market, MethodologyVersion
from assessor.markets.plausible import plausible_range
from assessor.markets.rulebook import Rulebook
from assessor.markets.views.markets import as_file
from assessor.people.access import EDITORIAL, STAFF, actor, require_role
from assessor.people.models import Role
from assessor.refusals import Invalid
from assessor.web.api import Id, Number, Pages, Strict, checked, listing, paged


class MarketQuerySerializer(serializers.Serializer[Any]):
    report = serializers.CharField(default="", allow_blank=True)
    q = serializers.CharField(default="", allow_blank=True, help_text="Words of its code or name.")


class MarketSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    name = serializers.CharField()
    report = serializers.CharField()
    section = serializers.CharField()
    last_day = serializers.DateField(allow_null=True, help_text="Of a market that is ceased.")
    unit = serializers.CharField(allow_null=True)
    method = serializers.CharField(allow_null=True)
    symbols = serializers.ListField(child=serializers.CharField())
    editions = serializers.ListField(child=serializers.CharField())


def _described(market: Market, rulebook: Rulebook) -> dict[str, Any]:
    rules = rulebook.rules_on(market, rulebook.today(market))
    return {name: getattr(market, name) for name in ("code", "name", "section", "last_day")} | {
        "report": market.report.code,
        "unit": rules and rules.unit,
        "method": rules and rules.method_name,
        "symbols": rulebook.symbols(market),
        "editions": rulebook.editions(market),
    }


class Markets(APIView):
    @extend_schema(parameters=[MarketQuerySerializer], responses=listing(MarketSerializer))
    def get(self, request: Request) -> Response:
        user, wanted, pages = actor(request), checked(MarketQuerySerializer, request.query_params), Pages()
        found = queries.matching(markets_for(user, browsing(user)), wanted["q"])
        page = pages.paginate_queryset(
            found.filter(report__code=wanted["report"]) if wanted["report"] else found, request
        )
        rulebook = Rulebook(page or ())
        rows = [_described(each, rulebook) for each in page or ()]
        return pages.get_paginated_response(MarketSerializer(rows, many=True).data)


class MethodologySerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    market = serializers.CharField(source="market.code")
    number = serializers.IntegerField()
    effective = serializers.DateField(source="starts", allow_null=True)
    state = serializers.CharField()
    material = serializers.BooleanField()
    reason = serializers.CharField()
    by = serializers.CharField(source="by.username")


class DifferenceSerializer(serializers.Serializer[Any]):
    setting = serializers.CharField()
    old = serializers.CharField()
    new = serializers.CharField()


class PlausibleRangeSerializer(serializers.Serializer[Any]):
    low = Number(allow_null=True)
    high = Number(allow_null=True)
    can_be_negative = serializers.BooleanField(help_text="If so, the range is for the size of a price.")


class WholeMethodologySerializer(MethodologySerializer):
    document = serializers.DictField()
    differences = serializers.SerializerMethodField()
    plausible = serializers.SerializerMethodField(help_text="The range that holds, whether set or inherited.")
    alerts = serializers.SerializerMethodField(help_text="Constants that are far from those that they replace.")

    @extend_schema_field(PlausibleRangeSerializer(allow_null=True))
    def get_plausible(self, version: MethodologyVersion) -> Any:
        bounds = plausible_range(version.rules)
        return bounds and PlausibleRangeSerializer(bounds).data

    def get_alerts(self, version: MethodologyVersion) -> list[str]:
        return alerts_on(version)

    @extend_schema_field(DifferenceSerializer(many=True))
    def get_differences(self, version: MethodologyVersion) -> Any:
        found = differences(version.based_on.rules, version.rules) if version.based_on else []
        return DifferenceSerializer(found, many=True).data


class MethodologyQuerySerializer(serializers.Serializer[Any]):
    market = serializers.CharField(default="", allow_blank=True)
    undecided = serializers.BooleanField(default=False)


class MethodologyProposalSerializer(Strict):
    report = serializers.CharField()
    toml = serializers.CharField(max_length=2**20, help_text="The text of a methodology file.")
    effective = serializers.DateField(default=None, allow_null=True, help_text="If not the file's own.")
    material = serializers.BooleanField(default=False)
    section = serializers.CharField(default="", allow_blank=True, max_length=200)
    reason = serializers.CharField(max_length=4000)


class Methodologies(APIView):
    @extend_schema(
        operation_id="methodologies_list",
        parameters=[MethodologyQuerySerializer],
        responses=listing(MethodologySerializer),
    )
    def get(self, request: Request) -> Response:
        require_role(user := actor(request), *STAFF)
        wanted = checked(MethodologyQuerySerializer, request.query_params)
        found = queries.undecided(user) if wanted["undecided"] else queries.versions(user).order_by("pk")
        found = found.filter(market__code=wanted["market"]) if wanted["market"] else found
        return paged(request, found.defer("document", "based_on__document"), MethodologySerializer)

    @extend_schema(request=MethodologyProposalSerializer, responses={201: WholeMethodologySerializer})
    def post(self, request: Request) -> Response:
        """Propose a new market, or a market's next version."""
        require_role(user := actor(request), *EDITORIAL)
        sent = checked(MethodologyProposalSerializer, request.data)
        file = forms.market_text(sent.pop("toml"))
        sent["report"] = reports_for(user, Right.ASSESS).filter(code=sent["report"]).first()
        if sent["report"] is None:
            raise Invalid(report="This is not a report that you assess.")
        sent["effective"] = sent["effective"] or file.effective
        version = methodologies.propose(file.methodology, **sent, by=user)
        return Response(WholeMethodologySerializer(version).data, status=201)


def version_in(request: Request, pk: int) -> MethodologyVersion:
    return get_object_or_404(queries.versions(actor(request)), pk=pk)


class OneMethodology(APIView):
    @extend_schema(responses=WholeMethodologySerializer)
    def get(self, request: Request, pk: int) -> Response:
        return Response(WholeMethodologySerializer(version_in(request, pk)).data)


class MethodologyFile(APIView):
    @extend_schema(responses={(200, "application/toml"): OpenApiTypes.STR})
    def get(self, request: Request, pk: int) -> HttpResponse:
        return as_file(version_in(request, pk))


class MethodologyDecisionSerializer(Strict):
    versions = serializers.ListField(child=Id(), allow_empty=False)
    approved = serializers.BooleanField()
    note = serializers.CharField(max_length=4000, default="", allow_blank=True)
    postponed_to = serializers.DateField(default=None, allow_null=True)


class Decide(APIView):
    @extend_schema(request=MethodologyDecisionSerializer, responses=listing(MethodologySerializer))
    def post(self, request: Request) -> Response:
        """Approve or reject all of these versions, or none."""
        require_role(user := actor(request), Role.SUPERVISOR)
        sent = checked(MethodologyDecisionSerializer, request.data)
        ids = set(sent.pop("versions"))
        found = queries.versions(user).filter(pk__in=ids).order_by("pk")
        if len(found) < len(ids):
            raise Invalid(versions="One of these is not a version that you can see.")
        if len({each.market_id for each in found if not each.shipped}) < sum(not each.shipped for each in found):
            raise Invalid(versions="Decide a market's proposals one at a time.")
        methodologies.decide(list(found), **sent, by=user)
        return paged(request, found.all(), MethodologySerializer)


class ProposalWithdrawalSerializer(Strict):
    note = serializers.CharField(max_length=4000)


class Withdraw(APIView):
    @extend_schema(request=ProposalWithdrawalSerializer, responses=MethodologySerializer)
    def post(self, request: Request, pk: int) -> Response:
        methodologies.withdraw(
            version_in(request, pk), **checked(ProposalWithdrawalSerializer, request.data), by=actor(request)
        )
        return Response(MethodologySerializer(version_in(request, pk)).data)
