from datetime import UTC

from django.http import FileResponse, HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor import clock
from assessor.people.access import actor, require_role
from assessor.people.limits import require_public_allowance
from assessor.web.api import Pages, checked, listing, paged
from publishing.complaints import actions, intake, queries, statistics
from publishing.complaints import serializers as shapes
from publishing.complaints.models import Move
from publishing.complaints.serializers import ComplaintSerializer
from publishing.complaints.views import download


class Complaints(APIView):
    @extend_schema(
        operation_id="complaints_list",
        parameters=[shapes.ComplaintSearchSerializer],
        responses=listing(ComplaintSerializer),
    )
    def get(self, request: Request) -> Response:
        """Complaints and queries, newest first."""
        wanted, pages = checked(shapes.ComplaintSearchSerializer, request.query_params), Pages()
        found = queries.search(actor(request), words=wanted["q"], only_open=wanted["open"])
        cases = queries.cases(pages.paginate_queryset(found, request) or [])
        return pages.get_paginated_response(ComplaintSerializer(cases, many=True).data)

    @extend_schema(request=shapes.LoggedComplaintSerializer, responses={201: ComplaintSerializer})
    def post(self, request: Request) -> Response:
        """Log one that reached the desk some other way."""
        require_role(actor(request), *intake.HANDLERS)
        made = intake.receive(**checked(shapes.LoggedComplaintSerializer, request.data), by=actor(request))
        return Response(ComplaintSerializer(queries.cases([made])[0]).data, status=201)


class Send(APIView):
    @extend_schema(request=shapes.SentComplaintSerializer, responses={201: shapes.ComplaintReceiptSerializer})
    def post(self, request: Request) -> Response:
        """Make a complaint or a query of your own. It shares the public form's rate limit."""
        data = checked(shapes.SentComplaintSerializer, request.data)
        require_public_allowance(request, "complaint")
        return Response(shapes.ComplaintReceiptSerializer(intake.receive(**data, by=None)).data, status=201)


class Detail(APIView):
    @extend_schema(responses=ComplaintSerializer)
    def get(self, request: Request, pk: int) -> Response:
        return Response(ComplaintSerializer(queries.case(actor(request), pk)).data)


def taking(move: Move) -> type[APIView]:
    class TakeStep(APIView):
        @extend_schema(request=shapes.STEPS[move], responses=ComplaintSerializer, description=f"{move.label}.")
        def post(self, request: Request, pk: int) -> Response:
            complaint = queries.case(actor(request), pk).complaint
            actions.BY_MOVE[move](complaint, **checked(shapes.STEPS[move], request.data), by=actor(request))
            return Response(ComplaintSerializer(queries.cases([complaint])[0]).data)

    return TakeStep


class Document(APIView):
    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> FileResponse:
        """The file of the step with this id."""
        return download(actor(request), pk)


def _year(request: Request) -> int:
    require_role(actor(request), *statistics.READERS)
    year: int = checked(shapes.StatisticsYearSerializer, request.query_params).get("year", clock.today(UTC).year)
    return year


class Statistics(APIView):
    @extend_schema(parameters=[shapes.StatisticsYearSerializer], responses=listing(shapes.MonthSerializer))
    def get(self, request: Request) -> Response:
        """Complaints, corrections and their causes, late releases and the use of judgement, by month."""
        return paged(request, statistics.by_month(actor(request), _year(request)), shapes.MonthSerializer)


class StatisticsFile(APIView):
    @extend_schema(parameters=[shapes.StatisticsYearSerializer], responses={(200, "text/csv"): OpenApiTypes.STR})
    def get(self, request: Request) -> HttpResponse:
        return statistics.as_csv(actor(request), _year(request))
