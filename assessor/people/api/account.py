"""The caller's own account. Whatever would outlast the token asks for the password as well."""

from datetime import timedelta

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people import actions, lockout, passwords, second_factor
from assessor.people.access import actor, auditors_may_post
from assessor.people.api import serializers as shapes
from assessor.people.tokens import tokens_of
from assessor.web.api import checked, paged


class Account(APIView):
    @extend_schema(responses=shapes.AccountSerializer)
    def get(self, request: Request) -> Response:
        return Response(shapes.AccountSerializer(actor(request)).data)


@auditors_may_post
class Password(APIView):
    @extend_schema(request=shapes.ChangePasswordSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        passwords.change_password(**checked(shapes.ChangePasswordSerializer, request.data), by=actor(request))
        return Response(status=204)


@auditors_may_post
class Tokens(APIView):
    @extend_schema(responses=shapes.Tokens)
    def get(self, request: Request) -> Response:
        return paged(request, tokens_of(actor(request)), shapes.TokenSerializer)

    @extend_schema(request=shapes.NewTokenSerializer, responses={201: shapes.IssuedTokenSerializer})
    def post(self, request: Request) -> Response:
        """The secret is in this answer only."""
        user, data = actor(request), checked(shapes.NewTokenSerializer, request.data)
        lockout.confirm_password(user, data["password"])
        lasts = timedelta(days=data["days"]) if "days" in data else None
        token, secret = actions.issue_token(data["name"], lasts=lasts, feeds_only=data["feeds_only"], by=user)
        return Response({**shapes.TokenSerializer(token).data, "secret": secret}, status=201)


@auditors_may_post
class Token(APIView):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, handle: str) -> Response:
        token = get_object_or_404(tokens_of(user := actor(request)), digest__startswith=handle)
        actions.revoke_token(token, by=user)
        return Response(status=204)


@auditors_may_post
class SecondFactor(APIView):
    @extend_schema(responses=shapes.SecondFactorOfferSerializer)
    def get(self, request: Request) -> Response:
        """A fresh key to put into an app. Nothing is stored until it is posted back with a code."""
        secret = second_factor.new_secret()
        return Response({"secret": secret, "address": second_factor.address(actor(request), secret)})

    @extend_schema(request=shapes.SecondFactorSerializer, responses={201: shapes.RecoveryCodesSerializer})
    def post(self, request: Request) -> Response:
        codes = second_factor.enrol(**checked(shapes.SecondFactorSerializer, request.data), by=actor(request))
        return Response({"recovery_codes": codes}, status=201)


@auditors_may_post
class GiveUpSecondFactor(APIView):
    @extend_schema(request=shapes.OwnPasswordSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        second_factor.give_up(**checked(shapes.OwnPasswordSerializer, request.data), by=actor(request))
        return Response(status=204)


@auditors_may_post
class RecoveryCodes(APIView):
    @extend_schema(request=shapes.OwnPasswordSerializer, responses=shapes.RecoveryCodesSerializer)
    def post(self, request: Request) -> Response:
        data = checked(shapes.OwnPasswordSerializer, request.data)
        return Response({"recovery_codes": second_factor.renew_recovery_codes(**data, by=actor(request))})
