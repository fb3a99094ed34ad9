"""Assessments in the API."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from rest_framework import serializers

from assessor.engine.facts import CLOSE
from assessor.engine.results import Fate
from assessor.web.api import Number, Strict
from publishing.assessments import snapshots
from publishing.assessments.display import InputLine, Shown
from publishing.assessments.kept import store as kept
from publishing.assessments.models import AdjustmentReason, Assessment, Status
from publishing.assessments.waiting import waits


class FiguresSerializer(serializers.Serializer[Any]):
    """All that may reach a subscriber of one symbol and date."""

    symbol = serializers.CharField()
    date = serializers.DateField()
    edition = serializers.CharField()
    unit = serializers.CharField()
    delivery_start = serializers.DateField(allow_null=True)
    delivery_end = serializers.DateField(allow_null=True)
    low = Number(allow_null=True)
    high = Number(allow_null=True)
    mean = Number(allow_null=True)
    last = Number(allow_null=True)
    weighted_average = Number(allow_null=True)
    differential_low = Number(allow_null=True)
    differential_high = Number(allow_null=True)
    reference = serializers.CharField(help_text="The symbol that the differentials are over.")
    measures = serializers.DictField(child=serializers.CharField())
    basis = serializers.CharField()
    substitute = serializers.BooleanField(help_text="Whether it rests on a substitute for a settlement.")
    statement = serializers.CharField()


class ResultSerializer(FiguresSerializer):
    running_basis = serializers.CharField(
        allow_null=True, help_text="The basis of differentials that await their settlement. They are not a price."
    )
    used = serializers.ListField(child=serializers.CharField())
    outranked = serializers.ListField(child=serializers.CharField())
    excluded = serializers.DictField(child=serializers.CharField(), help_text="Reference to rule.")
    explanation = serializers.ListField(child=serializers.CharField())
    warnings = serializers.ListField(child=serializers.CharField())
    problem = serializers.CharField(allow_null=True)


class SummarySerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    market = serializers.CharField()
    date = serializers.DateField()
    edition = serializers.CharField()
    status = serializers.ChoiceField(Status.values)
    stale = serializers.BooleanField()
    version = serializers.IntegerField(source="version.number")
    digest = serializers.CharField(source="version.digest")


class AssessmentSerializer(SummarySerializer):
    results = ResultSerializer(many=True)
    waiting_for = serializers.ListField(child=serializers.CharField())


def described(assessments: Sequence[Assessment]) -> list[dict[str, Any]]:
    """Each one's present version, whether it has gone stale, and the late inputs beside it."""
    workings = snapshots.restore([each.current for each in assessments])
    proposals = kept.proposals([each.day for each in assessments if not each.is_released], with_names=True)
    waiting = waits(proposal.working for proposal in proposals.values())
    found = []
    for assessment in assessments:
        working, proposal = workings.get(assessment.current.pk), proposals.get(assessment.day)
        lines = Shown(working, proposal.late if proposal else ()).inputs[::-1] if working else []
        notes = {result.symbol: asdict(result) for result in working.outcome.results} if working else {}
        results: list[dict[str, Any]] = [
            {"explanation": [], "warnings": [], "running_basis": None}
            | row.published()
            | notes.get(row.symbol, {})
            | {"measures": row.measures, "problem": notes.get(row.symbol, {}).get("problem") or None}
            | _accounts(lines, row.period, is_first=place == 0)
            for place, row in enumerate(assessment.current.results.all())
        ]
        found.append(
            {
                **SummarySerializer(assessment).data,
                "stale": proposal is not None and proposal.working.digest != assessment.current.digest,
                "results": ResultSerializer(results, many=True).data,
                "waiting_for": [str(wait) for wait in waiting.get(assessment.day, ())],
            }
        )
    return found


def _accounts(lines: Sequence[InputLine], period: str, *, is_first: bool) -> dict[str, Any]:
    """Inputs by their references. Two that share one are told apart by their ids."""
    shared = Counter(line.row.label for line in lines)
    named = [
        (line.row.label if shared[line.row.label] == 1 else f"{line.row.label} #{line.row.key}", line.treatment)
        for line in lines
        if line.treatment.period == period or (is_first and not line.treatment.period)
    ]
    return {
        "used": [name for name, each in named if each.fate is Fate.USED],
        "outranked": [name for name, each in named if each.fate is Fate.OUTRANKED],
        "excluded": {name: each.rule for name, each in named if each.fate is Fate.EXCLUDED},
    }


class DaySerializer(Strict):
    market = serializers.CharField(max_length=200)
    date = serializers.DateField()
    edition = serializers.CharField(max_length=20, default=CLOSE)


class EarlyCloseSerializer(DaySerializer):
    reason = serializers.CharField(max_length=4000)


class SubmissionSerializer(Strict):
    digest = serializers.CharField(required=False, help_text="The one you saw. Blank: that of the present version.")


class ApprovalSerializer(Strict):
    digest = serializers.CharField(help_text="Of the version you saw.")


class ReturnSerializer(Strict):
    reason = serializers.CharField(max_length=4000)


class SeenSerializer(ApprovalSerializer):
    id = serializers.IntegerField(min_value=1, max_value=2**62)


class BatchSerializer(Strict):
    assessments = SeenSerializer(many=True, allow_empty=False)


class PeriodSerializer(Strict):
    period = serializers.CharField(max_length=100, default="", allow_blank=True)


class DepartureSerializer(PeriodSerializer):
    low = Number(required=False, allow_null=True, help_text="In the way the market is quoted.")
    high = Number(required=False, allow_null=True)
    last = Number(required=False, allow_null=True)
    reference = serializers.CharField(max_length=100, default="", allow_blank=True)
    not_assessed = serializers.BooleanField(default=False)


class AdjustmentSerializer(Strict):
    periods = DepartureSerializer(many=True, allow_empty=False)
    reason = serializers.ChoiceField(AdjustmentReason.before_release())
    note = serializers.CharField(max_length=4000)


class ListQuerySerializer(serializers.Serializer[Any]):
    market = serializers.CharField(required=False)
    report = serializers.CharField(required=False)
    date = serializers.DateField(required=False)
    status = serializers.ChoiceField(Status.values, required=False)


class ExclusionQuerySerializer(serializers.Serializer[Any]):
    market = serializers.CharField(default="")
    date = serializers.DateField(default=None)
    rule = serializers.CharField(default="")


class ExcludedSerializer(serializers.Serializer[Any]):
    assessment = serializers.IntegerField(source="version.assessment_id")
    market = serializers.CharField(source="version.assessment.market")
    date = serializers.DateField(source="version.assessment.date")
    input = serializers.IntegerField(source="input.key")
    reference = serializers.CharField(source="input.reference")
    rule = serializers.CharField()
    detail = serializers.CharField()
    reviewed_by = serializers.CharField(source="version.approval.by.username", allow_null=True)


class InfluenceQuerySerializer(serializers.Serializer[Any]):
    also = serializers.IntegerField(required=False, help_text="An input to include on a day with too many for all.")


class InfluenceSerializer(serializers.Serializer[Any]):
    input = serializers.IntegerField()
    symbol = serializers.CharField()
    low = Number(allow_null=True)
    high = Number(allow_null=True)
    mean = Number(allow_null=True)
    basis = serializers.CharField()


class InfluencesSerializer(serializers.Serializer[Any]):
    results = InfluenceSerializer(many=True)
