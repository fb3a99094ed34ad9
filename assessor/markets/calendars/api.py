from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor import clock
from assessor.engine.almanac import Cycle
from assessor.engine.calendars import CALENDARS
from assessor.engine.errors import EngineError
from assessor.markets.calendars import actions, queries
from assessor.markets.calendars.almanacs import history
from assessor.markets.models import DayState
from assessor.people.access import EDITORIAL, STAFF, actor, require_role
from assessor.people.models import Role
from assessor.refusals import Invalid
from assessor.web.api import Strict, Verdict, checked, listing, paged


class YearSerializer(serializers.Serializer[Any]):
    year = serializers.IntegerField(min_value=1900, max_value=2200, default=lambda: clock.now().year)


class SpecialDaySerializer(serializers.Serializer[Any]):
    date = serializers.DateField()
    state = serializers.ChoiceField(DayState.values)
    closes = serializers.TimeField(source="own.closes", allow_null=True)
    holiday = serializers.CharField()


class CalendarDaySerializer(Strict):
    date = serializers.DateField()
    state = serializers.ChoiceField(DayState.values)
    closes = serializers.TimeField(default=None, allow_null=True)
    reason = serializers.CharField(max_length=4000)


class Days(APIView):
    @extend_schema(parameters=[YearSerializer], responses=listing(SpecialDaySerializer))
    def get(self, request: Request, code: str) -> Response:
        """A year's holidays, and the desk's own closures, early closes and openings."""
        require_role(actor(request), *STAFF)
        if code not in CALENDARS:
            raise Http404
        try:
            days = queries.special_days(code, checked(YearSerializer, request.query_params)["year"])
        except EngineError as error:
            raise Invalid(year=str(error)) from None
        return paged(request, days, SpecialDaySerializer)

    @extend_schema(request=CalendarDaySerializer, responses={201: CalendarDaySerializer})
    def post(self, request: Request, code: str) -> Response:
        require_role(user := actor(request), Role.SUPERVISOR)
        sent = checked(CalendarDaySerializer, request.data)
        actions.set_day(
            code, sent["date"], DayState(sent["state"]), closes=sent["closes"], reason=sent["reason"], by=user
        )
        return Response(CalendarDaySerializer(sent).data, status=201)


class CycleSerializer(Strict):
    name = serializers.CharField(max_length=100)
    start = serializers.DateField()
    end = serializers.DateField()
    last_trading_day = serializers.DateField()


class ScheduleSerializer(Strict):
    cycles = CycleSerializer(many=True)
    reason = serializers.CharField(max_length=4000)


class Cycles(APIView):
    @extend_schema(responses=ScheduleSerializer)
    def get(self, request: Request, code: str) -> Response:
        require_role(actor(request), *STAFF)
        return Response(ScheduleSerializer(history().latest().schedules.get(code) or {"cycles": [], "reason": ""}).data)

    @extend_schema(request=ScheduleSerializer, responses=ScheduleSerializer)
    def put(self, request: Request, code: str) -> Response:
        """Replace the whole of a pipeline's schedule."""
        require_role(user := actor(request), *EDITORIAL)
        sent = checked(ScheduleSerializer, request.data)
        cycles = [Cycle(code, **each) for each in sent["cycles"]]
        return Response(ScheduleSerializer(actions.set_cycles(code, cycles, reason=sent["reason"], by=user)).data)


class RollMoveSerializer(Strict):
    id = serializers.IntegerField(read_only=True)
    markets = serializers.ListField(child=serializers.CharField())
    usual = serializers.DateField(help_text="The first day on which the new periods would be assessed.")
    moved_to = serializers.DateField()
    reason = serializers.CharField(max_length=4000)
    state = serializers.CharField(read_only=True)


class Rolls(APIView):
    @extend_schema(responses=listing(RollMoveSerializer))
    def get(self, request: Request) -> Response:
        require_role(actor(request), *STAFF)
        return paged(request, queries.moves(actor(request)), RollMoveSerializer)

    @extend_schema(request=RollMoveSerializer, responses={201: RollMoveSerializer})
    def post(self, request: Request) -> Response:
        """Propose to move a roll."""
        require_role(user := actor(request), *EDITORIAL)
        sent = checked(RollMoveSerializer, request.data)
        move = actions.propose_move(queries.markets_named(user, sent.pop("markets")), **sent, by=user)
        return Response(RollMoveSerializer(move).data, status=201)


class DecideRoll(APIView):
    @extend_schema(request=Verdict, responses=RollMoveSerializer)
    def post(self, request: Request, pk: int) -> Response:
        moves = queries.moves(actor(request))
        actions.decide_move(get_object_or_404(moves, pk=pk), **checked(Verdict, request.data), by=actor(request))
        return Response(RollMoveSerializer(moves.get(pk=pk)).data)
