from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor import clock
from assessor.markets.access import Right, reports_for
from assessor.people.access import DESK, EDITORIAL, actor, require_role
from assessor.refusals import Invalid
from assessor.web.api import Strict, checked
from deals.log.contacts.actions import log_contact
from deals.log.contacts.canvass import canvass
from deals.sources.models import Outcome, Source
from deals.sources.register import Names


class ContactSerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    outcome = serializers.ChoiceField(Outcome.choices)
    note = serializers.CharField()
    by = serializers.CharField()
    at = serializers.DateTimeField()


class CanvassLineSerializer(serializers.Serializer[Any]):
    source = serializers.CharField()  # type: ignore[assignment]
    is_regular = serializers.BooleanField()
    is_heard = serializers.BooleanField()
    inputs = serializers.IntegerField()
    contacts = ContactSerializer(many=True)


class CanvassQuerySerializer(serializers.Serializer[Any]):
    report = serializers.CharField()
    date = serializers.DateField(default=None)


class NewContactSerializer(Strict):
    report = serializers.CharField()
    source = serializers.CharField(max_length=200)  # type: ignore[assignment]
    outcome = serializers.ChoiceField(Outcome.choices)
    note = serializers.CharField(max_length=500, default="", allow_blank=True)


class Canvass(APIView):
    @extend_schema(
        parameters=[CanvassQuerySerializer],
        responses=inline_serializer("Canvass", {"results": CanvassLineSerializer(many=True)}),
    )
    def get(self, request: Request) -> Response:
        """Who has been heard from for a report, today unless a date is given."""
        require_role(user := actor(request), *DESK)
        wanted = checked(CanvassQuerySerializer, request.query_params)
        report = get_object_or_404(reports_for(user, Right.DESK), code=wanted["report"])
        lines = canvass(report, wanted["date"] or clock.today(report.tz))
        return Response({"results": CanvassLineSerializer(lines, many=True).data})

    @extend_schema(request=NewContactSerializer, responses={201: ContactSerializer})
    def post(self, request: Request) -> Response:
        """Log a contact made just now."""
        require_role(user := actor(request), *EDITORIAL)
        data = checked(NewContactSerializer, request.data)
        report = get_object_or_404(reports_for(user, Right.DESK), code=data["report"])
        names = Names(Source, [data["source"]])
        if (source := names.get(data["source"])) is None:
            raise Invalid(source=names.problem(data["source"]))
        contact = log_contact(source, report, Outcome(data["outcome"]), note=data["note"], by=user)
        return Response(ContactSerializer(contact).data, status=201)
