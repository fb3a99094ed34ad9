"""The standing calendars: weekends and public holidays, before the desk's own closures."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache

import holidays

from assessor.engine.errors import EngineError

# The library accepts later years, but its tables of lunar and Islamic feasts run out after this one.
_LAST_LUNAR_YEAR = 2052


@dataclass(frozen=True, slots=True)
class _Calendar:
    name: str
    country: str = ""
    subdivision: str | None = None
    exchange: str = ""
    days_a_week: int = 5
    last_year: int = date.max.year


_CALENDARS = {
    "US": _Calendar("United States business days", exchange="XNYS"),
    "UK": _Calendar("England and Wales business days", country="GB", subdivision="ENG"),
    "SG": _Calendar("Singapore business days", country="SG", last_year=_LAST_LUNAR_YEAR),
    "NZ": _Calendar("New Zealand business days", country="NZ", last_year=_LAST_LUNAR_YEAR),
    "CN": _Calendar("China business days", country="CN", last_year=_LAST_LUNAR_YEAR),
    "KR": _Calendar("South Korea business days", country="KR", last_year=_LAST_LUNAR_YEAR),
    "JP": _Calendar("Japan business days", exchange="XJPX"),
    "CA": _Calendar("Canada business days", exchange="XTSE"),
    "MX": _Calendar("Mexico business days", exchange="XMEX"),
    # The library's CME calendar counts the holidays that have a short session, and no settlement, as open.
    "NYMEX": _Calendar("NYMEX settlement days", exchange="XNYS"),
    "ICE": _Calendar("ICE Futures Europe settlement days", exchange="IFEU"),
    "ECB": _Calendar("European Central Bank business days", exchange="XECB"),
    "WEEKDAYS": _Calendar("Monday to Friday"),
    "MON-SAT": _Calendar("Monday to Saturday", days_a_week=6),
    "EVERY-DAY": _Calendar("Every day", days_a_week=7),
}

CALENDARS: Mapping[str, str] = {code: calendar.name for code, calendar in _CALENDARS.items()}


def is_business_day(code: str, day: date) -> bool:
    if code not in _CALENDARS:
        raise EngineError(f"There is no calendar {code}. The calendars are {', '.join(CALENDARS)}.")
    return day not in _holidays(code, day.year) and day.weekday() < _CALENDARS[code].days_a_week


def holidays_of(code: str, year: int) -> Mapping[date, str]:
    """Those that fall on what would be a business day, with their names."""
    named = sorted(_holidays(code, year).items())
    return {day: name for day, name in named if day.weekday() < _CALENDARS[code].days_a_week}


@cache
def _holidays(code: str, year: int) -> Mapping[date, str]:
    calendar = _CALENDARS[code]
    if calendar.exchange:
        known = holidays.financial_holidays(calendar.exchange, years=year)
    elif calendar.country:
        known = holidays.country_holidays(calendar.country, subdiv=calendar.subdivision, years=year)
    else:
        return {}
    if not known.start_year <= year <= min(known.end_year, calendar.last_year):
        raise EngineError(f"The holidays of {year} are not known for the calendar {code}.")
    return dict(known)
