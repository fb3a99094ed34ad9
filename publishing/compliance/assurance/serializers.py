from typing import Any

from rest_framework import serializers

from assessor.web.api import Strict
from assessor.web.forms import DayField
from publishing.compliance.assurance.statements import LONGEST


def _day(**options: Any) -> serializers.DateField:
    return serializers.DateField(validators=list(DayField.default_validators), **options)


class AssuranceQuerySerializer(Strict):
    to = _day(required=False, source="last", help_text="By default, the end of this year.")

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {"from": _day(required=False, source="first", help_text="By default, its start.")}


class NewAgencyStatementSerializer(Strict):
    since = _day(help_text="The first day for which it holds.")
    text = serializers.CharField(max_length=LONGEST, allow_blank=True, help_text="Blank withdraws the statement.")


class AgencyStatementSerializer(serializers.Serializer[Any]):
    paragraph = serializers.IntegerField()
    version = serializers.IntegerField()
    since = serializers.DateField()
    text = serializers.CharField()
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()
    seal = serializers.CharField()


class AssuranceExceptionSerializer(serializers.Serializer[Any]):
    date = serializers.DateField()
    text = serializers.CharField()
    url = serializers.CharField()


class AssuranceCountSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    count = serializers.IntegerField()
    url = serializers.CharField()
    parts = serializers.DictField(child=serializers.IntegerField())
    exception = serializers.CharField(help_text="What makes one. Blank where instances are only counted.")
    exception_count = serializers.IntegerField()
    exceptions = AssuranceExceptionSerializer(many=True, help_text="The first 1,000.")


class AssuranceSectionSerializer(serializers.Serializer[Any]):
    number = serializers.IntegerField(source="paragraph.number")
    number_checked = serializers.BooleanField(source="paragraph.is_checked")
    iosco = serializers.CharField(source="paragraph.iosco", help_text="Not checked against the text.")
    title = serializers.CharField(source="paragraph.title")
    duty = serializers.CharField(source="paragraph.duty")
    control = serializers.CharField(source="paragraph.control")
    counts = AssuranceCountSerializer(many=True)
    exception_count = serializers.IntegerField(allow_null=True, help_text="Null where nothing is tested.")
    left_to_agency = serializers.CharField(source="paragraph.left_to_agency")
    stated = serializers.ChoiceField(["given", "for part of the period", "missing", "optional"])
    statements = AgencyStatementSerializer(many=True)


class RightHeldSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    username = serializers.CharField()
    right = serializers.CharField()
    reports = serializers.ListField(child=serializers.CharField())
    first = serializers.DateField(allow_null=True)
    last = serializers.DateField(allow_null=True)
    given_by = serializers.CharField()


class DrawnAssessmentSerializer(serializers.Serializer[Any]):
    market = serializers.CharField()
    date = serializers.DateField()
    edition = serializers.CharField()
    prices = serializers.IntegerField()
    corrections = serializers.IntegerField()
    submitted_by = serializers.CharField(help_text="Blank: the system.")
    approved_by = serializers.CharField()
    url = serializers.CharField()


class AssuranceSampleSerializer(serializers.Serializer[Any]):
    pack = serializers.IntegerField(source="pack.pk")
    described = serializers.CharField(source="pack.described")
    seed = serializers.CharField(source="pack.selection.seed")
    population = serializers.IntegerField(source="pack.selection.population")
    by = serializers.CharField(source="pack.by.username")
    at = serializers.DateTimeField(source="pack.at")
    sha256 = serializers.CharField(help_text="Of the pack. Blank until it is made.")
    problem = serializers.CharField(source="pack.problem")
    assessments = DrawnAssessmentSerializer(many=True)


class AssuranceReportSerializer(serializers.Serializer[Any]):
    agency = serializers.CharField()
    to = serializers.DateField(source="scope.last")
    made_at = serializers.DateTimeField()
    trail_position = serializers.IntegerField()
    disclaimer = serializers.CharField()
    numbering = serializers.CharField()
    how_counted = serializers.CharField()
    how_drawn = serializers.CharField()
    paragraphs = AssuranceSectionSerializer(many=True, source="sections")
    rights = RightHeldSerializer(many=True)
    samples = AssuranceSampleSerializer(many=True)

    def get_fields(self) -> dict[str, Any]:
        return {"from": serializers.DateField(source="scope.first")} | super().get_fields()
