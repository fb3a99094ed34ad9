"""Period rules in plain words."""

from collections.abc import Iterator

from assessor.engine.methodology import Methodology
from assessor.engine.schema.periods import (
    DayOfMonthRoll,
    DaysForward,
    ExpiryRoll,
    HalfMonth,
    Month,
    MonthEndRoll,
    MonthlyDay,
    PeriodRule,
    PipelineCycle,
    Quarter,
    RatableMonth,
    Roll,
    Season,
    Undated,
    WindowRoll,
    Year,
)
from assessor.engine.wording import MONTHS, counted, listed


def period_rows(methodology: Methodology) -> Iterator[tuple[str, str]]:
    for rule in methodology.periods:
        text = _rule_text(rule) + (f"; over {rule.over}" if rule.over else "")
        yield methodology.symbol(rule.code), f"{rule.name}: {text}" if rule.name else text[0].upper() + text[1:]
    for grade in methodology.grades:
        yield grade.name, f"Deliveries that start {season_text(grade)}"


def season_text(season: Season) -> str:
    return f"{_day_of_year(season.first)} to {_day_of_year(season.last)}"


def monthly_text(rule: MonthlyDay) -> str:
    if not rule.contract:
        return f"on its {rule.day} publishing day"
    when = f"{counted(rule.days_before, 'publishing day')} before" if rule.days_before else "on"
    return f"{when} the last trading day of {rule.contract}"


def _rule_text(rule: PeriodRule) -> str:
    match rule:
        case Undated():
            return "no set delivery dates"
        case DaysForward(first=0, last=0, by_weekday=()):
            return "delivery on the day"
        case DaysForward():
            others = "".join(f"; {each.first} to {each.last} on a {each.weekday.title()}" for each in rule.by_weekday)
            return f"{rule.first} to {rule.last} {'business ' * rule.business_days}days forward{others}"
        case HalfMonth():
            lead = f", counted from {counted(rule.lead_days, 'day')} forward" if rule.lead_days else ""
            return _ahead(rule.ahead, "half-month") + lead
        case Month():
            month = ("the rest of " if rule.balance else "") + _ahead(rule.ahead, "month")
            if rule.months:
                month = f"the first {listed((MONTHS[number - 1] for number in rule.months), 'or')} from {month} on"
            return month + _roll_text(rule.roll)
        case Quarter():
            return _ahead(rule.ahead, "quarter") + _roll_text(rule.roll)
        case Year():
            return f"{_ahead(rule.ahead, rule.kind)}, rolling on {_day_of_year(rule.rolls_on)}"
        case PipelineCycle():
            late = f"; a nominal cycle trades for its first {counted(rule.trades_into_days, 'day')}"
            return f"{_ahead(rule.ahead, 'cycle')} of the {rule.schedule} schedule" + late * bool(rule.trades_into_days)
        case RatableMonth():
            cycle = rule.trades_until.replace("-", " ")
            return f"{_ahead(rule.ahead, 'month')} of {rule.schedule} cycles, rolling once its {cycle} stops trading"


def _ahead(count: int, unit: str) -> str:
    named = {-1: "the previous", 0: "the current", 1: "the next"}
    if count in named:
        return f"{named[count]} {unit}"
    return f"{counted(abs(count), unit)} {'ahead' if count > 0 else 'back'}"


def _roll_text(roll: Roll | None) -> str:
    match roll:
        case None:
            return ""
        case DayOfMonthRoll():
            february = f" (day {roll.february_day} in February)" if roll.february_day else ""
            return f", rolling on day {roll.day} of the month{february}"
        case MonthEndRoll():
            day = "day" if roll.rule == "days-before-month-end" else "business day"
            return f", rolling {counted(roll.days, day)} before the month's last {day}"
        case WindowRoll():
            return f", rolling once {roll.days} of the days up to {roll.last} days forward fall in the next month"
        case ExpiryRoll():
            when = {1: "the day after", 0: "on the day"}.get(roll.days_after)
            return f", rolling {when or counted(-roll.days_after, 'business day') + ' before'} {roll.contract} expires"


def _day_of_year(text: str) -> str:
    month, day = map(int, text.split("-"))
    return f"{day} {MONTHS[month - 1]}"
