from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import DESK, actor, require_role
from assessor.web.api import Pages, checked, listing, paged
from deals.references import actions, arrivals, product_codes, queries, substitutes
from deals.references import serializers as shapes
from deals.references.models import ExchangeProduct
from deals.references.rates import rates_from
from deals.references.serializers import (
    RateSerializer,
    ReferencePriceSerializer,
    SeriesSerializer,
    SubstituteSerializer,
)
from deals.references.series import known_series, series_named
from deals.sheets.models import Purpose
from deals.sheets.queries import upload_for


class DeskView(APIView):
    """Settlements are licensed from exchanges, and are not for subscribers."""

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        require_role(actor(request), *DESK)


def _listed(request: Request, rows: Any, shape: Any) -> Response:
    pages = Pages()
    return pages.get_paginated_response(shape(pages.paginate_queryset(rows, request), many=True).data)


class References(DeskView):
    @extend_schema(parameters=[shapes.ReferenceQuerySerializer], responses=listing(ReferencePriceSerializer))
    def get(self, request: Request) -> Response:
        """Reference prices in force, newest date first."""
        wanted = checked(shapes.ReferenceQuerySerializer, request.query_params)
        symbol = wanted["symbol"] and series_named(wanted["symbol"]).symbol
        tests = {
            "series__symbol": symbol,
            "date": wanted["date"],
            "date__gte": wanted["from"],
            "date__lte": wanted["to"],
        }
        prices = queries.history().filter(**{test: value for test, value in tests.items() if value})
        if not wanted["revisions"]:
            prices = prices.filter(superseded=False, low__isnull=False)  # type: ignore[misc]
        return paged(request, prices, ReferencePriceSerializer)

    @extend_schema(request=shapes.ReferenceEntrySerializer, responses={201: ReferencePriceSerializer})
    def post(self, request: Request) -> Response:
        """Key in a value. The same value again adds nothing."""
        sent = checked(shapes.ReferenceEntrySerializer, request.data)
        price = actions.key_in(day=sent.pop("date"), **sent, by=actor(request))
        return Response(ReferencePriceSerializer(price).data, status=201)


class TakeBack(DeskView):
    @extend_schema(request=shapes.TakeBackSerializer, responses=ReferencePriceSerializer)
    def post(self, request: Request) -> Response:
        sent = checked(shapes.TakeBackSerializer, request.data)
        price = actions.take_back(day=sent.pop("date"), **sent, by=actor(request))
        return Response(ReferencePriceSerializer(price).data)


class AllSeries(DeskView):
    @extend_schema(responses=listing(SeriesSerializer))
    def get(self, request: Request) -> Response:
        return _listed(request, list(known_series().values()), SeriesSerializer)

    @extend_schema(request=SeriesSerializer, responses={201: SeriesSerializer})
    def post(self, request: Request) -> Response:
        series = actions.add_series(**checked(SeriesSerializer, request.data), by=actor(request))
        return Response(SeriesSerializer(series).data, status=201)


class SeriesRange(DeskView):
    @extend_schema(request=shapes.SeriesRangeSerializer, responses=SeriesSerializer)
    def put(self, request: Request, symbol: str) -> Response:
        """Set the plausible range. An end that is null or left out is open."""
        series = actions.set_range(symbol, **checked(shapes.SeriesRangeSerializer, request.data), by=actor(request))
        return Response(SeriesSerializer(series).data)


class Products(DeskView):
    @extend_schema(responses=listing(shapes.ExchangeProductSerializer))
    def get(self, request: Request) -> Response:
        """The product codes that are read from the exchanges' files."""
        rows = [{"id": pk, **product.model_dump()} for product, pk in product_codes.in_force().items()]
        return _listed(request, rows, shapes.ExchangeProductSerializer)

    @extend_schema(request=shapes.ExchangeProductSerializer, responses={201: shapes.ExchangeProductSerializer})
    def post(self, request: Request) -> Response:
        row = product_codes.add_product(**checked(shapes.ExchangeProductSerializer, request.data), by=actor(request))
        return Response(shapes.ExchangeProductSerializer(row).data, status=201)


class OneProduct(DeskView):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        product_codes.remove_product(get_object_or_404(ExchangeProduct, pk=pk), by=actor(request))
        return Response(status=204)


class UploadReaders(DeskView):
    @extend_schema(responses=shapes.ReferenceReadersSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The markets that need what a committed file brought, by whether they now have all their reference prices."""
        upload = upload_for(user := actor(request), pk, purpose=Purpose.REFERENCES)
        return Response(shapes.ReferenceReadersSerializer(arrivals.readers_of(upload, user)).data)


class Rates(DeskView):
    @extend_schema(parameters=[shapes.RateQuerySerializer], responses=listing(RateSerializer))
    def get(self, request: Request) -> Response:
        """Exchange rates as an assessment finds them: direct, inverted, or crossed through the euro."""
        wanted = checked(shapes.RateQuerySerializer, request.query_params)
        rates = [rate for rate in rates_from(wanted["base"], wanted["date"]) if wanted["quote"] in ("", rate.quote)]
        return _listed(request, rates, RateSerializer)


class Substitutes(DeskView):
    @extend_schema(parameters=[shapes.SubstituteQuerySerializer], responses=listing(SubstituteSerializer))
    def get(self, request: Request) -> Response:
        waiting = checked(shapes.SubstituteQuerySerializer, request.query_params)["waiting"]
        found = queries.substitutes_waiting(actor(request)) if waiting else queries.substitutes()
        return paged(request, found, SubstituteSerializer)

    @extend_schema(request=shapes.ReferenceEntrySerializer, responses={201: SubstituteSerializer})
    def post(self, request: Request) -> Response:
        """Propose a value for a day on which the exchange did not settle."""
        sent = checked(shapes.ReferenceEntrySerializer, request.data)
        substitute = substitutes.propose(day=sent.pop("date"), **sent, by=actor(request))
        return Response(SubstituteSerializer(substitute).data, status=201)


class DecideSubstitute(DeskView):
    @extend_schema(request=shapes.SubstituteAnswerSerializer, responses=SubstituteSerializer)
    def post(self, request: Request, pk: int) -> Response:
        substitute = get_object_or_404(queries.substitutes(), pk=pk)
        substitutes.decide(substitute, **checked(shapes.SubstituteAnswerSerializer, request.data), by=actor(request))
        return Response(SubstituteSerializer(substitute).data)
