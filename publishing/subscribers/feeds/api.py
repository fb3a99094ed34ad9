"""The routes that a feed key opens, given as `?key=`, for programs that can send no header."""

from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from assessor.people.access import actor
from assessor.web.api import FileView, checked
from publishing.releases.api import PriceQuerySerializer, prices_wanted, unless_unchanged
from publishing.subscribers.feeds import atom, export


class KeySerializer(serializers.Serializer[Any]):
    key = serializers.CharField(required=False, help_text="A feed key, in place of the Authorization header.")


class ExportQuerySerializer(KeySerializer, PriceQuerySerializer):
    statements = serializers.BooleanField(default=False, help_text="Add each price's statement as a last column.")


class PricesCsv(FileView):
    is_feed = True

    @extend_schema(parameters=[ExportQuerySerializer], responses={(200, "text/csv"): OpenApiTypes.STR, 304: None})
    @unless_unchanged
    def get(self, request: Request) -> HttpResponseBase:
        """All the prices that `prices/` would page through, as one stream."""
        statements = checked(ExportQuerySerializer, request.query_params)["statements"]
        return export.download(prices_wanted(actor(request), request.query_params), statements=statements)


class NoticesAtom(FileView):
    is_feed = True

    @extend_schema(parameters=[KeySerializer], responses={(200, "application/atom+xml"): OpenApiTypes.STR})
    def get(self, request: Request) -> HttpResponseBase:
        return atom.notices(request._request, actor(request))
