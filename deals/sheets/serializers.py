from typing import Any

from rest_framework import serializers

from assessor.tables.questions import Topic
from assessor.web.api import Strict
from deals.sheets.models import Purpose
from deals.sheets.preview import Fate

Shape = serializers.Serializer[Any]


def _row_numbers(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.IntegerField(min_value=1), **options)


class NewUploadSerializer(Strict):
    purpose = serializers.ChoiceField(Purpose.values, default=Purpose.INPUTS.value)
    file = serializers.FileField(default=None)
    pasted = serializers.CharField(default="", trim_whitespace=False, help_text="Cells as text, in place of a file.")
    mapping_file = serializers.FileField(default=None, help_text="TOML.")
    market = serializers.CharField(default="", help_text="For rows of a deal sheet that name none.")
    source = serializers.CharField(default="", max_length=200, help_text="For rows of a deal sheet that name none.")  # type: ignore[assignment]


class UploadMappingSerializer(Strict):
    mapping = serializers.DictField(help_text="The settings of a mapping file.")


class UploadAnswerSerializer(Strict):
    topic = serializers.ChoiceField(list(Topic))
    field = serializers.CharField(default="", allow_blank=True)
    value = serializers.JSONField(help_text="The value of one of the question's choices.")


class FixSerializer(Strict):
    row = serializers.IntegerField(min_value=1)
    field = serializers.CharField()
    text = serializers.CharField(allow_blank=True)


class MendSerializer(Strict):
    fixes = FixSerializer(many=True, default=list)
    set_aside = _row_numbers(default=list)
    reason = serializers.CharField(default="", max_length=4000, help_text="For the rows set aside.")


class RestoreSerializer(Strict):
    rows = _row_numbers(allow_empty=False)


class CommitSerializer(Strict):
    digest = serializers.CharField(help_text="Of the preview that was looked at.")
    reason = serializers.CharField(default="", max_length=4000, help_text="If the preview `asks_reason`.")
    confirmed = serializers.BooleanField(default=False, help_text="If the preview `asks_confirmation`.")


class FateQuerySerializer(Shape):
    fate = serializers.ChoiceField(list(Fate), default=Fate.PROBLEM)


class IntakeSerializer(Shape):
    at = serializers.DateTimeField()
    added = serializers.IntegerField()
    known = serializers.IntegerField(help_text="On record already.")
    mapping = serializers.DictField()
    left_out = serializers.DictField(child=serializers.CharField())


class UploadSerializer(Shape):
    id = serializers.IntegerField()
    purpose = serializers.CharField()
    name = serializers.CharField(source="file.name")
    sha256 = serializers.CharField(source="file.sha256")
    state = serializers.ChoiceField(["unfinished", "working", "waiting", "committed", "discarded"])
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()
    fixes = serializers.DictField(child=serializers.DictField(child=serializers.CharField()))
    set_aside = serializers.DictField(child=serializers.CharField())
    intake = IntakeSerializer(allow_null=True)
    problem = serializers.CharField(help_text="Why the worker's last task was refused, or blank.")


class ProgressSerializer(Shape):
    """The worker has the file. Ask again."""

    id = serializers.IntegerField()
    stage = serializers.CharField()
    done = serializers.IntegerField()
    total = serializers.IntegerField(allow_null=True)


class ProductAliasSerializer(Strict):
    id = serializers.IntegerField(read_only=True)
    name = serializers.CharField(max_length=200)
    symbol = serializers.CharField(max_length=100)
    source = serializers.CharField(default=None, allow_null=True)  # type: ignore[assignment]


class SavedMappingSerializer(Shape):
    id = serializers.IntegerField()
    source = serializers.CharField()  # type: ignore[assignment]
    headings = serializers.ListField(child=serializers.CharField())
    mapping = serializers.DictField()


class ChoiceSerializer(Shape):
    value = serializers.JSONField()
    label = serializers.CharField()  # type: ignore[assignment]


class QuestionSerializer(Shape):
    topic = serializers.CharField()
    field = serializers.CharField()
    text = serializers.CharField()
    choices = ChoiceSerializer(many=True)


class PreviewSerializer(Shape):
    id = serializers.IntegerField(source="upload.pk")
    digest = serializers.CharField()
    obstacle = serializers.CharField(help_text="Why it cannot be committed yet, or blank.")
    headings = serializers.ListField(source="reading.headings", child=serializers.CharField())
    mapping = serializers.DictField(source="mapping.as_json")
    questions = QuestionSerializer(source="reading.questions", many=True)
    counts = serializers.SerializerMethodField()
    notes = serializers.ListField(child=serializers.CharField())
    asks_reason = serializers.CharField(source="sifting.asks_reason")
    asks_confirmation = serializers.CharField(source="sifting.asks_confirmation")

    def get_counts(self, preview: Any) -> dict[str, int]:
        return {fate.value: count for fate, count in preview.counts.items()} | {"known": preview.sifting.known}


class ProblemSerializer(Shape):
    field = serializers.CharField()
    column = serializers.CharField()
    value = serializers.CharField()
    cause = serializers.CharField()


class PreviewRowSerializer(Shape):
    row = serializers.IntegerField()
    problems = ProblemSerializer(many=True, required=False)
    values = serializers.DictField(required=False, help_text="Of something to be added.")
    remark = serializers.CharField(required=False)
