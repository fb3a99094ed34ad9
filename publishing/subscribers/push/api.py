from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import actor, require_role
from assessor.people.models import Role
from assessor.web.api import Strict, checked, listing, paged
from publishing.subscribers.push import actions, queries


class MailChoiceSerializer(Strict):
    prices = serializers.ListField(child=serializers.CharField(), default=list, help_text="Codes of reports.")
    files = serializers.ListField(child=serializers.CharField(), default=list, help_text="Codes of reports.")


class Mail(APIView):
    @extend_schema(responses=MailChoiceSerializer)
    def get(self, request: Request) -> Response:
        """Which reports you get by e-mail: their prices at each release, and their files at each issue."""
        require_role(actor(request), Role.SUBSCRIBER)
        return Response(queries.mail_chosen(actor(request)))

    @extend_schema(request=MailChoiceSerializer, responses=MailChoiceSerializer)
    def put(self, request: Request) -> Response:
        actions.choose_mail(**checked(MailChoiceSerializer, request.data), by=actor(request))
        return self.get(request)


class NewWebhookSerializer(Strict):
    url = serializers.CharField(max_length=500)


class WebhookSerializer(NewWebhookSerializer):
    id = serializers.IntegerField()
    owner = serializers.CharField(source="owner.username")


class AddedWebhookSerializer(WebhookSerializer):
    secret = serializers.CharField(help_text="Shown only now.")


class Webhooks(APIView):
    @extend_schema(responses=listing(WebhookSerializer))
    def get(self, request: Request) -> Response:
        return paged(request, queries.webhooks(actor(request)), WebhookSerializer)

    @extend_schema(request=NewWebhookSerializer, responses={201: AddedWebhookSerializer})
    def post(self, request: Request) -> Response:
        require_role(actor(request), Role.SUBSCRIBER)
        hook = actions.add_webhook(**checked(NewWebhookSerializer, request.data), by=actor(request))
        return Response(AddedWebhookSerializer(hook).data, status=201)


class OneWebhook(APIView):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        actions.remove_webhook(get_object_or_404(queries.webhooks(actor(request)), pk=pk), by=actor(request))
        return Response(status=204)


class TryWebhook(APIView):
    @extend_schema(request=None, responses={202: None})
    def post(self, request: Request, pk: int) -> Response:
        actions.try_webhook(get_object_or_404(queries.webhooks(actor(request)), pk=pk), by=actor(request))
        return Response(status=202)


class AttemptSerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    error = serializers.CharField(help_text="Blank: delivered.")


class DeliveryQuerySerializer(serializers.Serializer[Any]):
    state = serializers.ChoiceField(list(queries.STATES), default="")


class DeliverySerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    key = serializers.UUIDField(help_text="The `webhook-id` header, or the start of the Message-ID.")
    channel = serializers.CharField()
    address = serializers.CharField()
    subject = serializers.CharField()
    state = serializers.ChoiceField(list(queries.STATES))
    at = serializers.DateTimeField()
    attempts = AttemptSerializer(many=True)


class Deliveries(APIView):
    @extend_schema(parameters=[DeliveryQuerySerializer], responses=listing(DeliverySerializer))
    def get(self, request: Request) -> Response:
        """Newest first."""
        wanted = checked(DeliveryQuerySerializer, request.query_params)
        return paged(request, queries.deliveries(actor(request), **wanted), DeliverySerializer)


class SendAgain(APIView):
    @extend_schema(request=None, responses={202: None})
    def post(self, request: Request, pk: int) -> Response:
        actions.send_again(get_object_or_404(queries.deliveries(actor(request)), pk=pk), by=actor(request))
        return Response(status=202)
