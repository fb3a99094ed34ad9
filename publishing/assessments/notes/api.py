from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.markets.access import Right, markets_for
from assessor.people.access import DESK, actor, require_role
from assessor.web.api import checked, listing, paged
from publishing.assessments.api import day_in
from publishing.assessments.notes.actions import add_note
from publishing.assessments.notes.models import DayNote
from publishing.assessments.serializers import DaySerializer


class NewDayNoteSerializer(DaySerializer):
    text = serializers.CharField(max_length=4000)


class DayNoteQuerySerializer(serializers.Serializer[Any]):
    market = serializers.CharField()
    date = serializers.DateField()


class DayNoteSerializer(DayNoteQuerySerializer):
    text = serializers.CharField()
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()


class Notes(APIView):
    @extend_schema(parameters=[DayNoteQuerySerializer], responses=listing(DayNoteSerializer))
    def get(self, request: Request) -> Response:
        require_role(actor(request), *DESK)
        wanted = checked(DayNoteQuerySerializer, request.query_params)
        markets = markets_for(actor(request), Right.DESK).filter(code=wanted["market"])
        notes = DayNote.objects.filter(market__in=markets, date=wanted["date"]).select_related("market", "by")
        return paged(request, notes.order_by("pk"), DayNoteSerializer)

    @extend_schema(request=NewDayNoteSerializer, responses={201: DayNoteSerializer})
    def post(self, request: Request) -> Response:
        day, data = day_in(request, NewDayNoteSerializer)
        return Response(DayNoteSerializer(add_note(day, data["text"], by=actor(request))).data, status=201)
