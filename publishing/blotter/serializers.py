from typing import Any

from rest_framework import serializers

from assessor.engine.facts import CLOSE
from assessor.web.api import Id, Number, Strict
from publishing.assessments.models import AdjustmentReason
from publishing.blotter.rows import Row
from publishing.releases.spans import MOST_DAYS

Shape = serializers.Serializer[Any]


def _of_the_line(name: str, help_text: str = "") -> Number:
    return Number(source=f"line.{name}", allow_null=True, help_text=help_text)


class BlotterQuerySerializer(Shape):
    report = serializers.CharField(required=False)
    market = serializers.CharField(required=False, help_text="Stands for its report, and narrows a span.")
    date = serializers.DateField(required=False)
    to = serializers.DateField(required=False)
    edition = serializers.CharField(required=False)

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {"from": serializers.DateField(required=False)}


class BlotterPeriodSerializer(Shape):
    """Its figures, but for the two outrights, are in the way the market is quoted."""

    symbol = serializers.CharField(source="line.symbol")
    period = serializers.CharField(source="line.period")
    delivery = serializers.CharField(source="line.delivery")
    grade = serializers.CharField(source="line.grade")
    reference = serializers.CharField(source="line.reference", help_text="What its differentials are over.")
    previous = _of_the_line("previous", "The middle of the last released range.")
    bid = _of_the_line("bid")
    offer = _of_the_line("offer")
    last = _of_the_line("last", "The latest deal.")
    deals = serializers.IntegerField(source="line.deals")
    low = _of_the_line("low")
    high = _of_the_line("high")
    move = _of_the_line("move")
    outright = _of_the_line("outright", "Null until the reference has settled.")
    implied = Number(allow_null=True, help_text="From the latest tick or settlement, until then. It is not a price.")
    basis = serializers.CharField(source="line.basis")


class BlotterRowSerializer(Shape):
    market = serializers.CharField(source="code")
    name = serializers.CharField()
    date = serializers.DateField()
    edition = serializers.CharField()
    unit = serializers.CharField()
    state = serializers.CharField()
    assessment = serializers.IntegerField(allow_null=True, help_text="Null until it is drafted.")
    digest = serializers.CharField(help_text="Blank for a freeze.")
    step = serializers.CharField(help_text="What you can do next: submit, approve, release, or blank.")
    needs_a_human = serializers.BooleanField()
    remarks = serializers.SerializerMethodField()
    periods = BlotterPeriodSerializer(many=True)

    def get_remarks(self, row: Row) -> list[str]:
        return [f"{each.lead} {each.text}".strip() for each in row.remarks]


class EditSerializer(Strict):
    """Give levels, a move, a shift, a symbol to follow, or `restore`."""

    market = serializers.CharField()
    date = serializers.DateField()
    edition = serializers.CharField(default=CLOSE)
    period = serializers.CharField(default="", allow_blank=True)
    digest = serializers.CharField(default=None, help_text="If given, it is refused unless the day still has this one.")
    low = Number(default=None, help_text="An end that is left out stays as it is.")
    high = Number(default=None)
    move = Number(default=None, help_text="The change from the previous price.")
    shift = Number(default=None, help_text="The change from where it stands.")
    follow = serializers.CharField(default="", help_text="A symbol of the same report, whose move it takes.")
    restore = serializers.BooleanField(default=False, help_text="Go back to the method.")


class EditsSerializer(Strict):
    edits = serializers.ListField(child=EditSerializer(), allow_empty=False, max_length=MOST_DAYS)
    reason = serializers.ChoiceField(AdjustmentReason.before_release(), default="")
    note = serializers.CharField(max_length=4000, default="")


class ReturnsSerializer(Strict):
    assessments = serializers.ListField(child=Id(), allow_empty=False, max_length=MOST_DAYS)
    reason = serializers.CharField(max_length=4000)


class OwnMarketSerializer(Shape):
    code = serializers.CharField()
