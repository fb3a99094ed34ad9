from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor import clock
from assessor.markets.access import Right, markets_for, reports_for
from assessor.markets.api.markets import version_in
from assessor.markets.models import Market
from assessor.people.access import DESK, EDITORIAL, actor, require_role
from assessor.people.models import Role
from assessor.refusals import Invalid
from assessor.web.api import checked, listing, paged
from publishing.reviews import backtests, cessation, consultations, periodic, queries
from publishing.reviews import serializers as shapes
from publishing.reviews.models import Consultation


def _market(request: Request, code: str) -> Market:
    return get_object_or_404(markets_for(actor(request), Right.DESK), code=code)


def _consultation(request: Request, pk: int) -> Consultation:
    return get_object_or_404(queries.consultations(actor(request)), pk=pk)


def _afresh(request: Request, pk: int, status: int = 200) -> Response:
    return Response(shapes.ConsultationSerializer(_consultation(request, pk)).data, status=status)


class BackTests(APIView):
    @extend_schema(responses=listing(shapes.BackTestSerializer))
    def get(self, request: Request, pk: int) -> Response:
        require_role(actor(request), *DESK)
        found = queries.backtests(actor(request)).filter(version=version_in(request, pk)).order_by("pk")
        return paged(request, found, shapes.BackTestSerializer)

    @extend_schema(request=shapes.BackTestSerializer, responses={201: shapes.BackTestSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Run the version over stored days."""
        version, sent = version_in(request, pk), checked(shapes.BackTestSerializer, request.data)
        test = backtests.run(version, sent["first_day"], sent["last_day"], by=actor(request))
        return Response(shapes.BackTestSerializer(test).data, status=201)


class Dependents(APIView):
    @extend_schema(responses=shapes.RelianceSerializer)
    def get(self, request: Request, code: str) -> Response:
        """The prices and contracts that rest on a market."""
        market = _market(request, code)
        return Response(shapes.RelianceSerializer(cessation.reliance(market, clock.today(market.report.tz))).data)


class Contracts(APIView):
    @extend_schema(request=shapes.ContractSerializer, responses={201: shapes.ContractSerializer})
    def post(self, request: Request) -> Response:
        """Record that a contract settles on a market."""
        require_role(actor(request), *EDITORIAL, Role.COMPLIANCE)
        sent = checked(shapes.ContractSerializer, request.data)
        contract = cessation.record_contract(_market(request, sent.pop("market")), **sent, by=actor(request))
        return Response(shapes.ContractSerializer(contract).data, status=201)


class EndContract(APIView):
    @extend_schema(request=shapes.ContractEndSerializer, responses=shapes.ContractSerializer)
    def post(self, request: Request, pk: int) -> Response:
        contract = get_object_or_404(queries.contracts(actor(request)), pk=pk)
        cessation.end_contract(contract, **checked(shapes.ContractEndSerializer, request.data), by=actor(request))
        return Response(shapes.ContractSerializer(contract).data)


class Cessations(APIView):
    @extend_schema(responses=listing(shapes.CessationSerializer))
    def get(self, request: Request) -> Response:
        require_role(actor(request), *DESK)
        return paged(request, queries.cessations(actor(request)), shapes.CessationSerializer)

    @extend_schema(request=shapes.CessationSerializer, responses={201: shapes.CessationSerializer})
    def post(self, request: Request) -> Response:
        """Propose to cease a market."""
        require_role(actor(request), *EDITORIAL)
        sent = checked(shapes.CessationSerializer, request.data)
        proposal = cessation.propose(_market(request, sent.pop("market")), **sent, by=actor(request))
        return Response(shapes.CessationSerializer(proposal).data, status=201)


class Consultations(APIView):
    @extend_schema(responses=listing(shapes.ConsultationSerializer))
    def get(self, request: Request) -> Response:
        require_role(actor(request), *DESK)
        return paged(request, queries.consultations(actor(request)), shapes.ConsultationSerializer)

    @extend_schema(request=shapes.OpeningSerializer, responses={201: shapes.ConsultationSerializer})
    def post(self, request: Request) -> Response:
        """Open a consultation, and tell subscribers."""
        require_role(user := actor(request), Role.SUPERVISOR)
        sent = checked(shapes.OpeningSerializer, request.data)
        version, ceasing = sent.pop("version"), sent.pop("cessation")
        if bool(version) == bool(ceasing):
            raise Invalid(version="Name either a version or a cessation.")
        proposal = version_in(request, version) if version else get_object_or_404(queries.cessations(user), pk=ceasing)
        return _afresh(request, consultations.begin(proposal, **sent, by=user).pk, 201)


class Comments(APIView):
    @extend_schema(request=shapes.CommentSerializer, responses={201: shapes.ConsultationSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Take down a comment that came by another way than the public form."""
        found = _consultation(request, pk)
        consultations.comment(found, **checked(shapes.CommentSerializer, request.data), by=actor(request))
        return _afresh(request, pk, 201)


class Answer(APIView):
    @extend_schema(request=shapes.ReplySerializer, responses=shapes.ConsultationSerializer)
    def post(self, request: Request, pk: int) -> Response:
        said = get_object_or_404(queries.comments(actor(request)), pk=pk)
        consultations.reply(said, **checked(shapes.ReplySerializer, request.data), by=actor(request))
        return _afresh(request, said.consultation_id)


class Consent(APIView):
    @extend_schema(request=shapes.ConsentSerializer, responses=shapes.ConsultationSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Compliance agrees to a cessation."""
        found = _consultation(request, pk)
        consultations.consent(found, **checked(shapes.ConsentSerializer, request.data), by=actor(request))
        return _afresh(request, pk)


class Decide(APIView):
    @extend_schema(request=shapes.OutcomeSerializer, responses=shapes.ConsultationSerializer)
    def post(self, request: Request, pk: int) -> Response:
        found = _consultation(request, pk)
        consultations.decide(found, **checked(shapes.OutcomeSerializer, request.data), by=actor(request))
        return _afresh(request, pk)


class Reviews(APIView):
    @extend_schema(responses=listing(shapes.ReviewDueSerializer))
    def get(self, request: Request) -> Response:
        """When each report's quarterly and annual reviews fall due."""
        require_role(actor(request), *DESK)
        return paged(request, periodic.schedule(actor(request)), shapes.ReviewDueSerializer)

    @extend_schema(request=shapes.PeriodicReviewSerializer, responses={201: shapes.PeriodicReviewSerializer})
    def post(self, request: Request) -> Response:
        require_role(user := actor(request), Role.SUPERVISOR)
        sent = checked(shapes.PeriodicReviewSerializer, request.data)
        report = get_object_or_404(reports_for(user, Right.DESK), code=sent["report"])
        periodic.record(report, cadence=sent["cadence"], findings=sent["findings"], by=user)
        return Response(sent, status=201)
