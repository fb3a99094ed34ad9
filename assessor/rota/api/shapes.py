"""Requests are named as the actions' arguments are. People go by username, and markets and reports by code."""

from typing import Any

from rest_framework import serializers

from assessor.rota import queries
from assessor.rota.forms import INTERESTS
from assessor.rota.models import Course
from assessor.rota.rules import Act, Mode, Rule
from assessor.web.api import Number, Strict


def _text() -> serializers.CharField:
    return serializers.CharField(max_length=4000)


class Person(serializers.CharField):
    def run_validation(self, data: Any = serializers.empty) -> Any:
        name = super().run_validation(data)  # an absent one that is not required ends here
        if not (found := queries.editorial().filter(username=name).first()):
            raise serializers.ValidationError("No editor or supervisor has that username.")
        return found


class ScopedSerializer(Strict):
    market = serializers.CharField(max_length=60, required=False)
    report = serializers.CharField(max_length=40, required=False)


class NewTrainingSerializer(Strict):
    person = Person()
    kind = serializers.ChoiceField(Course.values)
    subject = serializers.CharField(max_length=200)
    date = serializers.DateField()
    grade = serializers.CharField(max_length=40, required=False, help_text="Needed for an exam.")
    passed = serializers.BooleanField()


class NewDeclarationSerializer(Strict):
    kind = serializers.ChoiceField([kind for kind, _ in INTERESTS])
    date = serializers.DateField()
    party = serializers.CharField(max_length=200)
    text = _text()
    value = Number(required=False, help_text="Of a gift, in dollars.")
    declined = serializers.BooleanField(default=False)


class NewApprenticeshipSerializer(ScopedSerializer):
    person = Person()
    mentor = Person()
    first = serializers.DateField()


class NewAbsenceSerializer(Strict):
    person = Person()
    first = serializers.DateField()
    last = serializers.DateField()


class NewRecusalSerializer(ScopedSerializer):
    person = Person()
    reason = _text()


class NewWaiverSerializer(NewRecusalSerializer):
    rule = serializers.ChoiceField(Rule.values)
    last = serializers.DateField()


class SpellEndSerializer(Strict):
    reason = _text()


class DeclarationFindingSerializer(Strict):
    text = _text()


class NewPracticeSerializer(Strict):
    market = serializers.CharField(max_length=60)
    date = serializers.DateField()
    period = serializers.CharField(max_length=60, required=False)
    low = Number()
    high = Number(required=False)
    reasoning = _text()


class PracticeVerdictSerializer(Strict):
    satisfactory = serializers.BooleanField()
    note = _text()


class NewRosterSerializer(ScopedSerializer):
    primary = Person()
    first_alternate = Person(required=False)
    second_alternate = Person(required=False)


class FitnessRulesSerializer(Strict):
    modes = serializers.DictField(
        child=serializers.ChoiceField(Mode.values), help_text=f"By rule: {', '.join(Rule.values)}."
    )
    reason = serializers.CharField(max_length=4000, write_only=True)

    def validate_modes(self, modes: dict[str, str]) -> dict[str, str]:
        if unknown := set(modes) - set(Rule.values):
            raise serializers.ValidationError(f"There is no rule {', '.join(sorted(unknown))}.")
        return modes


class FitnessQuestionSerializer(Strict):
    market = serializers.CharField(max_length=60)
    date = serializers.DateField()
    act = serializers.ChoiceField(Act.values, default=Act.SUBMIT)


class ConcernSerializer(serializers.Serializer[Any]):
    rule = serializers.CharField()
    text = serializers.CharField()
    blocks = serializers.BooleanField()
    waiver = serializers.IntegerField(source="waiver.pk", allow_null=True)


class TrainingSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField()
    subject = serializers.CharField()
    date = serializers.DateField()
    grade = serializers.CharField()
    passed = serializers.BooleanField()
    by = serializers.CharField(source="by.username")


class FitnessStandingSerializer(serializers.Serializer[Any]):
    person = serializers.CharField(source="person.username")
    trained_until = serializers.DateField(allow_null=True)
    certified_until = serializers.DateField(allow_null=True)
    declared_until = serializers.DateField(allow_null=True)
    is_over_gift_limit = serializers.BooleanField()
    lapses = serializers.DictField(child=serializers.CharField())
    trainings = TrainingSerializer(many=True)


class DeclarationSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    person = serializers.CharField(source="person.username")
    kind = serializers.CharField()
    date = serializers.DateField()
    party = serializers.CharField()
    text = serializers.CharField()
    value = Number(allow_null=True)
    declined = serializers.BooleanField()
    finding = serializers.CharField(source="finding.text", allow_null=True)


class SpellSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    person = serializers.CharField(source="person.username")
    kind = serializers.CharField()
    rule = serializers.CharField()
    market = serializers.CharField(allow_null=True)
    report = serializers.CharField(source="report.code", allow_null=True)
    mentor = serializers.CharField(source="mentor.username", allow_null=True)
    first = serializers.DateField()
    last = serializers.DateField(allow_null=True)
    reason = serializers.CharField(source="shown_reason", help_text="Blank where it is not yours to see.")
    is_short_notice = serializers.BooleanField()
    by = serializers.CharField(source="by.username")
    ended_at = serializers.DateTimeField(source="end.at", allow_null=True)


class PracticeSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="practice.pk")
    person = serializers.CharField(source="practice.person.username")
    symbol = serializers.CharField(source="practice.symbol")
    date = serializers.DateField(source="practice.date")
    low = Number(source="practice.low")
    high = Number(source="practice.high")
    reasoning = serializers.CharField(source="practice.reasoning")
    published = serializers.ListField(child=Number(), allow_null=True, help_text="Low and high.")
    difference = Number(allow_null=True, help_text="Its midpoint less the published one.")
    satisfactory = serializers.BooleanField(source="review.satisfactory", allow_null=True)
    note = serializers.CharField(source="review.note", allow_null=True)


class RosterPlaceSerializer(serializers.Serializer[Any]):
    person = serializers.CharField(source="person.username")
    days = serializers.IntegerField(help_text="Covered, of the last ten trading days.")
    problem = serializers.CharField()


class RosterSerializer(serializers.Serializer[Any]):
    market = serializers.CharField()
    primary = RosterPlaceSerializer(allow_null=True)
    alternates = RosterPlaceSerializer(many=True)
    is_short = serializers.BooleanField()
    is_lapsed = serializers.BooleanField()
