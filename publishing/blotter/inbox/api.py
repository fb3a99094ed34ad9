from collections import defaultdict
from typing import Any
from zoneinfo import available_timezones

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import DESK, EDITORIAL, actor, auditors_may_post, require_role
from assessor.refusals import Invalid
from assessor.tables.files import File
from assessor.web.api import Strict, checked, listing, paged
from deals.messages import confirming, queries
from deals.messages.api import WithSource
from deals.messages.archive.api import ArchivedMessageSerializer
from deals.messages.lexicon import Lexicon
from deals.messages.models import Dismissal, InboxMessage, Way
from deals.messages.proposals import propose
from publishing.assessments.plausibility import doubt
from publishing.blotter.inbox.views import as_file, take_in

Shape = serializers.Serializer[Any]


class NewMessagesSerializer(WithSource):
    text = serializers.CharField(default="", help_text="Or a file.")
    file = serializers.FileField(default=None)
    market = serializers.CharField(default="", max_length=200, help_text="Meant where a message names none.")
    zone = serializers.CharField(default="", max_length=100, help_text="Of times that have none.")
    date_order = serializers.RegexField("^(day|month)-first$", default="")


class ReceivedMessagesSerializer(Shape):
    new = ArchivedMessageSerializer(many=True)
    known = serializers.IntegerField()


class MessageChoiceSerializer(Shape):
    value = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]


class MessageQuestionSerializer(Shape):
    field = serializers.CharField()
    text = serializers.CharField()
    choices = MessageChoiceSerializer(many=True)


class MessageLineSerializer(Shape):
    place = serializers.IntegerField()
    market = serializers.CharField(source="found.market", allow_null=True)
    period = serializers.CharField(source="found.period", allow_null=True)
    kind = serializers.CharField(source="found.kind", allow_null=True)
    price = serializers.CharField(source="found.price", allow_null=True)
    volume = serializers.CharField(source="found.volume", allow_null=True)
    pricing = serializers.CharField(source="found.pricing", allow_null=True)
    against = serializers.CharField(source="found.against", allow_null=True)
    time = serializers.DateTimeField(source="terms.time", allow_null=True)
    delivery_start = serializers.DateField(source="found.delivery_start", allow_null=True)
    delivery_end = serializers.DateField(source="found.delivery_end", allow_null=True)
    flags = serializers.ListField(source="found.flags", child=serializers.CharField())
    parties = serializers.DictField(child=serializers.CharField())
    same_as = serializers.IntegerField(source="same_as.key", allow_null=True)
    questions = MessageQuestionSerializer(many=True)


class MessageFileSerializer(Shape):
    id = serializers.IntegerField()
    name = serializers.CharField(source="file.name")
    is_sheet = serializers.BooleanField()


class MessageClosureSerializer(Shape):
    dismissal = serializers.CharField(allow_blank=True, help_text="Blank if it was logged.")
    note = serializers.CharField(allow_blank=True)
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()


class MessageCitationSerializer(Shape):
    input = serializers.IntegerField(source="input_id")
    corroborates = serializers.BooleanField()


class ProposedMessageSerializer(Shape):
    message = ArchivedMessageSerializer()
    files = MessageFileSerializer(source="message.enclosures", many=True)
    closure = MessageClosureSerializer(source="message.closure", allow_null=True)
    logged = MessageCitationSerializer(source="message.citations", many=True)
    seen = serializers.CharField(source="digest", help_text="Send it when confirming, to log only this reading.")
    lines = MessageLineSerializer(many=True)


class MessageAnswerSerializer(Strict):
    place = serializers.IntegerField(min_value=0)
    field = serializers.CharField(max_length=20)
    value = serializers.CharField(max_length=200)


class MessageAnswersSerializer(WithSource):
    answers = serializers.ListField(child=MessageAnswerSerializer(), default=list, max_length=5000)


class ConfirmMessageSerializer(MessageAnswersSerializer):
    seen = serializers.CharField(default=None, max_length=64)
    without = serializers.ListField(child=serializers.IntegerField(), default=list, max_length=1000)
    note = serializers.CharField(default="", max_length=4000)
    remember = serializers.BooleanField(default=False)


class ConfirmedMessageSerializer(Shape):
    inputs = serializers.ListField(child=serializers.IntegerField())


class DismissMessageSerializer(Strict):
    reason = serializers.CharField(max_length=20, help_text=", ".join(Dismissal.values))
    note = serializers.CharField(default="", max_length=4000)


def _message(request: Request, pk: int) -> InboxMessage:
    require_role(actor(request), *DESK)
    return get_object_or_404(queries.visible(actor(request)), pk=pk)


def _answered(said: dict[str, Any]) -> dict[str, Any]:
    """As arguments."""
    answers: dict[int, dict[str, str]] = defaultdict(dict)
    for each in said["answers"]:
        answers[each["place"]][each["field"]] = each["value"]
    return said | {"answers": answers, "source": queries.source_named(said["source"]), "doubt": doubt}


class Messages(APIView):
    parser_classes = [JSONParser, MultiPartParser]

    @extend_schema(operation_id="messages_list", responses=listing(ArchivedMessageSerializer))
    def get(self, request: Request) -> Response:
        """Those that wait, oldest first."""
        require_role(actor(request), *DESK)
        waiting = queries.waiting(actor(request)).select_related("source", "editor")
        return paged(request, waiting, ArchivedMessageSerializer)

    @extend_schema(request=NewMessagesSerializer, responses={201: ReceivedMessagesSerializer})
    def post(self, request: Request) -> Response:
        """Takes messages in, and logs nothing. Sent again, it adds nothing and answers 200."""
        require_role(actor(request), *EDITORIAL)
        said = checked(NewMessagesSerializer, request.data)
        if bool(said["file"]) == bool(said["text"]):
            raise Invalid(text="Send either text or a file.")
        if said["zone"] and said["zone"] not in available_timezones():
            raise Invalid(zone="Give a zone such as America/Chicago.")
        file = as_file(said["file"]) if said["file"] else File("sent.txt", said["text"].encode())
        received = take_in(file, Way.API, said, actor(request))
        return Response(ReceivedMessagesSerializer(received).data, status=201 if received.new else 200)


class OneMessage(APIView):
    @extend_schema(responses=ProposedMessageSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """A message, and how it reads now."""
        found = _message(request, pk)
        return Response(ProposedMessageSerializer(propose(found, Lexicon(), doubt=doubt)).data)


@auditors_may_post
class ReadMessage(APIView):
    @extend_schema(request=MessageAnswersSerializer, responses=ProposedMessageSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """How it reads with these answers, and what is still asked. It changes nothing."""
        found, said = _message(request, pk), checked(MessageAnswersSerializer, request.data)
        return Response(ProposedMessageSerializer(propose(found, Lexicon(), **_answered(said))).data)


class ConfirmMessage(APIView):
    @extend_schema(request=ConfirmMessageSerializer, responses={201: ConfirmedMessageSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Logs its inputs, all or none."""
        found, said = _message(request, pk), checked(ConfirmMessageSerializer, request.data)
        rows = confirming.confirm(found, by=actor(request), **_answered(said))
        return Response({"inputs": [row.key for row in rows]}, status=201)


class DismissMessage(APIView):
    @extend_schema(request=DismissMessageSerializer, responses={204: None})
    def post(self, request: Request, pk: int) -> Response:
        found = _message(request, pk)
        confirming.dismiss(found, **checked(DismissMessageSerializer, request.data), by=actor(request))
        return Response(status=204)
