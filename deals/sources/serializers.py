from typing import Any

from rest_framework import serializers

from assessor.web.api import Strict, listing
from deals.sources.models import Affiliation, Alias, Company, Source, SourceRole, Vetting
from deals.sources.register import Names


class CompanyName(serializers.CharField):
    """A registered company, by its name or an alias."""

    def run_validation(self, data: Any = serializers.empty) -> Any:
        name = super().run_validation(data) or ""
        names = Names(Company, [name])
        if name and not names.get(name):
            raise serializers.ValidationError(names.problem(name))
        return names.get(name)


class AliasSerializer(serializers.ModelSerializer[Alias]):
    class Meta:
        model = Alias
        fields = ["id", "name"]


class AffiliationSerializer(serializers.ModelSerializer[Affiliation]):
    parent = serializers.CharField()  # type: ignore[assignment]

    class Meta:
        model = Affiliation
        fields = ["id", "parent", "start", "end"]


class CompanySerializer(serializers.ModelSerializer[Company]):
    aliases = AliasSerializer(many=True)
    affiliations = AffiliationSerializer(many=True)

    class Meta:
        model = Company
        fields = ["id", "name", "aliases", "affiliations"]


class SourceSerializer(serializers.ModelSerializer[Source]):
    aliases = AliasSerializer(many=True)
    company = serializers.CharField(allow_null=True)

    class Meta:
        model = Source
        fields = [
            "id",
            "name",
            "aliases",
            "role",
            "company",
            "contact_details",
            "confidential",
            "vetting",
            "vetting_reason",
        ]


class CompanyQuerySerializer(serializers.Serializer[Any]):
    q = serializers.CharField(default="", allow_blank=True)


class SourceQuerySerializer(CompanyQuerySerializer):
    vetting = serializers.ChoiceField(Vetting.choices, default="", allow_blank=True)
    role = serializers.ChoiceField(SourceRole.choices, default="", allow_blank=True)


class PartyNameSerializer(Strict):
    name = serializers.CharField(max_length=200)


class SourceDetailsSerializer(PartyNameSerializer):
    role = serializers.ChoiceField(SourceRole.choices)
    company = CompanyName(max_length=200, required=False, allow_null=True, allow_blank=True)
    contact_details = serializers.CharField(max_length=300, required=False, allow_blank=True)
    confidential = serializers.BooleanField(required=False)


class NewAliasSerializer(Strict):
    alias = serializers.CharField(max_length=200)


class StrikeAffiliationSerializer(Strict):
    reason = serializers.CharField(max_length=4000)


class VettingSerializer(Strict):
    vetting = serializers.ChoiceField(Vetting.choices)
    reason = serializers.CharField(max_length=4000)


class NewAffiliationSerializer(Strict):
    parent = CompanyName(max_length=200)  # type: ignore[assignment]
    start = serializers.DateField(required=False, allow_null=True)
    end = serializers.DateField(required=False, allow_null=True)


class EndAffiliationSerializer(Strict):
    end = serializers.DateField()


Companies = listing(CompanySerializer)
Sources = listing(SourceSerializer)
