from decimal import Decimal
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from assessor.canonical import spell
from assessor.engine.postings import Sort, Tag
from assessor.web.api import Number, Strict
from deals.postings.models import Listing
from deals.postings.queries import Line

Shape = serializers.Serializer[Any]
SORTS = [sort.value for sort in Sort]
_MARKET = "The code of a market that reads them, where markets keep this sort in several units or pools."


class LoadSerializer(Strict):
    sort = serializers.ChoiceField(SORTS, default=Sort.RACK.value)
    market = serializers.CharField(default="", max_length=100, help_text=_MARKET)
    file = serializers.FileField(default=None)
    rows = serializers.JSONField(
        encoder=DjangoJSONEncoder,
        default=None,
        help_text="In place of a file: objects, keyed by column. The first is row 2.",
    )
    mapping_file = serializers.FileField(default=None, help_text="TOML.")
    defaults = serializers.DictField(child=serializers.CharField(max_length=200), default=dict, help_text="For blanks.")
    reason = serializers.CharField(default="", max_length=4000, help_text="If rows change what is on record.")
    confirmed = serializers.BooleanField(default=False, help_text="That new names and unusual figures are right.")


class LoadedSerializer(Shape):
    upload = serializers.IntegerField(source="upload_id")
    added = serializers.IntegerField()
    known = serializers.IntegerField(help_text="On record already.")
    batch = serializers.IntegerField(source="batch.pk", allow_null=True)
    late = serializers.BooleanField(source="batch.late", allow_null=True, help_text="It missed a freeze.")


class PostingQuerySerializer(Shape):
    sort = serializers.ChoiceField(SORTS, default=Sort.RACK.value)
    market = serializers.CharField(default="", max_length=100, help_text=_MARKET)
    place = serializers.CharField(default="")
    q = serializers.CharField(default="", help_text="Words to find among the names.")
    at = serializers.DateTimeField(default=None, help_text="Blank is now. Only the desk can look ahead.")
    gravity = Number(required=False, help_text="For crudes: degrees API, for `at_gravity`.")


class ListingSerializer(Shape):
    id = serializers.IntegerField()
    place = serializers.CharField()
    product = serializers.CharField()
    party = serializers.CharField(help_text="The supplier, company or retailer.")
    site = serializers.CharField(help_text="The terminal or station.")
    brand = serializers.SerializerMethodField()
    basis = serializers.SerializerMethodField()

    def get_brand(self, listing: Listing) -> str:
        return listing.codes.brand

    def get_basis(self, listing: Listing) -> str:
        return listing.codes.basis


class PostingSerializer(Shape):
    listing = ListingSerializer()
    effective = serializers.DateTimeField()
    value = Number(allow_null=True)
    tags = serializers.ListField(child=serializers.CharField())
    details = serializers.DictField(child=serializers.CharField())


class StandingSerializer(PostingSerializer):
    at_gravity = serializers.SerializerMethodField()

    @extend_schema_field(Number(allow_null=True))
    def get_at_gravity(self, line: Line) -> str | None:
        price: Decimal | None = line.at_gravity(self.context.get("gravity"))
        return None if price is None else spell(price)


class RevisionSerializer(PostingSerializer):
    batch = serializers.IntegerField(source="batch.pk")


class AmendmentSerializer(Strict):
    effective = serializers.DateTimeField(help_text="Of the posting to amend.")
    value = Number(allow_null=True, help_text="In the unit that it is kept in.")
    tags = serializers.ListField(child=serializers.ChoiceField([tag.value for tag in Tag]), help_text="All of them.")
    reason = serializers.CharField(max_length=4000)


class BatchQuerySerializer(Shape):
    waiting = serializers.BooleanField(default=False, help_text="Only those that a supervisor has yet to decide.")


class PostingBatchSerializer(Shape):
    id = serializers.IntegerField()
    sort = serializers.CharField()
    state = serializers.ChoiceField(["on time", "late", "admitted", "proposed", "upheld", "rejected"])
    upload = serializers.IntegerField(source="intake.upload_id", allow_null=True)
    amends = serializers.IntegerField(source="amends_id", allow_null=True, help_text="A listing.")
    change = serializers.CharField()
    reason = serializers.CharField()
    count = serializers.IntegerField()
    first = serializers.DateTimeField()
    last = serializers.DateTimeField()
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()


class BatchDecisionSerializer(Strict):
    accepted = serializers.BooleanField()
    note = serializers.CharField(default="", allow_blank=True, max_length=4000)
