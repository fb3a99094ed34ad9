from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import actor
from assessor.web.api import Verdict, checked
from deals.sheets.api import under_way, upload_in
from deals.sheets.serializers import ProgressSerializer
from publishing.releases.opening import actions
from publishing.releases.opening.models import Batch


class HistoryBatchSerializer(serializers.Serializer[Any]):
    origin = serializers.CharField()
    symbols = serializers.ListField(child=serializers.DictField())
    approved = serializers.BooleanField(source="decision.approved", allow_null=True)


class History(APIView):
    @extend_schema(responses=HistoryBatchSerializer)
    def get(self, request: Request, pk: int) -> Response:
        return Response(HistoryBatchSerializer(get_object_or_404(Batch, intake__upload=upload_in(request, pk))).data)

    @extend_schema(request=Verdict, responses={200: HistoryBatchSerializer, 202: ProgressSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Approve and release a committed file of opening history, or refuse it."""
        batch = get_object_or_404(Batch, intake__upload=upload_in(request, pk))
        actions.decide(batch, **checked(Verdict, request.data), by=actor(request))
        return under_way(batch.intake.upload) if batch.intake.upload.task else self.get(request, pk)
