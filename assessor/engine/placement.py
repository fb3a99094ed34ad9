"""Which period an input belongs to."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from assessor.engine.almanac import Almanac
from assessor.engine.facts import Facts
from assessor.engine.hours import trade_date
from assessor.engine.inputs import Terms
from assessor.engine.months import month_end, month_start
from assessor.engine.periods import Period, delivery_on
from assessor.engine.schema.methods import Curve
from assessor.engine.terms import log_periods

Dates = tuple[date, date]


@dataclass(frozen=True, slots=True)
class Placement:
    period: Period
    dates: Dates | None = None  # of delivery, where they are known
    fits: bool = True


def stated_dates(terms: Terms) -> Dates | None:
    """The delivery dates as given. One date alone is a delivery on that day."""
    start, end = terms.delivery_start or terms.delivery_end, terms.delivery_end or terms.delivery_start
    return (start, end) if start and end else None


def place(facts: Facts, terms: Terms, periods: Sequence[Period], almanac: Almanac) -> Placement:
    dates = stated_dates(terms)
    if facts.methodology.by_delivery_day:
        return Placement(named_period(terms, periods), dates, dates == (facts.date, facts.date))
    if not facts.methodology.takes_inputs or trade_date(facts.methodology, terms) < facts.date:
        # Its period code meant another delivery when it was struck, or is another market's.
        dates = dates or _dates_when_struck(facts, terms, almanac)
    elif terms.period:
        period = named_period(terms, periods)
        return Placement(period, dates, dates is None or _holds(period, dates))
    if dates is None:
        return Placement(named_period(terms, periods))
    if isinstance(facts.methodology.method, Curve):
        return _on_curve(dates, periods)
    holding = [period for period in periods if _holds(period, dates)]
    return Placement(min(holding, key=_length, default=periods[0]), dates, bool(holding))


def named_period(terms: Terms, periods: Sequence[Period]) -> Period:
    return next((period for period in periods if period.code == terms.period), periods[0])


def _dates_when_struck(facts: Facts, terms: Terms, almanac: Almanac) -> Dates | None:
    methodology = facts.methodology
    rules = log_periods(methodology)
    rule = next((rule for rule in rules if rule.code == terms.period), rules[0])
    struck = trade_date(methodology, terms)
    delivery = delivery_on(rule, methodology.log_market, methodology.calendar, struck, almanac)
    return (delivery.start, delivery.end) if delivery.start and delivery.end else None


def _on_curve(dates: Dates, periods: Sequence[Period]) -> Placement:
    """Dates in one month, or a strip of whole months, go with the shortest period that holds the first month."""

    def holding(day: date) -> list[Period]:
        return [period for period in periods if _holds(period, (month_end(day), month_end(day)))]

    first, last = dates
    whole = month_start(first) == month_start(last) or dates == (month_start(first), month_end(last))
    exact = [period for period in periods if (period.start, period.end) == dates]
    period = min(exact or holding(first), key=_length, default=periods[0])
    return Placement(period, dates, whole and bool(holding(first) and holding(last)))


def _holds(period: Period, dates: Dates) -> bool:
    return (period.start or date.min) <= dates[0] and dates[1] <= (period.end or date.max)


def _length(period: Period) -> int:
    return ((period.end or date.max) - (period.start or date.min)).days
