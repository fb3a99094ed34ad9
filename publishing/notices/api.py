from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.markets.access import Right, reports_for
from assessor.people.access import EDITORIAL, actor, require_role
from assessor.refusals import Invalid
from assessor.web.api import Strict, Verdict, checked, listing, paged
from publishing.notices import actions, queries
from publishing.notices.models import NoticeKind


class NoticeSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    kind = serializers.ChoiceField(NoticeKind.values)
    title = serializers.CharField()
    body = serializers.CharField()
    state = serializers.CharField()
    decided_at = serializers.DateTimeField(source="decision.at", allow_null=True)


class NewNoticeSerializer(Strict):
    kind = serializers.ChoiceField(NoticeKind.values)
    title = serializers.CharField(max_length=200)
    body = serializers.CharField(max_length=4000)
    reports = serializers.ListField(child=serializers.CharField(), default=list, help_text="Codes. None: everybody.")


class Notices(APIView):
    @extend_schema(responses=listing(NoticeSerializer))
    def get(self, request: Request) -> Response:
        """Newest first."""
        return paged(request, queries.visible(actor(request)), NoticeSerializer)

    @extend_schema(request=NewNoticeSerializer, responses={201: NoticeSerializer})
    def post(self, request: Request) -> Response:
        """Propose a notice."""
        require_role(actor(request), *EDITORIAL)
        data = checked(NewNoticeSerializer, request.data)
        reports = reports_for(actor(request), Right.ASSESS).in_bulk(data["reports"], field_name="code")
        if unknown := set(data["reports"]) - set(reports):
            raise Invalid(reports=f"You assess no report {', '.join(sorted(unknown))}.")
        notice = actions.propose(data["kind"], data["title"], data["body"], reports=reports.values(), by=actor(request))
        return Response(NoticeSerializer(notice).data, status=201)


class Decide(APIView):
    @extend_schema(request=Verdict, responses=NoticeSerializer)
    def post(self, request: Request, pk: int) -> Response:
        visible = queries.visible(actor(request))
        notice = get_object_or_404(visible, pk=pk)
        actions.decide(notice, **checked(Verdict, request.data), by=actor(request))
        return Response(NoticeSerializer(visible.get(pk=pk)).data)
