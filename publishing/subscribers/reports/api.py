from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.engine.facts import CLOSE
from assessor.markets.access import Right, reports_for
from assessor.people.access import actor, require_role
from assessor.people.models import Role
from assessor.web.api import FileView, Pages, Strict, checked, listing
from publishing.subscribers.reports import queries
from publishing.subscribers.reports.copies import files_for
from publishing.subscribers.reports.issuing import issue_now

_COPIED_AT_ONCE = 3


class IssuedFileSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    sha256 = serializers.CharField()
    size = serializers.IntegerField()


class IssueSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    report = serializers.CharField(source="report.code")
    date = serializers.DateField()
    edition = serializers.CharField()
    number = serializers.IntegerField()
    at = serializers.DateTimeField()
    files = serializers.DictField(
        child=IssuedFileSerializer(),
        help_text="Empty until your own copy of an old issue is downloaded.",
    )


class IssueQuerySerializer(serializers.Serializer[Any]):
    report = serializers.CharField(required=False, source="report__code")
    date = serializers.DateField(required=False)


class IssuingSerializer(Strict):
    report = serializers.CharField()
    date = serializers.DateField()
    edition = serializers.CharField(default=CLOSE)


class Issues(APIView):
    @extend_schema(operation_id="issues_list", parameters=[IssueQuerySerializer], responses=listing(IssueSerializer))
    def get(self, request: Request) -> Response:
        """Every issue of the daily reports, newest first."""
        wanted = checked(IssueQuerySerializer, request.query_params)
        pages, user = Pages(), actor(request)
        issues = pages.paginate_queryset(queries.issues(user).filter(**wanted), request) or []
        listed = [
            {**vars(issue), "report": issue.report, "files": files_for(user, issue, make=place < _COPIED_AT_ONCE)}
            for place, issue in enumerate(issues)
        ]
        return pages.get_paginated_response(IssueSerializer(listed, many=True).data)

    @extend_schema(request=IssuingSerializer, responses={201: IssueSerializer})
    def post(self, request: Request) -> Response:
        """Issue a report now, with whatever is released."""
        require_role(user := actor(request), Role.SUPERVISOR)
        data = checked(IssuingSerializer, request.data)
        report = get_object_or_404(reports_for(user, Right.PRICES), code=data["report"])
        return Response(IssueSerializer(issue_now(report, data["date"], data["edition"], by=user)).data, status=201)


class IssuedFile(FileView):
    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int, kind: str) -> HttpResponse:
        """`kind` is pdf, xlsx or csv."""
        return queries.download(actor(request), pk, kind)
