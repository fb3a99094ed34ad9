"""What a value is checked for, whether it is keyed in, imported or proposed as a substitute."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, timedelta, timezone
from decimal import Decimal

from assessor import clock
from assessor.engine.calendars import UnknownYear
from assessor.engine.formulas.currencies import pair_of
from assessor.engine.prices import KnownPrice
from assessor.markets.rulebook import Rulebook, written
from deals.references.models import Series

EARLIEST_ZONE = timezone(timedelta(hours=14))  # where each date begins
FIRST_DAY = date(1900, 1, 1)


def latest_day() -> date:
    return clock.today(EARLIEST_ZONE)


def problems(symbol: str, day: date, value: Decimal, today: date) -> dict[str, str]:
    found = {}
    if day > today:
        found["date"] = f"{written(day)} has not come yet."
    if day < FIRST_DAY:
        found["date"] = f"The year {day.year} is too early. Check the date."
    if value <= 0 and pair_of(symbol):
        found["value"] = "An exchange rate is above zero."
    return found


def on_closed_days(prices: Iterable[KnownPrice], series: Mapping[str, Series]) -> list[str]:
    """Such a price is stored, but an average over open days passes it over."""
    almanac, closed = Rulebook([]).almanac, []
    for price in prices:
        with suppress(UnknownYear):
            if not almanac.is_open(series[price.symbol].calendar, price.date):
                closed.append(price)
    if not closed:
        return []
    some = ", ".join(f"{price.symbol} on {price.date}" for price in closed[:5]) + (", ..." if closed[5:] else ".")
    return [f"Prices of days on which their calendar is closed, which averages may not use: {len(closed):,}. {some}"]


def is_big_move(series: Series, before: Decimal, value: Decimal) -> bool:
    return abs(value - before) * 100 > abs(before) * series.tolerance


def move_in_words(series: Series, since: date, before: Decimal, value: Decimal) -> str:
    percent = f" {abs((value - before) / before):.1%}" if before else ""
    return f"{series} is {'up' if value > before else 'down'}{percent}, from {before} on {written(since)} to {value}."
