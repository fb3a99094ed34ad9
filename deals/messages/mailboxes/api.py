from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.markets.models import Report
from assessor.people.access import actor, require_role
from assessor.web.api import Strict, checked, listing, paged
from deals.messages.mailboxes import actions, queries
from deals.messages.mailboxes.models import Security


class MailboxFields(Strict):
    host = serializers.CharField(max_length=253)
    port = serializers.IntegerField(min_value=1, max_value=65535, required=False, help_text="993 for TLS, else 143.")
    security = serializers.ChoiceField(Security.values, default=Security.TLS.value)
    username = serializers.CharField(max_length=200)
    folder = serializers.CharField(max_length=200, default="INBOX")
    since = serializers.DateField(default=None, allow_null=True, help_text="Earlier e-mail is left.")
    reports: Any = serializers.SlugRelatedField("code", many=True, queryset=Report.objects.all())
    editor: Any = serializers.SlugRelatedField("username", queryset=queries.editors(), default=None, allow_null=True)


class MailboxPasswordSerializer(Strict):
    password = serializers.CharField(max_length=500, trim_whitespace=False, write_only=True)


class NewMailboxSerializer(MailboxFields, MailboxPasswordSerializer):
    pass


class MailboxSerializer(MailboxFields):
    id = serializers.IntegerField()
    polled_at = serializers.DateTimeField(allow_null=True)
    worked_at = serializers.DateTimeField(allow_null=True, help_text="The last poll that had no problem.")
    problem = serializers.CharField(allow_blank=True, help_text="Of the last poll.")
    taken = serializers.IntegerField(help_text="How many e-mails it has brought.")
    unread = serializers.IntegerField(help_text="How many of those could not be read.")


class Mailboxes(APIView):
    @extend_schema(responses=listing(MailboxSerializer))
    def get(self, request: Request) -> Response:
        """The IMAP mailboxes that the worker polls, each with how its last poll went."""
        return paged(request, queries.mailboxes(actor(request)), MailboxSerializer)

    @extend_schema(request=NewMailboxSerializer, responses={201: MailboxSerializer})
    def post(self, request: Request) -> Response:
        require_role(user := actor(request), *queries.KEEPERS)
        mailbox = actions.add_mailbox(**checked(NewMailboxSerializer, request.data), by=user)
        return Response(MailboxSerializer(queries.mailboxes(user).get(pk=mailbox.pk)).data, status=201)


class OneMailbox(APIView):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        """Stop polling it and forget its password. What it brought stays."""
        actions.remove_mailbox(get_object_or_404(queries.mailboxes(actor(request)), pk=pk), by=actor(request))
        return Response(status=204)


class MailboxPassword(APIView):
    @extend_schema(request=MailboxPasswordSerializer, responses={204: None})
    def put(self, request: Request, pk: int) -> Response:
        mailbox = get_object_or_404(queries.mailboxes(actor(request)), pk=pk)
        actions.change_password(mailbox, **checked(MailboxPasswordSerializer, request.data), by=actor(request))
        return Response(status=204)
