from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import DESK, actor, require_role
from assessor.web.api import checked, listing, paged
from publishing.assessments.api import day_in
from publishing.assessments.judgement import Departure
from publishing.assessments.serializers import ApprovalSerializer, ReturnSerializer
from publishing.releases.corrections import actions, queries
from publishing.releases.corrections import serializers as shapes
from publishing.releases.corrections.changes import Changes
from publishing.releases.corrections.models import Category, Correction
from publishing.releases.corrections.serializers import CorrectionSerializer, CorrectionSummarySerializer


def _wanted(request: Request) -> tuple[actions.Request, str | None]:
    day, data = day_in(request, shapes.CorrectionRequestSerializer)
    changes = Changes(
        inputs=tuple(data["inputs"]),
        prices=tuple((each["symbol"], each["date"]) for each in data["prices"]),
        batches=tuple(data["batches"]),
        departures=tuple(Departure(**each) for each in data["periods"]),
        restored=tuple(data["restored"]),
    )
    words = {name: data[name] for name in ("reason", "public_note")}
    return actions.Request(day=day, category=Category(data["category"]), changes=changes, **words), data.get("digest")


def _one(request: Request, pk: int) -> Correction:
    require_role(actor(request), *DESK)
    return get_object_or_404(queries.visible(actor(request)), pk=pk)


def _answer(request: Request, pk: int, status: int = 200) -> Response:
    found, user = _one(request, pk), actor(request)
    words: dict[str, Any] = {"reason": "", "changes": [], "refusal": ""}
    if queries.sees_origin(user, found):
        refusal = "" if found.state == "proposed" else found.outcome.reason
        words = {"reason": found.reason, "changes": found.described, "refusal": refusal}
    affected = shapes.AffectedSerializer(queries.lines(user, queries.versions_of(found)), many=True).data
    return Response({**CorrectionSummarySerializer(found).data, **words, "affected": affected}, status=status)


class Corrections(APIView):
    @extend_schema(operation_id="corrections_list", responses=listing(CorrectionSummarySerializer))
    def get(self, request: Request) -> Response:
        """The corrections log, refusals included."""
        require_role(actor(request), *DESK)
        return paged(request, queries.visible(actor(request)), CorrectionSummarySerializer)

    @extend_schema(request=shapes.CorrectionRequestSerializer, responses={201: CorrectionSerializer})
    def post(self, request: Request) -> Response:
        """Request a correction of a released day."""
        wanted, digest = _wanted(request)
        return _answer(request, actions.request(wanted, digest=digest, by=actor(request)).pk, 201)


class Preview(APIView):
    @extend_schema(request=shapes.CorrectionRequestSerializer, responses=shapes.ImpactSerializer)
    def post(self, request: Request) -> Response:
        """Every price that such a request would change. Nothing is stored."""
        impact = actions.preview(_wanted(request)[0], by=actor(request))
        affected = queries.lines(actor(request), impact.redone)
        return Response(shapes.ImpactSerializer({"digest": impact.digest, "affected": affected}).data)


class Detail(APIView):
    @extend_schema(responses=CorrectionSerializer)
    def get(self, request: Request, pk: int) -> Response:
        return _answer(request, pk)


class Approve(APIView):
    @extend_schema(request=ApprovalSerializer, responses=CorrectionSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Sign those of its versions that are yours to sign."""
        actions.approve(_one(request, pk), **checked(ApprovalSerializer, request.data), by=actor(request))
        return _answer(request, pk)


class Publish(APIView):
    @extend_schema(request=None, responses=CorrectionSerializer)
    def post(self, request: Request, pk: int) -> Response:
        actions.release(_one(request, pk), by=actor(request))
        return _answer(request, pk)


class Refuse(APIView):
    @extend_schema(request=ReturnSerializer, responses=CorrectionSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Refuse it, or as its requester, cancel it."""
        actions.refuse(_one(request, pk), **checked(ReturnSerializer, request.data), by=actor(request))
        return _answer(request, pk)
