from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import EDITORIAL, actor, require_role
from assessor.web.api import Strict, checked
from deals.log.line.reading import LONGEST_LINE, read_line
from deals.log.line.vocabulary import vocabulary_of


class TypedLineSerializer(Strict):
    line = serializers.CharField(max_length=LONGEST_LINE)
    market = serializers.CharField(default="", allow_blank=True, help_text="Meant unless the line names another.")


class ReadLineSerializer(serializers.Serializer[Any]):
    market = serializers.CharField(allow_blank=True)
    understood = serializers.DictField(source="fields", help_text="Fields of an input, as they were typed.")
    unknown = serializers.ListField(child=serializers.CharField())


class Lines(APIView):
    @extend_schema(request=TypedLineSerializer, responses=ReadLineSerializer)
    def post(self, request: Request) -> Response:
        """Read a typed line. Nothing is logged."""
        require_role(actor(request), *EDITORIAL)
        data = checked(TypedLineSerializer, request.data)
        return Response(
            ReadLineSerializer(read_line(data["line"], vocabulary_of(actor(request)), market=data["market"])).data
        )
