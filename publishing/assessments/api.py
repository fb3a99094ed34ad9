from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.markets.actions import close_early
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay
from assessor.people.access import DESK, EDITORIAL, actor, require_role
from assessor.refusals import Invalid
from assessor.tables.writers import XLSX_TYPE
from assessor.web.api import checked, listing, paged
from publishing.assessments import judgement, queries, signoff
from publishing.assessments import serializers as shapes
from publishing.assessments.drafting import draft, require_assessable
from publishing.assessments.influence import without_each
from publishing.assessments.kept import store as kept
from publishing.assessments.minutes import workbook
from publishing.assessments.models import AdjustmentReason, Assessment
from publishing.assessments.serializers import AssessmentSerializer, SummarySerializer, described

LIST_FILTERS = {"market": "market__code", "report": "market__report__code", "date": "date", "status": "status"}


def assessment_in(request: Request, pk: int) -> Assessment:
    require_role(actor(request), *DESK)
    return get_object_or_404(queries.assessments(actor(request)), pk=pk)


def named(request: Request, ids: Iterable[int]) -> dict[int, Assessment]:
    """The assessments that a request's body lists."""
    require_role(actor(request), *DESK)
    found = queries.assessments(actor(request)).in_bulk(wanted := list(ids))
    if unknown := [str(pk) for pk in wanted if pk not in found]:
        raise Invalid(assessments=f"You have no assessment with the id {', '.join(unknown)}.")
    return found


def day_in(request: Request, shape: type[shapes.DaySerializer]) -> tuple[MarketDay, dict[str, Any]]:
    require_role(actor(request), *EDITORIAL)
    data = checked(shape, request.data)
    market = Market.objects.filter(code=data["market"]).select_related("report").first()
    if market is None:
        raise Invalid(market=f'There is no market "{data["market"]}".')
    return MarketDay(market, data["date"], data["edition"]), data


def _answer(assessment: Assessment) -> Response:
    return Response(described([assessment])[0])


class Assessments(APIView):
    @extend_schema(
        operation_id="assessments_list", parameters=[shapes.ListQuerySerializer], responses=listing(SummarySerializer)
    )
    def get(self, request: Request) -> Response:
        require_role(actor(request), *DESK)
        wanted = checked(shapes.ListQuerySerializer, request.query_params)
        found = queries.assessments(actor(request)).filter(**{LIST_FILTERS[name]: wanted[name] for name in wanted})
        return paged(request, found.order_by("-date", "market", "edition"), SummarySerializer)

    @extend_schema(request=shapes.DaySerializer, responses=AssessmentSerializer)
    def post(self, request: Request) -> Response:
        """Draft a market's day, or bring its version up to date."""
        day, _ = day_in(request, shapes.DaySerializer)
        return _answer(draft([day], by=actor(request))[0])


class Detail(APIView):
    @extend_schema(responses=AssessmentSerializer)
    def get(self, request: Request, pk: int) -> Response:
        return _answer(assessment_in(request, pk))


class Submit(APIView):
    @extend_schema(request=shapes.SubmissionSerializer, responses=AssessmentSerializer)
    def post(self, request: Request, pk: int) -> Response:
        assessment = assessment_in(request, pk)
        digest = checked(shapes.SubmissionSerializer, request.data).get("digest", assessment.current.digest)
        return _answer(signoff.submit({assessment.day: digest}, by=actor(request))[0])


class Approve(APIView):
    @extend_schema(request=shapes.ApprovalSerializer, responses=AssessmentSerializer)
    def post(self, request: Request, pk: int) -> Response:
        assessment, data = assessment_in(request, pk), checked(shapes.ApprovalSerializer, request.data)
        return _answer(signoff.approve({assessment.day: data["digest"]}, by=actor(request))[0])


class SendBack(APIView):
    @extend_schema(request=shapes.ReturnSerializer, responses=AssessmentSerializer)
    def post(self, request: Request, pk: int) -> Response:
        assessment, data = assessment_in(request, pk), checked(shapes.ReturnSerializer, request.data)
        return _answer(signoff.send_back([assessment.day], reason=data["reason"], by=actor(request))[0])


class Batch(APIView):
    """Submit or approve many assessments: all of them, or none."""

    step = ""

    @extend_schema(request=shapes.BatchSerializer, responses=listing(SummarySerializer))
    def post(self, request: Request) -> Response:
        digests = {each["id"]: each["digest"] for each in checked(shapes.BatchSerializer, request.data)["assessments"]}
        seen = {assessment.day: digests[pk] for pk, assessment in named(request, digests).items()}
        getattr(signoff, self.step)(seen, by=actor(request))
        return paged(
            request, queries.assessments(actor(request)).filter(pk__in=digests).order_by("pk"), SummarySerializer
        )


class Adjust(APIView):
    @extend_schema(request=shapes.AdjustmentSerializer, responses=AssessmentSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Depart from the method in some periods."""
        day, data = assessment_in(request, pk).day, checked(shapes.AdjustmentSerializer, request.data)
        departures = [judgement.Departure(**each) for each in data["periods"]]
        reason = AdjustmentReason(data["reason"])
        return _answer(judgement.adjust(day, departures, reason=reason, note=data["note"], by=actor(request)))


class Unadjust(APIView):
    @extend_schema(request=shapes.PeriodSerializer, responses=AssessmentSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Go back to the method in one period."""
        day, data = assessment_in(request, pk).day, checked(shapes.PeriodSerializer, request.data)
        return _answer(judgement.restore_method(day, data["period"], by=actor(request)))


class EarlyCloses(APIView):
    @extend_schema(request=shapes.EarlyCloseSerializer, responses={201: shapes.EarlyCloseSerializer})
    def post(self, request: Request) -> Response:
        """Close a market's window now."""
        day, data = day_in(request, shapes.EarlyCloseSerializer)
        close_early([day], reason=data["reason"], by=actor(request))
        return Response(shapes.EarlyCloseSerializer(data).data, status=201)


class Exclusions(APIView):
    @extend_schema(parameters=[shapes.ExclusionQuerySerializer], responses=listing(shapes.ExcludedSerializer))
    def get(self, request: Request) -> Response:
        """The exclusion log."""
        require_role(actor(request), *DESK)
        wanted = checked(shapes.ExclusionQuerySerializer, request.query_params)
        found = queries.exclusion_log(actor(request), market=wanted["market"], day=wanted["date"], rule=wanted["rule"])
        return paged(request, found, shapes.ExcludedSerializer)


class Minutes(APIView):
    @extend_schema(parameters=[shapes.PeriodSerializer], responses={(200, XLSX_TYPE): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> FileResponse:
        """The minute-by-minute workbook of a time-weighted price."""
        return workbook(assessment_in(request, pk).day, request.query_params.get("period", ""))


class Influence(APIView):
    @extend_schema(parameters=[shapes.InfluenceQuerySerializer], responses=shapes.InfluencesSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """What the proposal would be without each input."""
        day = assessment_in(request, pk).day
        require_assessable([day])
        without = without_each(
            kept.proposals([day])[day].working, also=request.query_params.get("also", ""), worded=False
        )
        results = [{"input": key, **asdict(result)} for key, result in without.items()]
        return Response(shapes.InfluencesSerializer({"results": results}).data)
