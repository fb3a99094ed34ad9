from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import actor
from assessor.web.api import Pages, checked, listing
from deals.sources import queries as register
from publishing.assessments.source_records.records import records, span


class RecordSpanSerializer(serializers.Serializer[Any]):
    start = serializers.DateField(default=None, help_text="The first trade date; 90 days before the end unless given.")
    end = serializers.DateField(default=None)


class SourceRecordSerializer(serializers.Serializer[Any]):
    source = serializers.CharField()  # type: ignore[assignment]
    reported = serializers.IntegerField()
    deals = serializers.IntegerField()
    confirmed = serializers.IntegerField()
    excluded = serializers.IntegerField()
    excluded_by_rule = serializers.DictField(child=serializers.IntegerField())
    last_activity = serializers.DateTimeField(allow_null=True)


class Records(APIView):
    @extend_schema(parameters=[RecordSpanSerializer], responses=listing(SourceRecordSerializer))
    def get(self, request: Request) -> Response:
        user, pages = actor(request), Pages()
        sources = pages.paginate_queryset(register.sources(user).order_by("key"), request) or []
        found = records(user, sources, span(**checked(RecordSpanSerializer, request.query_params)))
        return pages.get_paginated_response(SourceRecordSerializer(found, many=True).data)


class OneRecord(APIView):
    @extend_schema(parameters=[RecordSpanSerializer], responses=SourceRecordSerializer)
    def get(self, request: Request, pk: int) -> Response:
        source = get_object_or_404(register.sources(user := actor(request)), pk=pk)
        days = span(**checked(RecordSpanSerializer, request.query_params))
        return Response(SourceRecordSerializer(records(user, [source], days)[0]).data)
