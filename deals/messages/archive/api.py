from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import DESK, actor, auditors_may_post, require_role
from assessor.web.api import Id, Strict, checked, listing, paged
from deals.messages.archive import actions, queries
from deals.messages.archive.forms import as_arguments
from deals.messages.archive.models import Outcome
from deals.messages.archive.search import PAGE, search

Shape = serializers.Serializer[Any]


class ArchiveQuerySerializer(Strict):
    q = serializers.CharField(default="", allow_blank=True, max_length=200, help_text="Words, and phrases in quotes.")
    editor = serializers.CharField(default="", allow_blank=True, max_length=200, help_text="A username.")
    to = serializers.DateField(default=None)
    before = Id(default=None, help_text="From the page before.")
    limit = serializers.IntegerField(default=PAGE, min_value=1, max_value=1000)

    def get_fields(self) -> dict[str, Any]:
        source = serializers.CharField(default="", allow_blank=True, max_length=200)
        return super().get_fields() | {"from": serializers.DateField(default=None), "source": source}


class ArchivedMessageSerializer(Shape):
    id = serializers.IntegerField()
    sent = serializers.DateTimeField()
    arrived = serializers.DateTimeField(source="at")
    channel = serializers.CharField()
    sender = serializers.CharField()
    sender_name = serializers.CharField()
    source = serializers.CharField(allow_null=True, help_text="If known on arrival.")  # type: ignore[assignment]
    editor = serializers.CharField(source="editor.username", allow_null=True)
    conversation = serializers.CharField()
    subject = serializers.CharField()
    text = serializers.CharField()


class MarkedMessageSerializer(Shape):
    message = ArchivedMessageSerializer()
    marks = serializers.ListField(
        child=serializers.ListField(child=serializers.IntegerField()),
        help_text="The start and end of each match in the text, in characters.",
    )


class ArchivePageSerializer(Shape):
    results = MarkedMessageSerializer(many=True)
    before = serializers.IntegerField(allow_null=True, help_text="Send it for the next page. Null on the last.")


@auditors_may_post
class Archive(APIView):
    @extend_schema(parameters=[ArchiveQuerySerializer], responses=ArchivePageSerializer)
    def get(self, request: Request) -> Response:
        """Messages, newest first. Dates are those of UTC."""
        return self._answer(request, request.query_params)

    @extend_schema(request=ArchiveQuerySerializer, responses=ArchivePageSerializer)
    def post(self, request: Request) -> Response:
        """The same, with the words kept out of the address, and so out of a proxy's log."""
        return self._answer(request, request.data)

    def _answer(self, request: Request, asked: Any) -> Response:
        require_role(actor(request), *DESK)
        found = search(actor(request), **as_arguments(checked(ArchiveQuerySerializer, asked)))
        return Response(ArchivePageSerializer(found).data)


class NewKeywordSerializer(Strict):
    text = serializers.CharField(max_length=200)


class KeywordSerializer(NewKeywordSerializer):
    id = serializers.IntegerField()
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()


class Keywords(APIView):
    @extend_schema(responses=listing(KeywordSerializer))
    def get(self, request: Request) -> Response:
        return paged(request, queries.keywords(actor(request)), KeywordSerializer)

    @extend_schema(request=NewKeywordSerializer, responses={201: KeywordSerializer})
    def post(self, request: Request) -> Response:
        require_role(actor(request), *queries.REVIEWERS)
        keyword = actions.add_keyword(**checked(NewKeywordSerializer, request.data), by=actor(request))
        return Response(KeywordSerializer(keyword).data, status=201)


class OneKeyword(APIView):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        actions.remove_keyword(get_object_or_404(queries.keywords(actor(request)), pk=pk), by=actor(request))
        return Response(status=204)


class NewHitReviewSerializer(Strict):
    outcome = serializers.ChoiceField(Outcome.choices)
    note = serializers.CharField(max_length=4000)


class HitReviewSerializer(NewHitReviewSerializer):
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()


class KeywordHitSerializer(Shape):
    id = serializers.IntegerField()
    at = serializers.DateTimeField()
    keywords = serializers.ListField(child=serializers.CharField())
    message = ArchivedMessageSerializer()
    review = HitReviewSerializer(allow_null=True)


class HitQuerySerializer(Shape):
    reviewed = serializers.BooleanField(default=False)


class Hits(APIView):
    @extend_schema(parameters=[HitQuerySerializer], responses=listing(KeywordHitSerializer))
    def get(self, request: Request) -> Response:
        """Those that wait, oldest first, or those reviewed, newest first."""
        found = queries.hits(actor(request), **checked(HitQuerySerializer, request.query_params))
        return paged(request, found, KeywordHitSerializer)


class ReviewHit(APIView):
    @extend_schema(request=NewHitReviewSerializer, responses=KeywordHitSerializer)
    def post(self, request: Request, pk: int) -> Response:
        found = queries.hits(actor(request))
        hit = get_object_or_404(found, pk=pk)
        actions.review(hit, **checked(NewHitReviewSerializer, request.data), by=actor(request))
        return Response(KeywordHitSerializer(found.get(pk=pk)).data)
