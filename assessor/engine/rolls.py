"""The day on which each named rule moves a market on to the next month."""

import re
from datetime import date
from typing import get_args

from assessor.engine.almanac import Almanac
from assessor.engine.months import DAY, month_end, month_start, months_apart
from assessor.engine.schema.periods import Contract, DayOfMonthRoll, ExpiryRoll, MonthEndRoll, Roll, WindowRoll


def front_month(roll: Roll | None, calendar: str, day: date, almanac: Almanac) -> date:
    """The earliest month that has not rolled off by this day."""
    month = month_start(day)
    while roll and _rolls_off(roll, calendar, month, almanac) <= day:
        month = month_start(month, 1)
    return month


def last_trading_day(contract: Contract, month: date, almanac: Almanac) -> date:
    """When the futures contract for that delivery month expires."""
    match contract:
        case "NYMEX-CL":
            return _before_open_day(almanac, "NYMEX", month_start(month, -1).replace(day=25), 3)
        case "NYMEX-RB" | "NYMEX-HO":
            return almanac.previous_open("NYMEX", month)
        case "NYMEX-NG":
            return almanac.shift("NYMEX", month, -3)
        case "ICE-GASOIL":
            return almanac.shift("UK", month.replace(day=14), -2)
        case "ICE-BRENT":  # a day sooner where it would be the business day before New Year's Day
            return _before_open_day(almanac, "UK", month_end(month, -2), 1 if month.month == 2 else 0)


def futures_symbol_later(symbol: str, earlier: date, later: date, almanac: Almanac) -> str | None:
    """What a futures month such as NYMEX-RB.M2 has become by the later day; None once its contract has expired.

    Any other symbol stays as it is.
    """
    then, now = (futures_month(symbol, day, almanac) for day in (earlier, later))
    if then is None or now is None:
        return symbol
    code, _, period = symbol.partition(".")
    place = int(period[1:]) - months_apart(then, now)
    return f"{code}.M{place}" if place > 0 else None


def futures_month(symbol: str, day: date, almanac: Almanac) -> date | None:
    """The delivery month that a symbol such as NYMEX-RB.M2 stands for on this day. None for any other symbol."""
    code, _, period = symbol.partition(".")
    contract = next((each for each in get_args(Contract) if each == code), None)
    if contract is None or not re.fullmatch(r"M\d+", period):
        return None
    front = front_month(ExpiryRoll(rule="futures-expiry", contract=contract), "EVERY-DAY", day, almanac)
    return month_start(front, int(period[1:]) - 1)


def _rolls_off(roll: Roll, calendar: str, month: date, almanac: Almanac) -> date:
    match roll:
        case DayOfMonthRoll():
            return month.replace(day=roll.february_day if month.month == 2 and roll.february_day else roll.day)
        case MonthEndRoll(rule="days-before-month-end"):
            return month_end(month) - DAY * roll.days
        case MonthEndRoll():
            return _before_open_day(almanac, calendar, month_end(month), roll.days)
        case WindowRoll():
            return month_start(month, 1) - DAY * (roll.last - roll.days + 1)
        case ExpiryRoll():
            expiry = last_trading_day(roll.contract, month, almanac)
            return almanac.shift(calendar, expiry, roll.days_after)


def _before_open_day(almanac: Almanac, calendar: str, day: date, open_days: int) -> date:
    """So many open days before the last open day up to `day`."""
    return almanac.shift(calendar, day + DAY, -1 - open_days)
