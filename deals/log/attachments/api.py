from typing import Any

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import actor
from assessor.web.api import Strict, checked, listing, paged
from deals.log.attachments import actions, queries
from deals.log.attachments.extracts import LONGEST
from deals.log.attachments.views import download
from deals.log.queries import history


class NewAttachmentSerializer(Strict):
    file = serializers.FileField(required=False)
    text = serializers.CharField(required=False, max_length=LONGEST)


class AttachmentSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    name = serializers.CharField(source="file.name")
    size = serializers.IntegerField(source="file.size")
    sha256 = serializers.CharField(source="file.sha256")
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()


Listed = listing(AttachmentSerializer)


class Attachments(APIView):
    @extend_schema(responses=Listed)
    def get(self, request: Request, key: int) -> Response:
        row = history(actor(request), key)[0]
        return paged(request, queries.visible(actor(request)).filter(input=row), AttachmentSerializer)

    @extend_schema(request=NewAttachmentSerializer, responses={201: Listed})
    def post(self, request: Request, key: int) -> Response:
        """Attach a file, or text. Answers with all the input's attachments."""
        row = history(actor(request), key)[-1]
        actions.attach(row, **checked(NewAttachmentSerializer, request.data), by=actor(request))
        return Response(self.get(request, key).data, status=201)


class Content(APIView):
    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> FileResponse:
        return download(actor(request), pk)
