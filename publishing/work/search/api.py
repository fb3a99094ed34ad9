from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import actor, auditors_may_post
from assessor.web.api import Strict, checked
from publishing.work.search.finding import LONGEST, find


class SearchSerializer(Strict):
    q = serializers.CharField(max_length=LONGEST)
    limit = serializers.IntegerField(min_value=1, max_value=200, default=20, help_text="Of each kind.")


class SearchResultSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(help_text="`page`, `market`, `name` or `deal`.")
    title = serializers.CharField()
    detail = serializers.CharField()
    page = serializers.CharField()


class SearchAnswerSerializer(serializers.Serializer[Any]):
    results = SearchResultSerializer(many=True)
    more = serializers.ListField(child=serializers.CharField(), help_text="The kinds of which more match.")


@auditors_may_post
class Search(APIView):
    @extend_schema(parameters=[SearchSerializer], responses=SearchAnswerSerializer)
    def get(self, request: Request) -> Response:
        """Markets, pages, names and deals, as far as you may see them."""
        return _answer(request, request.query_params)

    @extend_schema(request=SearchSerializer, responses=SearchAnswerSerializer)
    def post(self, request: Request) -> Response:
        """The same, with the words kept out of the address, which a proxy may log."""
        return _answer(request, request.data)


def _answer(request: Request, data: Any) -> Response:
    wanted = checked(SearchSerializer, data)
    groups = find(actor(request), wanted["q"], most=wanted["limit"])
    results = [
        {"kind": group.kind, "title": hit.title, "detail": hit.detail, "page": hit.url}
        for group in groups
        for hit in group.hits
    ]
    return Response({"results": results, "more": [group.kind for group in groups if group.has_more]})
