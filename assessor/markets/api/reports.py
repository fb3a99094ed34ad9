from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.markets import actions, queries
from assessor.markets.access import ASSESS, SUPERVISE, Right, reports_for
from assessor.markets.models import Report
from assessor.people.access import STAFF, actor, require_role
from assessor.people.api.people import WAITS, unless_waiting
from assessor.people.models import Role, User
from assessor.people.queries import people
from assessor.refusals import Invalid
from assessor.web.api import Strict, checked, listing, paged


def browsing(user: User) -> Right:
    """A subscriber may list the reports and markets whose prices it gets."""
    return Right.PRICES if user.role == Role.SUBSCRIBER else Right.RULES


class ReportSettingsSerializer(Strict):
    name = serializers.CharField(max_length=200)
    calendar = serializers.CharField()
    zone = serializers.CharField()
    deadline = serializers.TimeField()


class ReportSerializer(ReportSettingsSerializer):
    code = serializers.CharField(max_length=40)


class Reports(APIView):
    @extend_schema(responses=listing(ReportSerializer))
    def get(self, request: Request) -> Response:
        return paged(request, reports_for(actor(request), browsing(actor(request))), ReportSerializer)

    @extend_schema(request=ReportSerializer, responses={201: ReportSerializer})
    def post(self, request: Request) -> Response:
        """Create a report of the desk's own."""
        require_role(actor(request), Role.ADMINISTRATOR)
        report = actions.create_report(**checked(ReportSerializer, request.data), by=actor(request))
        return Response(ReportSerializer(report).data, status=201)


class OneReport(APIView):
    @extend_schema(request=ReportSettingsSerializer, responses=ReportSerializer)
    def put(self, request: Request, code: str) -> Response:
        report = get_object_or_404(reports_for(actor(request), Right.RULES), code=code)
        actions.change_report(report, **checked(ReportSettingsSerializer, request.data), by=actor(request))
        return Response(ReportSerializer(report).data)


class OfferSerializer(serializers.Serializer[Any]):
    code = serializers.CharField(source="report.code")
    name = serializers.CharField(source="report.name")
    state = serializers.CharField()
    missing = serializers.IntegerField(help_text="Its markets that the desk does not have.")


class SwitchOnSerializer(Strict):
    report = serializers.CharField()


class Catalogue(APIView):
    @extend_schema(responses=listing(OfferSerializer))
    def get(self, request: Request) -> Response:
        require_role(actor(request), *STAFF)
        return paged(request, queries.offers(), OfferSerializer)

    @extend_schema(request=SwitchOnSerializer, responses={201: ReportSerializer})
    def post(self, request: Request) -> Response:
        """Switch a report on. Its methodologies arrive as proposals."""
        require_role(actor(request), Role.ADMINISTRATOR)
        report = actions.switch_on(checked(SwitchOnSerializer, request.data)["report"], by=actor(request))
        return Response(ReportSerializer(report).data, status=201)


class GrantsSerializer(Strict):
    grants = serializers.DictField(
        child=serializers.ChoiceField([ASSESS, SUPERVISE], allow_null=True), help_text="By report code. Null: none."
    )


class Grants(APIView):
    @extend_schema(responses=GrantsSerializer)
    def get(self, request: Request, pk: int) -> Response:
        return Response({"grants": queries.grants_of(get_object_or_404(people(actor(request)), pk=pk))})

    @extend_schema(request=GrantsSerializer, responses={200: GrantsSerializer, **WAITS})
    def post(self, request: Request, pk: int) -> Response:
        """Change the grants for the reports named."""
        require_role(actor(request), Role.ADMINISTRATOR)
        person = get_object_or_404(people(actor(request)), pk=pk)
        wanted = checked(GrantsSerializer, request.data)["grants"]
        reports = {each.code: each for each in Report.objects.all()}
        if unknown := wanted.keys() - reports.keys():
            raise Invalid(grants=f"There is no report {min(unknown)}.")
        proposal = actions.set_grants(person, {reports[it]: grant for it, grant in wanted.items()}, by=actor(request))
        return unless_waiting(proposal, Response({"grants": queries.grants_of(person)}))
