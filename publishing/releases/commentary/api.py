from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.markets.access import Right, reports_for
from assessor.people.access import DESK, EDITORIAL, actor, require_role
from assessor.web.api import Strict, Verdict, checked, listing, paged
from publishing.releases.commentary import actions, queries
from publishing.releases.commentary.models import LONGEST


class CommentarySerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    report = serializers.CharField(source="report.code")
    date = serializers.DateField()
    text = serializers.CharField()
    state = serializers.CharField()
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()


class NewCommentarySerializer(Strict):
    report = serializers.CharField()
    date = serializers.DateField()
    text = serializers.CharField(max_length=LONGEST)


class Commentaries(APIView):
    @extend_schema(responses=listing(CommentarySerializer))
    def get(self, request: Request) -> Response:
        """Newest first."""
        require_role(actor(request), *DESK)
        return paged(request, queries.visible(actor(request)), CommentarySerializer)

    @extend_schema(request=NewCommentarySerializer, responses={201: CommentarySerializer})
    def post(self, request: Request) -> Response:
        require_role(user := actor(request), *EDITORIAL)
        data = checked(NewCommentarySerializer, request.data)
        report = get_object_or_404(reports_for(user, Right.DESK), code=data["report"])
        written = actions.write(report, data["date"], data["text"], by=user)
        return Response(CommentarySerializer(written).data, status=201)


class Decide(APIView):
    @extend_schema(request=Verdict, responses=CommentarySerializer)
    def post(self, request: Request, pk: int) -> Response:
        visible = queries.visible(actor(request))
        actions.decide(get_object_or_404(visible, pk=pk), **checked(Verdict, request.data), by=actor(request))
        return Response(CommentarySerializer(visible.get(pk=pk)).data)
