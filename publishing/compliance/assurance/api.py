from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import OVERSIGHT, actor, require_role
from assessor.people.models import Role
from assessor.web.api import FileView, checked, listing, paged
from publishing.compliance.assurance import annex, printing, statements
from publishing.compliance.assurance import serializers as shapes
from publishing.compliance.assurance.report import AssuranceReport, describe, this_year


def _described(request: Request) -> AssuranceReport:
    require_role(actor(request), *OVERSIGHT)
    asked = {name: value for name, value in request.query_params.items() if value}
    return describe(actor(request), **this_year() | checked(shapes.AssuranceQuerySerializer, asked))


class Assurance(APIView):
    @extend_schema(parameters=[shapes.AssuranceQuerySerializer], responses=shapes.AssuranceReportSerializer)
    def get(self, request: Request) -> Response:
        """The assurance report of a period. To draw its sample, ask for a pack with `sample` and `whole`."""
        return Response(shapes.AssuranceReportSerializer(_described(request)).data)


class AssuranceFile(FileView):
    @extend_schema(
        parameters=[shapes.AssuranceQuerySerializer], responses={(200, "application/pdf"): OpenApiTypes.BINARY}
    )
    def get(self, request: Request) -> HttpResponse:
        return printing.download(_described(request), request.build_absolute_uri("/").rstrip("/"))


class AgencyStatements(APIView):
    @extend_schema(responses=listing(shapes.AgencyStatementSerializer))
    def get(self, request: Request, number: int) -> Response:
        """Every version of the agency's statement on a paragraph of Annex II, newest first."""
        found = statements.versions(actor(request), annex.paragraph(number))
        return paged(request, found, shapes.AgencyStatementSerializer)

    @extend_schema(request=shapes.NewAgencyStatementSerializer, responses={201: shapes.AgencyStatementSerializer})
    def post(self, request: Request, number: int) -> Response:
        require_role(actor(request), Role.COMPLIANCE)
        wanted = checked(shapes.NewAgencyStatementSerializer, request.data)
        written = statements.write(annex.paragraph(number), **wanted, by=actor(request))
        return Response(shapes.AgencyStatementSerializer(written).data, status=201)
