from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.markets.access import Right, markets_for, reports_for
from assessor.people.access import actor, require_role
from assessor.people.models import User
from assessor.refusals import Invalid
from assessor.web.api import Id, Strict, checked, listing, paged
from publishing.journal import actions, queries
from publishing.journal.kinds import SHAPES, Kind
from publishing.journal.models import LONGEST_LINE, LONGEST_TEXT, JournalEntry


class JournalClosingSerializer(serializers.Serializer[Any]):
    in_error = serializers.BooleanField()
    note = serializers.CharField()
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()


class JournalEntrySerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    kind = serializers.ChoiceField(Kind.values)
    date = serializers.DateField()
    title = serializers.CharField()
    party = serializers.CharField()
    text = serializers.CharField()
    report = serializers.CharField(source="report.code", allow_null=True)
    market = serializers.CharField(source="market.code", allow_null=True)
    person = serializers.CharField(source="person.username", allow_null=True)
    attendees = serializers.SerializerMethodField()
    minutes = serializers.IntegerField(source="minutes_id", allow_null=True)
    due = serializers.DateField(allow_null=True)
    version = serializers.IntegerField(allow_null=True)
    state = serializers.CharField()
    closing = JournalClosingSerializer(allow_null=True)
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()

    def get_attendees(self, entry: JournalEntry) -> list[str]:
        return [self._usernames[pk] for pk in entry.attendees]

    @cached_property
    def _usernames(self) -> dict[int, str]:
        return dict(User.objects.values_list("pk", "username"))


class NewJournalEntrySerializer(Strict):
    """Each kind takes only some of the fields."""

    kind = serializers.ChoiceField(Kind.values)
    date = serializers.DateField(required=False)
    title = serializers.CharField(max_length=LONGEST_LINE, required=False, allow_blank=True)
    party = serializers.CharField(max_length=LONGEST_LINE, required=False, allow_blank=True)
    text = serializers.CharField(max_length=LONGEST_TEXT, required=False, allow_blank=True)
    report = serializers.CharField(required=False, help_text="A code.")
    market = serializers.CharField(required=False, help_text="A code.")
    person = serializers.CharField(required=False, help_text="A username.")
    attendees = serializers.ListField(child=serializers.CharField(), required=False, max_length=500)
    minutes = Id(required=False, help_text="The entry that an action comes from.")
    due = serializers.DateField(required=False)
    replaces = serializers.IntegerField(required=False, help_text="The version of a guide that you edited, or 0.")


class JournalFiltersSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(Kind.values, required=False)
    report = serializers.CharField(required=False)
    market = serializers.CharField(required=False)
    current = serializers.BooleanField(required=False, help_text="Leave out what is closed, struck out or replaced.")

    def get_fields(self) -> dict[str, Any]:
        days = {"from": "first", "to": "last"}
        return super().get_fields() | {name: serializers.DateField(source=days[name], required=False) for name in days}


class CloseJournalEntrySerializer(Strict):
    note = serializers.CharField(max_length=4000)
    in_error = serializers.BooleanField(default=False, help_text="Strike it out, as a mistake.")


def _one(rows: QuerySet[Any], column: str, value: object, field: str) -> Any:
    if (found := rows.filter(**{column: value}).first()) is None:
        raise Invalid(**{field: f'There is no "{value}" that you can see.'})
    return found


class Journal(APIView):
    @extend_schema(
        operation_id="journal_list", parameters=[JournalFiltersSerializer], responses=listing(JournalEntrySerializer)
    )
    def get(self, request: Request) -> Response:
        """Newest first."""
        wanted = checked(JournalFiltersSerializer, request.query_params)
        return paged(request, queries.listed(actor(request), **wanted), JournalEntrySerializer)

    @extend_schema(request=NewJournalEntrySerializer, responses={201: JournalEntrySerializer})
    def post(self, request: Request) -> Response:
        user = actor(request)
        visible, data = queries.visible(user), checked(NewJournalEntrySerializer, request.data)
        require_role(user, *SHAPES[data["kind"]].writers)
        named: dict[str, tuple[QuerySet[Any], str]] = {
            "report": (reports_for(user, Right.DESK), "code"),
            "market": (markets_for(user, Right.DESK), "code"),
            "person": (queries.colleagues(), "username"),
            "minutes": (visible, "pk"),
        }
        data |= {field: _one(*named[field], data[field], field) for field in named if field in data}
        data["attendees"] = [_one(*named["person"], each, "attendees") for each in data.get("attendees", ())]
        return Response(JournalEntrySerializer(actions.write(**data, by=user)).data, status=201)


class Entry(APIView):
    @extend_schema(responses=JournalEntrySerializer)
    def get(self, request: Request, pk: int) -> Response:
        return Response(JournalEntrySerializer(get_object_or_404(queries.visible(actor(request)), pk=pk)).data)


class Close(APIView):
    @extend_schema(request=CloseJournalEntrySerializer, responses=JournalEntrySerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Close an action or an advertiser, or strike out a mistake."""
        visible = queries.visible(actor(request))
        found = get_object_or_404(visible, pk=pk)
        actions.close(found, **checked(CloseJournalEntrySerializer, request.data), by=actor(request))
        return Response(JournalEntrySerializer(visible.get(pk=pk)).data)
