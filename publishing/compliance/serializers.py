from typing import Any

from rest_framework import serializers

from assessor.audit.names.history import as_recorded
from assessor.engine.results import Fate
from assessor.web.api import Number, Strict
from deals.references.serializers import ReferencePriceSerializer
from publishing.compliance.overview import Only
from publishing.compliance.trail.queries import SYSTEM
from publishing.releases.api import PriceSerializer

Shape = serializers.Serializer[Any]

_THEN = "As it was at the time."


class _Search(Strict):
    """Strict, since a misspelt filter would pass for a complete answer."""

    q = serializers.CharField(default="", allow_blank=True, max_length=200, help_text="Words that must all occur.")
    to = serializers.DateField(default=None)

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {"from": serializers.DateField(default=None)}


class TrailQuerySerializer(_Search):
    market = serializers.CharField(default="", allow_blank=True)
    person = serializers.CharField(default="", allow_blank=True, help_text=f"A username, or {SYSTEM}.")
    action = serializers.CharField(default="", allow_blank=True, help_text="Such as input.amended, or input for all.")


class EvidenceQuerySerializer(_Search):
    only = serializers.ChoiceField(Only.values, default="", allow_blank=True)


class _AsRecorded(serializers.ListSerializer[Any]):
    def to_representation(self, data: Any) -> list[Any]:
        return super().to_representation(as_recorded(data))


class TrailEntrySerializer(Shape):
    class Meta:
        list_serializer_class = _AsRecorded

    position = serializers.IntegerField()
    at = serializers.DateTimeField()
    by = serializers.CharField(source="actor.username", allow_null=True, help_text="Null: the system.")
    by_name = serializers.CharField(source="actor.name", allow_null=True, help_text=_THEN)
    action = serializers.CharField()
    summary = serializers.CharField(source="payload.summary", allow_null=True)
    why = serializers.CharField(source="payload.why", allow_null=True)
    before = serializers.DictField(source="payload.before", allow_null=True)
    after = serializers.DictField(source="payload.after", allow_null=True)
    previous = serializers.CharField(help_text="The digest of the entry before.")
    digest = serializers.CharField()


class TallySerializer(Shape):
    name = serializers.CharField()
    count = serializers.IntegerField()


class OverviewSerializer(Shape):
    since = serializers.DateField()
    released = TallySerializer(many=True)
    waiting = TallySerializer(many=True)
    access_change_count = serializers.IntegerField(help_text="In the last week. `access-changes/` lists them.")
    unguarded = serializers.ListField(child=serializers.CharField(), help_text="Triggers that are missing or off.")


class TracedPriceSerializer(PriceSerializer):
    class Meta:
        list_serializer_class = _AsRecorded

    id = serializers.IntegerField()
    approved_by = serializers.CharField(source="approval.by.username")
    approved_by_name = serializers.CharField(source="approval.by.name", help_text=_THEN)


class DeedSerializer(Shape):
    by = serializers.CharField(source="by.username", allow_null=True, help_text="Null: the system.")
    by_name = serializers.CharField(source="by.name", allow_null=True, help_text=_THEN)
    at = serializers.DateTimeField()


class SignedVersionSerializer(Shape):
    assessment = serializers.IntegerField(source="assessment_id")
    number = serializers.IntegerField()
    digest = serializers.CharField()
    methodology = serializers.IntegerField(source="methodology.number", allow_null=True)
    adjusted = serializers.BooleanField()


class SignedInputSerializer(Shape):
    id = serializers.IntegerField(source="row.key", help_text="For deals/ID/revisions/.")
    revision = serializers.IntegerField(source="row.revision")
    reference = serializers.CharField(source="row.reference")
    kind = serializers.CharField(source="row.kind")
    time = serializers.DateTimeField(source="row.time")
    price = Number(source="row.price")
    volume = Number(source="row.volume", allow_null=True)
    buyer = serializers.CharField(source="row.buyer", allow_null=True)
    seller = serializers.CharField(source="row.seller", allow_null=True)
    source = serializers.CharField(source="row.source")  # type: ignore[assignment]
    period = serializers.CharField(source="treatment.period")
    fate = serializers.ChoiceField(list(Fate), source="treatment.fate")
    rule = serializers.CharField(source="treatment.rule", allow_null=True)
    detail = serializers.CharField(source="treatment.detail")


