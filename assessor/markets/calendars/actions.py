"""Changing the desk's calendars. Days that are over keep the calendar that they had."""

import re
from collections.abc import Sequence
from datetime import date, time
from itertools import pairwise

from assessor import clock
from assessor.audit import trail
from assessor.audit.deciding import require_decidable
from assessor.audit.trail import action
from assessor.canonical import plain
from assessor.engine.almanac import Cycle
from assessor.engine.calendars import CALENDARS
from assessor.engine.errors import EngineError
from assessor.engine.periods import has_rolled
from assessor.markets import locks
from assessor.markets.access import Right, reports_for, require_assessor, require_supervisor
from assessor.markets.calendars import queries
from assessor.markets.calendars.almanacs import DeskAlmanac
from assessor.markets.models import CalendarDay, CycleSchedule, DayState, Market, RollDecision, RollMove
from assessor.markets.rulebook import Rulebook, written
from assessor.people.models import User
from assessor.refusals import Conflict, Forbidden, Invalid, require_text

FURTHEST_MOVE = 14  # days; a roll moved further could pass the next one


@action
def set_day(calendar: str, day: date, state: DayState, *, closes: time | None = None, reason: str, by: User) -> None:
    """Close a day, close it early, open it, or put it back as the standing calendar has it."""
    if not reports_for(by, Right.SUPERVISE).exists():
        raise Forbidden("not_supervisor", "Only a supervisor can change a calendar.")
    require_text(reason=reason)
    if calendar not in CALENDARS:
        raise Invalid(calendar=f"The calendars are {', '.join(CALENDARS)}.")
    if state == DayState.EARLY and closes is None:
        raise Invalid(closes="Say when it closes.")
    locks.touch_all()
    markets, rulebook = queries.markets_on(calendar)
    if day < max(map(rulebook.today, markets), default=clock.now().date()):
        raise Invalid(date="That day is over for some of the markets on this calendar, and keeps the calendar it had.")
    signed = ("submitted", "approved", "released")
    on_calendar = Market.objects.filter(pk__in=[each.pk for each in markets])
    if market := on_calendar.filter(assessments__date=day, assessments__status__in=signed).first():
        raise Conflict("under_way", f"{market} has been submitted for that day already.")
    closes = closes if state in (DayState.EARLY, DayState.OPEN) else None
    made = {"last_input": locks.last_input(), "reason": reason, "by": by, "at": clock.now()}
    row = CalendarDay.objects.create(calendar=calendar, date=day, state=state, closes=closes, **made)
    summary = f"Set {written(day)} on the {calendar} calendar: {row.get_state_display().lower()}"
    trail.enter("calendar.changed", summary, by=by, about=[row], why=reason, after={"closes": closes})


@action
def set_cycles(code: str, cycles: Sequence[Cycle], *, seen: int | None = None, reason: str, by: User) -> CycleSchedule:
    """Replace a pipeline's schedule. `seen` is the id of the one that was edited, or 0 if there was none."""
    if not reports_for(by, Right.ASSESS).exists():
        raise Forbidden("not_assessor", "Only an editor with a grant can change a schedule.")
    require_text(reason=reason)
    if not re.fullmatch(r"[A-Z0-9-]{1,48}", code):
        raise Invalid(code="A schedule's code is capitals, digits and hyphens.")
    cycles = sorted(cycles, key=lambda cycle: cycle.start)
    _require_in_order(cycles)
    locks.touch_all()
    old = CycleSchedule.objects.filter(code=code).order_by("pk").last()
    if seen is not None and seen != (old.pk if old else 0):
        raise Conflict("stale", "A colleague has changed this schedule meanwhile. Look at it again first.")
    rows = plain([[each.name, each.start, each.end, each.last_trading_day] for each in cycles])
    schedule = CycleSchedule.objects.create(
        code=code, rows=rows, last_input=locks.last_input(), reason=reason, by=by, at=clock.now()
    )
    before, after = ({name: " ".join(days) for name, *days in each} for each in (old.rows if old else [], rows))
    trail.enter(
        "cycles.changed",
        f"Changed the {code} schedule",
        by=by,
        about=[schedule],
        why=reason,
        before=before,
        after=after,
    )
    return schedule


def _require_in_order(cycles: Sequence[Cycle]) -> None:
    for cycle in cycles:
        if not cycle.name.strip():
            raise Invalid(cycles=f"The cycle that starts on {written(cycle.start)} needs a name.")
        if cycle.end < cycle.start or cycle.last_trading_day > cycle.end:
            raise Invalid(cycles=f"{cycle.name} must start, and stop trading, no later than it ends.")
        if not 2000 <= cycle.last_trading_day.year <= cycle.end.year <= 2100:
            raise Invalid(cycles=f"Check the years of {cycle.name}.")
    for one, other in pairwise(cycles):
        if other.start <= one.end or other.last_trading_day <= one.last_trading_day:
            raise Invalid(cycles=f"{other.name} must start after {one.name} ends, and trade for longer.")


@action
def propose_move(markets: Sequence[Market], *, usual: date, moved_to: date, reason: str, by: User) -> RollMove:
    """`usual` is the first day on which the new periods would be assessed."""
    require_assessor(by, *markets)
    require_text(reason=reason)
    if not markets:
        raise Invalid(markets="Choose at least one market.")
    if abs((moved_to - usual).days) > FURTHEST_MOVE:
        raise Invalid(moved_to=f"A roll moves by {FURTHEST_MOVE} days at the most.")
    codes = sorted({market.code for market in markets})
    move = RollMove(markets=codes, usual=usual, moved_to=moved_to, reason=reason, by=by, at=clock.now())
    _require_movable(move, markets)
    move.save()
    trail.enter("roll.proposed", f"Proposed {move}", by=by, about=[move, *markets], why=reason)
    return move


@action
def decide_move(move: RollMove, *, approved: bool, note: str = "", by: User) -> None:
    markets = list(Market.objects.filter(code__in=move.markets).select_related("report"))
    require_supervisor(by, *markets)
    locks.touch_all()
    require_decidable(RollDecision, move, approved=approved, note=note, by=by)
    if approved:
        _require_movable(move, markets)
    RollDecision.objects.create(move=move, approved=approved, note=note, by=by, at=clock.now())
    verb = "approved" if approved else "rejected"
    trail.enter(f"roll.{verb}", f"{verb.capitalize()} {move}", by=by, about=[move, *markets], why=note)


def _require_movable(move: RollMove, markets: Sequence[Market]) -> None:
    rulebook = Rulebook(markets)
    almanac = rulebook.almanac
    unmoved = DeskAlmanac([*almanac.days.values(), *almanac.schedules.values()])
    for market in markets:
        earlier = almanac.moves.get((market.code, move.usual))
        if min(move.moved_to, earlier.moved_to if earlier else move.usual) < rulebook.today(market):
            raise Invalid(moved_to=f"That would change days of {market} that are over.")
        try:
            rules = rulebook.rules_on(market, move.usual)
            eve = rules and unmoved.previous_open(rules.calendar, move.usual)
            if not (rules and eve and unmoved.is_open(rules.calendar, move.usual)):
                raise Invalid(usual=f"{market} is not published on {written(move.usual)}.")
            if not any(has_rolled(rules, period, eve, move.usual, unmoved) for period in rules.period_codes):
                raise Invalid(usual=f"No period of {market} rolls on {written(move.usual)}.")
        except EngineError as error:
            raise Invalid(usual=str(error)) from None
