"""When a market is open, and which day an input belongs to."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time

from assessor.engine.almanac import Almanac
from assessor.engine.freezes.days import holiday_close, is_due
from assessor.engine.inputs import Terms
from assessor.engine.market_days import is_final, is_market_day, is_monthly_day
from assessor.engine.methodology import CLOSE, Methodology
from assessor.engine.months import month_start
from assessor.engine.schema.methods import Average, Weighted


@dataclass(frozen=True, slots=True)
class Window:
    """Ends included. The times are in UTC, so that they compare rightly through a clock change."""

    opens: datetime
    closes: datetime
    cutoff: datetime


def window(
    methodology: Methodology, day: date, almanac: Almanac, *, edition: str = CLOSE, closed_at: datetime | None = None
) -> Window:
    def at(moment: time) -> datetime:
        # The last instant of the day is the later one where the clocks go back at midnight.
        return datetime.combine(day, moment.replace(fold=moment == time.max), methodology.tz).astimezone(UTC)

    closing = methodology.further_edition(edition) or methodology.hours
    opens, closes, cutoff = at(methodology.hours.opens), at(closing.closes), at(closing.cutoff or closing.closes)
    early = almanac.early_close(methodology.calendar, day) or holiday_close(methodology, day, almanac)
    if early is not None and at(early) < closes:
        sooner = closes - at(early)
        closes, cutoff = closes - sooner, cutoff - sooner
        if closes <= opens:  # a short window late in the day moves whole
            opens = max(opens - sooner, at(time.min))
    if closed_at is not None:
        opens, closes, cutoff = (min(moment, closed_at.astimezone(UTC)) for moment in (opens, closes, cutoff))
    return Window(opens, closes, cutoff)


def trade_date(methodology: Methodology, terms: Terms) -> date:
    return terms.time.astimezone(methodology.tz).date()


def day_of(methodology: Methodology, terms: Terms) -> date:
    """The market day whose log an input belongs in."""
    delivered = terms.delivery_start or terms.delivery_end
    return delivered if methodology.by_delivery_day and delivered else trade_date(methodology, terms)


def log_span(methodology: Methodology, day: date) -> tuple[date | None, date]:
    """The first and last day of the log that this day's assessment reads. None is no limit."""
    method = methodology.method
    if not isinstance(method, Weighted) or methodology.by_delivery_day:
        return day, day
    first = {"day": day, "month": month_start(day), "from-16th": month_start(day, -1).replace(day=16)}
    return first.get(method.span), day


def publishes_on(methodology: Methodology, day: date, almanac: Almanac) -> bool:
    """Whether a price is due: by the calendar, the season and, for an average that waits for it, the span's end."""
    if not is_market_day(methodology, day, almanac) or not is_due(methodology, day, almanac):
        return False
    if methodology.monthly_on and not is_monthly_day(methodology.monthly_on, methodology.calendar, day, almanac):
        return False
    method = methodology.method
    return not isinstance(method, Average) or method.daily or is_final(method, methodology, day, almanac)
