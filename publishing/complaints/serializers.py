from typing import Any

from rest_framework import serializers

from assessor.people.access import DESK
from assessor.people.models import User
from assessor.web.api import Id, Number, Strict
from publishing.complaints import statistics
from publishing.complaints.forms import LONGEST
from publishing.complaints.models import Channel, Kind, Move, Outcome, Topic


def _line(**options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=200, **options)


def _text(**options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=LONGEST, **options)


class Investigator(serializers.CharField):
    def run_validation(self, data: Any = serializers.empty) -> Any:
        people = User.objects.filter(role__in=DESK, username=super().run_validation(data))
        if not (found := people.first()):
            raise serializers.ValidationError("Nobody on the desk has that username.")
        return found


class SentComplaintSerializer(Strict):
    kind = serializers.ChoiceField(Kind.values)
    topic = serializers.ChoiceField(Topic.values)
    name = _line()
    organisation = _line(required=False, allow_blank=True)
    email = serializers.EmailField(max_length=254, required=False)
    contact = _line(required=False, allow_blank=True, help_text="Needed where there is no e-mail address.")
    market = _line(required=False, help_text="A code or a symbol.")
    date = serializers.DateField(required=False, help_text="Of the price.")
    text = _text()


class LoggedComplaintSerializer(SentComplaintSerializer):
    channel = serializers.ChoiceField(Channel.values)
    received = serializers.DateField(required=False)


class ComplaintReceiptSerializer(serializers.Serializer[Any]):
    reference = serializers.CharField()
    acknowledge_by = serializers.DateField(allow_null=True)
    answer_by = serializers.DateField()


class ComplaintStepSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    move = serializers.ChoiceField(Move.values)
    text = serializers.CharField()
    investigator = serializers.CharField(source="investigator.username", allow_null=True)
    market = serializers.CharField(allow_null=True)
    date = serializers.DateField(allow_null=True)
    due = serializers.DateField(allow_null=True)
    outcome = serializers.CharField()
    correction = serializers.IntegerField(source="correction_id", allow_null=True)
    third_party = serializers.CharField()
    file = serializers.CharField(source="file.name", allow_null=True)
    emailed = serializers.BooleanField()
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()


class ComplaintSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="complaint.pk")
    reference = serializers.CharField(source="complaint.reference")
    kind = serializers.CharField(source="complaint.kind")
    topic = serializers.CharField(source="complaint.topic")
    name = serializers.CharField(source="complaint.name")
    organisation = serializers.CharField(source="complaint.organisation")
    email = serializers.CharField(source="complaint.email")
    contact = serializers.CharField(source="complaint.contact")
    channel = serializers.CharField(source="complaint.channel")
    text = serializers.CharField(source="complaint.text")
    received = serializers.DateField(source="complaint.received")
    acknowledge_by = serializers.DateField(source="complaint.acknowledge_by", allow_null=True)
    market = serializers.CharField(allow_null=True)
    date = serializers.DateField(source="price_date", allow_null=True)
    state = serializers.CharField()
    answer_by = serializers.DateField()
    refer_by = serializers.DateField(allow_null=True)
    is_overdue = serializers.BooleanField()
    investigator = serializers.CharField(source="investigator.username", allow_null=True)
    corrections = serializers.ListField(child=serializers.IntegerField())
    steps = ComplaintStepSerializer(many=True)


class ComplaintSearchSerializer(serializers.Serializer[Any]):
    q = _line(default="", allow_blank=True)
    open = serializers.BooleanField(default=False)


_STEP_FIELDS: dict[Move, dict[str, Any]] = {
    Move.ACKNOWLEDGE: {"text": _text(required=False, allow_blank=True)},
    Move.IDENTIFY: {"market": _line(), "date": serializers.DateField(required=False)},
    Move.ASSIGN: {"investigator": Investigator()},
    Move.NOTE: {"text": _text(required=False), "file": serializers.FileField(required=False)},
    Move.LINK: {"correction": Id()},
    Move.EXTEND: {"due": serializers.DateField(), "text": _text()},
    Move.DECIDE: {"outcome": serializers.ChoiceField(Outcome.values), "text": _text()},
    Move.REPLY: {"text": _text()},
    Move.ESCALATE: {"investigator": Investigator(), "text": _text()},
    Move.REFER: {
        "third_party": _line(),
        "date": serializers.DateField(help_text="When the complainant asked for it."),
        "text": _text(required=False),
    },
    Move.CONCLUDE: {"text": _text()},
}
STEPS: dict[Move, type[Strict]] = {
    move: type(f"{move.capitalize()}ComplaintSerializer", (Strict,), fields) for move, fields in _STEP_FIELDS.items()
}


class StatisticsYearSerializer(serializers.Serializer[Any]):
    year = serializers.IntegerField(min_value=statistics.FIRST_YEAR, max_value=statistics.LAST_YEAR, required=False)


MonthSerializer: type[serializers.Serializer[Any]] = type(
    "StatisticsMonthSerializer",
    (serializers.Serializer,),
    {
        "month": serializers.CharField(),
        **{name: serializers.IntegerField(help_text=label) for name, label in statistics.MEASURES.items()},
        "judgement_percent": Number(allow_null=True),
    },
)
