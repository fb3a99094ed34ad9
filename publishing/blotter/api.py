from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay
from assessor.people.access import DESK, EDITORIAL, actor, require_role
from assessor.refusals import Invalid
from assessor.web.api import checked, listing, paged
from publishing.assessments import queries, signoff
from publishing.assessments.api import named
from publishing.assessments.models import AdjustmentReason, Assessment
from publishing.assessments.serializers import SummarySerializer
from publishing.blotter import edits, own_markets
from publishing.blotter import serializers as shapes
from publishing.blotter.edits import Edit
from publishing.blotter.forms import ScopeForm
from publishing.blotter.scope import Scope
from publishing.blotter.table import Table


def _listed(request: Request, assessments: list[Assessment]) -> Response:
    found = queries.assessments(actor(request)).filter(pk__in=[each.pk for each in assessments])
    return paged(request, found.order_by("pk"), SummarySerializer)


class Blotter(APIView):
    @extend_schema(parameters=[shapes.BlotterQuerySerializer], responses=listing(shapes.BlotterRowSerializer))
    def get(self, request: Request) -> Response:
        """A report's day or a span of days, row by row. With neither a report nor a market, what waits to be signed."""
        require_role(user := actor(request), *DESK)
        scope: Scope | None = Scope(user=user)
        if request.query_params.get("report") or request.query_params.get("market"):
            if not (form := ScopeForm(request.query_params, user)).is_valid():
                raise Invalid(**{name: " ".join(map(str, errors)) for name, errors in form.errors.items()})
            scope = form.scope()
        return paged(request, Table(scope).rows if scope else [], shapes.BlotterRowSerializer)


class Adjustments(APIView):
    @extend_schema(request=shapes.EditsSerializer, responses=listing(SummarySerializer))
    def post(self, request: Request) -> Response:
        """Move or set periods of many markets, with one reason: all of them, or none."""
        require_role(user := actor(request), *EDITORIAL)
        data = checked(shapes.EditsSerializer, request.data)
        codes = {each["market"] for each in data["edits"]}
        markets = Market.objects.select_related("report").in_bulk(codes, field_name="code")
        if unknown := codes - markets.keys():
            raise Invalid(edits=f'There is no market "{min(unknown)}".')

        def edit(market: str, date: Any, edition: str, digest: str | None, **wanted: Any) -> Edit:
            return Edit(day=MarketDay(markets[market], date, edition), seen=digest, **wanted)

        reason = AdjustmentReason(data["reason"]) if data["reason"] else None
        wanted = [edit(**each) for each in data["edits"]]
        return _listed(request, edits.apply(wanted, reason=reason, note=data["note"], by=user))


class Returns(APIView):
    @extend_schema(request=shapes.ReturnsSerializer, responses=listing(SummarySerializer))
    def post(self, request: Request) -> Response:
        """Return many assessments to their editors: all of them, or none."""
        data = checked(shapes.ReturnsSerializer, request.data)
        days = [each.day for each in named(request, data["assessments"]).values()]
        return _listed(request, signoff.send_back(days, reason=data["reason"], by=actor(request)))


class OwnMarkets(APIView):
    @extend_schema(responses=listing(shapes.OwnMarketSerializer))
    def get(self, request: Request) -> Response:
        """The markets that you have marked as yours."""
        require_role(actor(request), *EDITORIAL)
        return paged(
            request, [{"code": code} for code in own_markets.codes_of(actor(request))], shapes.OwnMarketSerializer
        )


class OwnMarket(APIView):
    @extend_schema(request=None, responses={204: None})
    def put(self, request: Request, code: str) -> Response:
        return self._mark(request, code, is_own=True)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, code: str) -> Response:
        return self._mark(request, code, is_own=False)

    def _mark(self, request: Request, code: str, *, is_own: bool) -> Response:
        require_role(actor(request), *EDITORIAL)
        own_markets.mark([code], is_own=is_own, by=actor(request))
        return Response(status=204)
