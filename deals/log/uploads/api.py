from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import actor
from assessor.refusals import Conflict
from assessor.web.api import Strict, checked, listing, paged
from deals.log.rulings import decide_backfill
from deals.log.uploads import queries
from deals.log.uploads.reconciliation import MOST_ROWS, STATES
from deals.sheets import background
from deals.sheets.api import under_way, upload_in
from deals.sheets.serializers import ProgressSerializer, UploadSerializer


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


class MatchSerializer(serializers.Serializer[Any]):
    state = serializers.ChoiceField(STATES)
    row = serializers.IntegerField(source="sheet.row", allow_null=True, help_text="Of the sheet.")
    input = serializers.IntegerField(source="logged.key", allow_null=True, help_text="Of the log.")
    differences = serializers.ListField(child=serializers.CharField())


class Reconciled(APIView):
    @extend_schema(responses={200: listing(MatchSerializer), 202: ProgressSerializer})
    def get(self, request: Request, pk: int) -> Response:
        """A back office's sheet against the log: agreed, new, differing, and missing from the sheet."""
        upload = upload_in(request, pk)
        found = queries.reconciled(upload.intake) if upload.is_committed else None
        if upload.is_open:
            if (preview := background.preview_of(upload)) is None:
                return under_way(upload)
            found = getattr(preview.sifting, "reconciliation", None)
        if found is None:
            raise Conflict("not_reconciled", f"Only a back office's sheet of up to {MOST_ROWS:,} deals is reconciled.")
        return paged(request, found.matches, MatchSerializer)
