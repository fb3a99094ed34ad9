"""What each period of a market delivers on a given day."""

from dataclasses import dataclass, replace
from datetime import date
from itertools import islice
from typing import get_args

from assessor.engine.almanac import Almanac
from assessor.engine.cycles import NOMINAL, cycles_from, middle, opens_its_month
from assessor.engine.errors import EngineError
from assessor.engine.methodology import Methodology
from assessor.engine.months import DAY, month_end, month_start
from assessor.engine.rolls import front_month
from assessor.engine.schema.periods import (
    DaysForward,
    HalfMonth,
    Month,
    PeriodRule,
    PipelineCycle,
    Quarter,
    RatableMonth,
    Undated,
    Weekday,
    Year,
)
from assessor.engine.wording import day_name, days_name, month_name


@dataclass(frozen=True, slots=True)
class Period:
    code: str
    symbol: str
    label: str
    start: date | None
    end: date | None
    note: str = ""  # what is unusual about today's dates


@dataclass(frozen=True, slots=True)
class Delivery:
    label: str
    start: date | None = None
    end: date | None = None
    note: str = ""


def periods_on(methodology: Methodology, day: date, almanac: Almanac) -> tuple[Period, ...]:
    return tuple(_period(methodology, rule, day, almanac) for rule in methodology.periods)


def has_rolled(methodology: Methodology, period: str, earlier: date, later: date, almanac: Almanac) -> bool:
    """Whether the period stands for another delivery, or another seasonal grade, than it did."""
    rule = _rule(methodology, period)
    return _identity(methodology, rule, earlier, almanac) != _identity(methodology, rule, later, almanac)


def same_delivery(methodology: Methodology, period: str, earlier: date, later: date, almanac: Almanac) -> str | None:
    """The period that, on the earlier day, held what this period holds on the later."""
    if not has_rolled(methodology, period, earlier, later, almanac):
        return period
    wanted = _identity(methodology, _rule(methodology, period), later, almanac)
    rolling = (rule for rule in methodology.periods if not isinstance(rule, Undated | DaysForward))
    return next((rule.code for rule in rolling if _identity(methodology, rule, earlier, almanac) == wanted), None)


def delivery_on(rule: PeriodRule, market: str, calendar: str, day: date, almanac: Almanac) -> Delivery:
    """What a period rule gives on a day, once any moved roll is allowed for."""
    usual = _delivery(rule, calendar, day, almanac)
    moved = None if isinstance(rule, Undated | DaysForward) else almanac.moved_roll(market, day)
    if moved is None:
        return usual
    old = _delivery(rule, calendar, almanac.previous_open(calendar, moved.usual), almanac)
    new = _delivery(rule, calendar, moved.usual, almanac)
    if old.label == new.label:
        return usual
    note = f"The roll of {day_name(moved.usual)} was moved to {day_name(moved.moved_to)}."
    return replace(new if day >= moved.moved_to else old, note=note)


def _rule(methodology: Methodology, period: str) -> PeriodRule:
    for rule in methodology.periods:
        if rule.code == period:
            return rule
    raise EngineError(f"{methodology.code} has no period {period}.")


def _period(methodology: Methodology, rule: PeriodRule, day: date, almanac: Almanac) -> Period:
    delivery = delivery_on(rule, methodology.code, methodology.calendar, day, almanac)
    start = delivery.start
    if isinstance(rule, Month) and rule.balance and start and delivery.end and start < day <= delivery.end:
        start = day
    label = ", ".join(filter(None, (delivery.label, _grade(methodology, start or day))))
    return Period(rule.code, methodology.symbol(rule.code), label, start, delivery.end, delivery.note)


def _identity(methodology: Methodology, rule: PeriodRule, day: date, almanac: Almanac) -> tuple[object, str]:
    delivery = delivery_on(rule, methodology.code, methodology.calendar, day, almanac)
    what = (delivery.start, delivery.end) if delivery.start else delivery.label
    return None if isinstance(rule, DaysForward) else what, _grade(methodology, delivery.start or day)


def _grade(methodology: Methodology, day: date) -> str:
    return next((grade.name for grade in methodology.grades if grade.holds(day.month, day.day)), "")


def _delivery(rule: PeriodRule, calendar: str, day: date, almanac: Almanac) -> Delivery:
    match rule:
        case Undated():
            return Delivery(rule.name or "Spot")
        case DaysForward():
            return _days_forward(rule, calendar, day, almanac)
        case HalfMonth():
            return _half_month(day + DAY * rule.lead_days, rule.ahead)
        case Month():
            month = month_start(front_month(rule.roll, calendar, day, almanac), rule.ahead)
            while rule.months and month.month not in rule.months:
                month = month_start(month, 1)
            return Delivery(month_name(month), month, month_end(month))
        case Quarter():
            front = front_month(rule.roll, calendar, day, almanac)
            start = month_start(front, 3 * rule.ahead - (front.month - 1) % 3)
            return Delivery(f"Q{start.month // 3 + 1} {start.year}", start, month_end(start, 2))
        case Year():
            year = day.year + rule.ahead - (day.isoformat()[5:] < rule.rolls_on)
            if rule.kind == "vintage":
                return Delivery(f"Vintage {year}")
            return Delivery(str(year), date(year, 1, 1), date(year, 12, 31))
        case PipelineCycle() | RatableMonth():
            return _scheduled(rule, day, almanac)


def _days_forward(rule: DaysForward, calendar: str, day: date, almanac: Almanac) -> Delivery:
    weekday = get_args(Weekday)[day.weekday()]
    span = next((span for span in rule.by_weekday if span.weekday == weekday), rule)
    start, end = (
        almanac.shift(calendar, day, days) if rule.business_days else day + DAY * days
        for days in (span.first, span.last)
    )
    return Delivery(days_name(start, end), start, end)


def _half_month(day: date, ahead: int) -> Delivery:
    months, second_half = divmod((day.day > 15) + ahead, 2)
    month = month_start(day, months)
    if second_half:
        return Delivery(f"H2 {month_name(month)}", month.replace(day=16), month_end(month))
    return Delivery(f"H1 {month_name(month)}", month, month.replace(day=15))


def _scheduled(rule: PipelineCycle | RatableMonth, day: date, almanac: Almanac) -> Delivery:
    cycles = cycles_from(rule.schedule, rule.cycles_a_month, day, almanac, trades_into=rule.trades_into_days)
    cycle = next(islice(cycles, rule.ahead if isinstance(rule, PipelineCycle) else 0, None))
    note = f"The {rule.schedule} schedule has no cycle on record here, so the dates are nominal."
    note = note if cycle.name == NOMINAL else ""
    if isinstance(rule, PipelineCycle):
        return Delivery(f"{cycle.name}, {days_name(cycle.start, cycle.end)}", cycle.start, cycle.end, note)
    under_way = rule.trades_until == "first-cycle" and not opens_its_month(cycle, rule.cycles_a_month)
    month = month_start(middle(cycle), rule.ahead + under_way)
    return Delivery(month_name(month), month, month_end(month), note)
