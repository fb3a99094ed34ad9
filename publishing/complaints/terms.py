"""How long the desk has."""

from datetime import UTC, date, datetime, timedelta

from assessor.engine.months import months_after
from assessor.markets.models import Market
from assessor.markets.rulebook import Rulebook

ACKNOWLEDGEMENT_DAYS, REPLY_DAYS, REFERRAL_MONTHS = 5, 2, 6
OUTCOME = timedelta(days=60)
_NO_MARKET = "WEEKDAYS"
_SATURDAY = 5


def day_of(moment: datetime) -> date:
    """The register keeps one calendar for all its markets."""
    return moment.astimezone(UTC).date()


def acknowledge_by(received: date, market: Market | None) -> date:
    """Business days are weekdays on which the market's report is published."""
    almanac, calendar = Rulebook([]).almanac, market.report.calendar if market else _NO_MARKET
    day, left = received, ACKNOWLEDGEMENT_DAYS
    while left:
        day = almanac.next_open(calendar, day)
        left -= day.weekday() < _SATURDAY
    return day


def reply_by(received: date, market: Market | None) -> date:
    """Trading days are those of the market's own calendar."""
    rulebook = Rulebook([market] if market else [])
    rules = rulebook.rules_on(market, received) if market else None
    return rulebook.almanac.shift(rules.calendar if rules else _NO_MARKET, received, REPLY_DAYS)


def refer_by(decided: datetime) -> date:
    return months_after(day_of(decided), REFERRAL_MONTHS)
