"""A period's delivery in the trade's words: `Cycle 15`, `2H Apr`, `Apr`, `Q3`. They are shown, and never signed."""

import re
from datetime import date
from typing import NamedTuple

from assessor.engine.almanac import Almanac
from assessor.engine.cycles import NOMINAL
from assessor.engine.methodology import Methodology
from assessor.engine.periods import Period, delivery_on, periods_on
from assessor.engine.rolls import futures_month
from assessor.engine.schema.periods import DaysForward, HalfMonth, Month, PeriodRule, PipelineCycle, RatableMonth
from assessor.engine.wording import MONTHS


class Label(NamedTuple):
    delivery: str
    grade: str  # the season's, if the market has grades


def labels_on(methodology: Methodology, day: date, almanac: Almanac) -> dict[str, Label]:
    """By period code."""
    labels = {}
    for rule, period in zip(methodology.periods, periods_on(methodology, day, almanac), strict=True):
        plain = delivery_on(rule, methodology.code, methodology.calendar, day, almanac).label
        labels[period.code] = Label(_delivery(rule, period, plain, day), period.label.removeprefix(plain).lstrip(", "))
    return labels


def futures_label(symbol: str, day: date, almanac: Almanac) -> str:
    """`RB Apr` for NYMEX-RB.M1. Any other symbol stays as it is."""
    month = futures_month(symbol.replace("-MIDDAY", ""), day, almanac)
    return (
        f"{symbol.partition('.')[0].partition('-')[2].replace('-MIDDAY', '')} {_month(month, day)}" if month else symbol
    )


def _delivery(rule: PeriodRule, period: Period, plain: str, day: date) -> str:
    start, end = period.start, period.end
    if start is None or end is None:
        return plain
    if isinstance(rule, PipelineCycle):
        name = plain.rpartition(", ")[0]
        return _days(start, end) if name == NOMINAL else f"Cycle {name}" if name.isdecimal() else name
    if isinstance(rule, DaysForward):
        return _days(start, end)
    if isinstance(rule, HalfMonth):
        return f"{1 if start.day == 1 else 2}H {_month(start, day)}"
    if isinstance(rule, Month | RatableMonth):
        return ("Bal " if start.day > 1 else "") + _month(start, day)
    return f"Cal {plain[2:]}" if plain.isdecimal() else re.sub(r" \d\d(\d\d)$", r" \1", plain)


def _month(month: date, day: date) -> str:
    """With its year where a reader could take it for the nearest such month."""
    is_near = -2 < (month.year - day.year) * 12 + month.month - day.month < 10
    return MONTHS[month.month - 1] + ("" if is_near else f" {month:%y}")


def _days(first: date, last: date) -> str:
    ends = [f"{each.day} {MONTHS[each.month - 1]}" for each in (first, last)]
    return ends[0] if first == last else f"{first.day}-{ends[1]}" if first.month == last.month else "-".join(ends)
