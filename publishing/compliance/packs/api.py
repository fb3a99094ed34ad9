from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import OVERSIGHT, actor, auditors_may_post, require_role
from assessor.web.api import FileView, Strict, checked, listing, paged
from publishing.compliance.packs import actions


class NewPackSerializer(Strict):
    to = serializers.DateField(source="last")
    symbols = serializers.ListField(
        child=serializers.CharField(), default=list, max_length=200, help_text="Or markets."
    )
    report = serializers.CharField(default="", allow_blank=True)
    sample = serializers.IntegerField(default=None, allow_null=True, min_value=1, max_value=actions.MOST_PRICES)
    seed = serializers.CharField(default="", allow_blank=True, max_length=100)
    whole = serializers.BooleanField(default=False, help_text="Sample assessments, each with all its prices.")
    masked = serializers.BooleanField(default=False)

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {"from": serializers.DateField(source="first")}


class PackSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    state = serializers.ChoiceField(["waiting", "ready", "failed"])
    described = serializers.CharField()
    prices = serializers.ListField(child=serializers.IntegerField())
    masked = serializers.BooleanField()
    problem = serializers.CharField()
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()


@auditors_may_post
class Packs(APIView):
    @extend_schema(responses=listing(PackSerializer))
    def get(self, request: Request) -> Response:
        """Newest first."""
        return paged(request, actions.packs(actor(request)), PackSerializer)

    @extend_schema(request=NewPackSerializer, responses={202: PackSerializer})
    def post(self, request: Request) -> Response:
        """The worker makes it. Until then its file answers 409."""
        require_role(actor(request), *OVERSIGHT)
        pack = actions.ask(**checked(NewPackSerializer, request.data), by=actor(request))
        return Response(PackSerializer(pack).data, status=202)


class PackFile(FileView):
    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> HttpResponse:
        return actions.download(get_object_or_404(actions.packs(actor(request)), pk=pk), by=actor(request))