class CitedMessageSerializer(Shape):
    id = serializers.IntegerField(source="message.pk")
    input = serializers.IntegerField()
    corroborates = serializers.BooleanField(help_text="The input was logged from another source's report.")
    text = serializers.CharField(allow_null=True, help_text="Null without a grant for it.")
    arrived = serializers.DateTimeField(source="message.at")
    logged = serializers.DateTimeField()


class MessageTallySerializer(Shape):
    logged = serializers.IntegerField()
    dismissed = serializers.DictField(child=serializers.IntegerField(), help_text="By reason.")
    open = serializers.IntegerField()


class SignedRulingSerializer(DeedSerializer):
    input = serializers.IntegerField(source="input_id")
    kind = serializers.CharField()
    reason = serializers.CharField()
    note = serializers.CharField()
    upheld = serializers.BooleanField(source="decision.upheld")
    decision = DeedSerializer()


class SignedAdjustmentSerializer(DeedSerializer):
    period = serializers.CharField()
    reason = serializers.CharField()
    note = serializers.CharField()


class UpstreamSerializer(Shape):
    id = serializers.IntegerField(source="price.pk", allow_null=True, help_text="Null without a grant for it.")
    symbol = serializers.CharField(source="read.symbol")
    date = serializers.DateField(source="read.date")
    mean = Number(source="read.mean")


class PartSerializer(Shape):
    username = serializers.CharField(source="person.username")
    name = serializers.CharField(source="person.name", help_text=_THEN)
    deeds = serializers.ListField(child=serializers.CharField())
    barred = serializers.BooleanField(help_text="Had a hand in it, and so could not approve it.")


class SignerChangeSerializer(Shape):
    person = serializers.CharField(source="person.username")
    by = serializers.CharField()
    deed = serializers.CharField()
    at = serializers.DateTimeField(source="entry.at")
    position = serializers.IntegerField(source="entry.position", help_text="On the trail.")
    approved_by = serializers.CharField(source="approved_by.username", allow_null=True)
    same_as = serializers.ListField(child=serializers.CharField(), help_text="Accounts with its name or address.")


class SignersSerializer(Shape):
    flagged = serializers.BooleanField(help_text="One person had set up or reset its signers shortly before.")
    warning = serializers.CharField()
    days = serializers.IntegerField(help_text="How long before each signature a change counts.")
    behind_both = serializers.ListField(child=serializers.CharField())
    changes = SignerChangeSerializer(many=True)


class ReplayedSerializer(Shape):
    low = Number(allow_null=True)
    high = Number(allow_null=True)
    mean = Number(allow_null=True)
    explanation = serializers.ListField(child=serializers.CharField())


class ProvenanceSerializer(Shape):
    price = TracedPriceSerializer()
    version = SignedVersionSerializer()
    submission = DeedSerializer(allow_null=True)
    approval = DeedSerializer()
    release = DeedSerializer()
    correction = serializers.IntegerField(allow_null=True)
    inputs = SignedInputSerializer(many=True)
    late_inputs = serializers.ListField(child=serializers.IntegerField())
    messages = CitedMessageSerializer(many=True)
    message_tally = MessageTallySerializer()
    rulings = SignedRulingSerializer(many=True)
    adjustments = SignedAdjustmentSerializer(many=True)
    references = ReferencePriceSerializer(many=True)
    upstream = UpstreamSerializer(many=True)
    people = PartSerializer(many=True)
    signers = SignersSerializer()
    replayed = ReplayedSerializer(allow_null=True)
    certificate = serializers.IntegerField(allow_null=True, help_text="Of disposal, if the evidence is gone.")
    faults = serializers.ListField(child=serializers.CharField(), help_text="Empty if the price verifies.")
    trail = TrailEntrySerializer(many=True, allow_null=True, help_text="Null except for compliance and auditors.")
