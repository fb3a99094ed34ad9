from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import actor
from assessor.refusals import Conflict
from assessor.web.api import Strict, checked
from deals.log.rulings import decide_backfill
from deals.sheets.api import upload_in
from deals.sheets.serializers import UploadSerializer


class BackfillAnswerSerializer(Strict):
    admitted = serializers.BooleanField()
    note = serializers.CharField(max_length=4000)


class Backfill(APIView):
    @extend_schema(request=BackfillAnswerSerializer, responses=UploadSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Admit or refuse all of a deal sheet's rows of past days."""
        upload = upload_in(request, pk)
        if not upload.is_committed:
            raise Conflict("no_backfill", f"{upload} has not been committed.")
        decide_backfill(upload.intake, **checked(BackfillAnswerSerializer, request.data), by=actor(request))
        return Response(UploadSerializer(upload_in(request, pk)).data)
