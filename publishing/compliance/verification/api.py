from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import OVERSIGHT, actor, auditors_may_post, require_role
from assessor.web.api import listing, paged
from publishing.compliance.models import Verification
from publishing.compliance.verification import nightly


class VerificationSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    state = serializers.ChoiceField(["waiting", "passed", "failed"])
    at = serializers.DateTimeField()
    finished_at = serializers.DateTimeField(allow_null=True)
    summary = serializers.CharField()
    fault_count = serializers.IntegerField()
    faults = serializers.ListField(child=serializers.CharField())


@auditors_may_post
class Verifications(APIView):
    @extend_schema(responses=listing(VerificationSerializer))
    def get(self, request: Request) -> Response:
        """Newest first."""
        require_role(actor(request), *OVERSIGHT)
        return paged(request, Verification.objects.order_by("-pk"), VerificationSerializer)

    @extend_schema(request=None, responses={202: VerificationSerializer})
    def post(self, request: Request) -> Response:
        """Have the worker verify the desk now."""
        return Response(VerificationSerializer(nightly.ask(by=actor(request))).data, status=202)
