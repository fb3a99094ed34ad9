import datetime
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import EDITORIAL, actor, require_role
from assessor.web.api import Strict, checked
from deals.messages.line.reading import read_typed
from deals.messages.reader.shorthand import LONGEST_LINE


class TypedLineSerializer(Strict):
    line = serializers.CharField(max_length=LONGEST_LINE)
    market = serializers.CharField(default="", allow_blank=True, help_text="Meant unless the line names another.")
    date = serializers.DateField(
        default=None,
        allow_null=True,
        help_text="The trading day, which decides what `Apr` means. By default, the latest.",
    )
    answers = serializers.DictField(
        child=serializers.CharField(max_length=LONGEST_LINE),
        default=dict,
        help_text="By a question's `field`: the `value` of one of its choices.",
    )

    def validate_date(self, day: datetime.date | None) -> datetime.date | None:
        if day and not 1900 < day.year < 2100:
            raise serializers.ValidationError("Give a date between 1901 and 2099.")
        return day


class ReadLineSerializer(serializers.Serializer[Any]):
    market = serializers.CharField(allow_blank=True)
    understood = serializers.DictField(source="fields", help_text="Fields of an input, as they were typed.")
    unknown = serializers.ListField(child=serializers.CharField())


class LineChoiceSerializer(serializers.Serializer[Any]):
    value = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]


class LineQuestionSerializer(serializers.Serializer[Any]):
    field = serializers.CharField()
    text = serializers.CharField()
    choices = LineChoiceSerializer(many=True, help_text="With none, correct the line.")


class LineReadingSerializer(ReadLineSerializer):
    """`unknown` is empty only if `market` and `understood` hold all that the line says."""

    inputs = ReadLineSerializer(many=True, help_text="Two for a two-way quote. None while there is a question.")
    questions = LineQuestionSerializer(many=True)


class Lines(APIView):
    @extend_schema(request=TypedLineSerializer, responses=LineReadingSerializer)
    def post(self, request: Request) -> Response:
        """Read a typed line. Nothing is logged."""
        require_role(actor(request), *EDITORIAL)
        data = checked(TypedLineSerializer, request.data)
        reading = read_typed(
            data["line"], by=actor(request), market=data["market"], on=data["date"], answers=data["answers"]
        )
        whole = vars(reading.single) | {"inputs": reading.inputs, "questions": reading.questions}
        return Response(LineReadingSerializer(whole).data)
