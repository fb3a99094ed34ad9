from typing import Any

from rest_framework import serializers

from assessor.people.changes.holding import terms_of
from assessor.people.models import AccessKind, AccessProposal, Role, User
from assessor.web.api import Strict, listing


def _password() -> serializers.CharField:
    return serializers.CharField(max_length=500, trim_whitespace=False)


class AccountSerializer(serializers.ModelSerializer[User]):
    has_second_factor = serializers.BooleanField()

    class Meta:
        model = User
        fields = [
            "id",
            "username",
            "name",
            "email",
            "role",
            "is_active",
            "access_until",
            "has_second_factor",
            "last_login",
        ]


class PeopleQuerySerializer(serializers.Serializer[Any]):
    q = serializers.CharField(default="", allow_blank=True)
    role = serializers.ChoiceField(Role.choices, default="", allow_blank=True)


class _Details(Strict):
    name = serializers.CharField(max_length=150)
    email = serializers.EmailField(max_length=254, required=False, allow_blank=True)
    role = serializers.ChoiceField(Role.choices)
    access_until = serializers.DateField(required=False, allow_null=True)


class SetPasswordSerializer(Strict):
    password = _password()
    temporary = serializers.BooleanField(default=True, help_text="It must be replaced on signing in.")


class NewPersonSerializer(_Details, SetPasswordSerializer):
    username = serializers.CharField(max_length=150)


class PersonChangeSerializer(_Details):
    is_active = serializers.BooleanField()


class OwnPasswordSerializer(Strict):
    password = _password()


class ChangePasswordSerializer(OwnPasswordSerializer):
    current = _password()


class TokenSerializer(serializers.Serializer[Any]):
    id = serializers.CharField(source="handle")
    name = serializers.CharField()
    created = serializers.DateTimeField()
    expires = serializers.DateTimeField(source="expiry")
    feeds_only = serializers.BooleanField()


class NewTokenSerializer(OwnPasswordSerializer):
    name = serializers.CharField(max_length=100)
    days = serializers.IntegerField(min_value=1, max_value=100_000, required=False)
    feeds_only = serializers.BooleanField(default=False, help_text="A key for the address of the CSV and Atom feeds.")


class IssuedTokenSerializer(TokenSerializer):
    secret = serializers.CharField()


class SecondFactorOfferSerializer(serializers.Serializer[Any]):
    secret = serializers.CharField()
    address = serializers.CharField()


class SecondFactorSerializer(OwnPasswordSerializer):
    secret = serializers.RegexField(r"^[A-Z2-7]{32}\Z")
    code = serializers.CharField(max_length=40)


class RecoveryCodesSerializer(serializers.Serializer[Any]):
    recovery_codes = serializers.ListField(child=serializers.CharField())


class AccessPolicySerializer(Strict):
    second_factor_roles = serializers.ListField(child=serializers.ChoiceField(Role.choices))
    idle_minutes = serializers.IntegerField()
    lockout_failures = serializers.IntegerField()
    lockout_minutes = serializers.IntegerField()
    password_length = serializers.IntegerField()
    password_days = serializers.IntegerField(allow_null=True)
    token_days = serializers.IntegerField()
    second_person = serializers.BooleanField(help_text="Changes of access, and of these rules, wait for one.")


class AccessProposalSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    kind = serializers.CharField(help_text=f"One of {', '.join(AccessKind.values)}.")
    person = serializers.IntegerField(source="person_id", allow_null=True, help_text="Null: the rules of access.")
    title = serializers.CharField()
    terms = serializers.SerializerMethodField()
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()
    state = serializers.CharField(help_text="One of waiting, approved, rejected, withdrawn.")
    decided_by = serializers.CharField(source="decision.by.username", allow_null=True)
    note = serializers.CharField(source="decision.note", allow_null=True)

    def get_terms(self, proposal: AccessProposal) -> list[str]:
        return terms_of(proposal)


People = listing(AccountSerializer)
Tokens = listing(TokenSerializer)
