from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import actor
from assessor.web.api import FileView, checked, listing, paged
from publishing.compliance.search.finding import Search
from publishing.compliance.search.shelves import SHELVES


class RecordQuerySerializer(serializers.Serializer[Any]):
    q = serializers.CharField(required=False, max_length=200, source="words")
    market = serializers.CharField(required=False)
    person = serializers.CharField(required=False, help_text="A username.")
    kind = serializers.ChoiceField(list(SHELVES), required=False)
    to = serializers.DateField(required=False, source="last")

    def get_fields(self) -> dict[str, Any]:
        more = {
            "from": serializers.DateField(required=False, source="first"),
            "source": serializers.CharField(required=False),
        }
        return super().get_fields() | more


class HitSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField()
    at = serializers.DateTimeField()
    market = serializers.CharField()
    date = serializers.DateField(allow_null=True)
    person = serializers.CharField()
    source = serializers.CharField()  # type: ignore[assignment]
    text = serializers.CharField()
    url = serializers.CharField()


def _search(request: Request) -> Search:
    return Search(actor(request), **checked(RecordQuerySerializer, request.query_params))


class Records(APIView):
    @extend_schema(parameters=[RecordQuerySerializer], responses=listing(HitSerializer))
    def get(self, request: Request) -> Response:
        """Inputs, exclusions, rulings, adjustments, corrections, attachments, messages, notes and the trail."""
        found = _search(request)
        answer = paged(request, found, HitSerializer)
        found.witness()
        return answer


class RecordsExport(FileView):
    @extend_schema(parameters=[RecordQuerySerializer], responses={(200, "text/csv"): OpenApiTypes.STR})
    def get(self, request: Request) -> HttpResponseBase:
        return _search(request).download()
