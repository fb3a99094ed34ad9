from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor import canonical
from assessor.markets.access import require_assessor
from assessor.markets.models import Market
from assessor.markets.rulebook import Rulebook
from assessor.people.access import DESK, EDITORIAL, actor, require_role
from assessor.people.models import User
from assessor.refusals import Conflict, Invalid
from assessor.web.api import checked, listing, paged
from deals.log import actions, queries, rulings
from deals.log import serializers as shapes
from deals.log.models import ExclusionReason, Input, Ruling
from deals.log.serializers import InputSerializer, RulingSerializer
from deals.log.steps import moment_of

Inputs = listing(InputSerializer)


def _desk_user(request: Request) -> User:
    require_role(user := actor(request), *DESK)
    return user


def _seen(request: Request, key: int, revision: int | None = None) -> Input:
    row = queries.history(_desk_user(request), key)[-1]
    if revision not in (None, row.revision):
        raise Conflict("stale", f"The {row} is now at revision {row.revision}. Look at it again first.")
    return row


class Deals(APIView):
    @extend_schema(operation_id="deals_list", parameters=[shapes.LogQuerySerializer], responses=Inputs)
    def get(self, request: Request) -> Response:
        """The deal log: the latest revision of each input."""
        user, wanted = _desk_user(request), checked(shapes.LogQuerySerializer, request.query_params)
        rows = queries.deal_log(
            user, market=wanted["market"], day=wanted["date"], kind=wanted["kind"], words=wanted["q"]
        )
        return paged(request, rows, InputSerializer)

    @extend_schema(
        parameters=[OpenApiParameter("Idempotency-Key", location=OpenApiParameter.HEADER)],
        request=shapes.ReportedSerializer,
        responses={201: InputSerializer, 200: InputSerializer},
    )
    def post(self, request: Request) -> Response:
        """Log an input. One that was logged before, by its key or its reference, is answered with 200."""
        require_role(user := actor(request), *EDITORIAL)
        data = checked(shapes.ReportedSerializer, request.data)
        market = Market.objects.filter(code=data["market"]).first()
        if market is None:
            raise Invalid(market=f'There is no market "{data["market"]}".')
        require_assessor(user, market)
        reported = shapes.reported_from(data, Rulebook([market]).zone(market))
        logged = actions.log_input(reported, by=user, request=_idempotent(request, data))
        return Response(InputSerializer(logged.input).data, status=201 if logged.is_new else 200)


def _idempotent(request: Request, data: dict[str, Any]) -> actions.Request | None:
    key = request.headers.get("Idempotency-Key", "")
    if len(key) > 200 or not key.isprintable():
        raise Invalid(**{"Idempotency-Key": "A key has at most 200 printable characters."})
    return actions.Request(key, canonical.digest(data | {"flags": sorted(data.get("flags") or ())})) if key else None


class Deal(APIView):
    @extend_schema(responses=InputSerializer)
    def get(self, request: Request, key: int) -> Response:
        return Response(InputSerializer(_seen(request, key)).data)


class Revisions(APIView):
    @extend_schema(responses=Inputs)
    def get(self, request: Request, key: int) -> Response:
        return paged(request, queries.visible(actor(request)).revisions_of(_seen(request, key).key), InputSerializer)


class Amend(APIView):
    @extend_schema(request=shapes.AmendmentSerializer(partial=True), responses=InputSerializer)
    def post(self, request: Request, key: int) -> Response:
        data = checked(shapes.AmendmentSerializer, request.data, partial=True)
        row = _seen(request, key, data.get("revision"))
        reported = shapes.reported_from(data, queries.rules_of(row).tz, amending=row)
        amended = actions.amend(row, reported, reason=data.get("reason", ""), by=actor(request))
        return Response(InputSerializer(amended).data)


class Revise(APIView):
    """Confirm, void, hold or clear."""

    step = ""

    @extend_schema(request=shapes.RevisionSerializer, responses=InputSerializer)
    def post(self, request: Request, key: int) -> Response:
        data = checked(shapes.RevisionSerializer, request.data)
        row = _seen(request, key, data.get("revision"))
        revised = getattr(actions, self.step)(row, reason=data.get("reason", ""), by=actor(request))
        return Response(InputSerializer(revised).data)


class Withdraw(APIView):
    @extend_schema(request=shapes.WithdrawalSerializer, responses=InputSerializer)
    def post(self, request: Request, key: int) -> Response:
        data = checked(shapes.WithdrawalSerializer, request.data)
        row = _seen(request, key, data.get("revision"))
        until = moment_of(row, data.get("until") or "")
        withdrawn = actions.withdraw(row, until=until, reason=data.get("reason", ""), by=actor(request))
        return Response(InputSerializer(withdrawn).data)


class Exclude(APIView):
    @extend_schema(request=shapes.ExclusionSerializer, responses={201: RulingSerializer})
    def post(self, request: Request, key: int) -> Response:
        """Propose an exclusion by judgement."""
        row, data = _seen(request, key), checked(shapes.ExclusionSerializer, request.data)
        ruling = rulings.propose_exclusion(
            row, reason=ExclusionReason(data["reason"]), note=data["note"], by=actor(request)
        )
        return Response(RulingSerializer(ruling).data, status=201)


class Admit(APIView):
    @extend_schema(request=shapes.AdmissionSerializer, responses={201: RulingSerializer})
    def post(self, request: Request, key: int) -> Response:
        """Propose an admission."""
        row, data = _seen(request, key), checked(shapes.AdmissionSerializer, request.data)
        return Response(RulingSerializer(rulings.propose_admission(row, by=actor(request), **data)).data, status=201)


class Review(APIView):
    @extend_schema(request=shapes.ReviewSerializer, responses={201: RulingSerializer})
    def post(self, request: Request, key: int) -> Response:
        """As a supervisor, admit an input or leave it out."""
        row, data = _seen(request, key), checked(shapes.ReviewSerializer, request.data)
        return Response(RulingSerializer(rulings.review(row, by=actor(request), **data).ruling).data, status=201)


class LateInputs(APIView):
    @extend_schema(responses=Inputs)
    def get(self, request: Request) -> Response:
        """The review queue."""
        return paged(request, queries.late_queue(_desk_user(request)), InputSerializer)


class Rulings(APIView):
    @extend_schema(parameters=[OpenApiParameter("undecided", bool)], responses=listing(RulingSerializer))
    def get(self, request: Request) -> Response:
        """Exclusions and admissions by judgement."""
        find = queries.undecided if request.query_params.get("undecided") == "true" else queries.rulings
        return paged(request, find(_desk_user(request)), RulingSerializer)


class Decide(APIView):
    @extend_schema(request=shapes.DecidingSerializer, responses=RulingSerializer)
    def post(self, request: Request, pk: int) -> Response:
        ruling: Ruling = get_object_or_404(queries.rulings(_desk_user(request)), pk=pk)
        rulings.decide(ruling, by=actor(request), **checked(shapes.DecidingSerializer, request.data))
        return Response(RulingSerializer(ruling).data)
