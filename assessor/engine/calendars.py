"""The standing calendars: weekends and public holidays, before the desk's own closures."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache

import holidays

from assessor.engine.errors import EngineError

# The library accepts later years, but its tables of lunar and Islamic feasts run out after this one.
_LAST_LUNAR_YEAR = 2052


# The library has no calendar of US energy markets, so they borrow the New York Stock Exchange's holidays. While oil
# traded on a floor, NYMEX shut whenever that exchange did for a storm or a funeral. Since then it has settled as usual.
_LAST_SHARED_CLOSURE = 2007


class UnknownYear(EngineError):
    """A calendar was asked about a year whose holidays are not known."""


@dataclass(frozen=True, slots=True)
class _Calendar:
    name: str
    country: str = ""
    subdivision: str | None = None
    exchange: str = ""
    days_a_week: int = 5
    last_year: int = date.max.year
    one_offs_until: int = date.max.year  # after this year, the exchange's unscheduled closures are its own affair


_CALENDARS = {
    "US": _Calendar("United States business days", exchange="XNYS", one_offs_until=_LAST_SHARED_CLOSURE),
    "UK": _Calendar("England and Wales business days", country="GB", subdivision="ENG"),
    "SG": _Calendar("Singapore business days", country="SG", last_year=_LAST_LUNAR_YEAR),
    "NZ": _Calendar("New Zealand business days", country="NZ", last_year=_LAST_LUNAR_YEAR),
    "CN": _Calendar("China business days", country="CN", last_year=_LAST_LUNAR_YEAR),
    "KR": _Calendar("South Korea business days", country="KR", last_year=_LAST_LUNAR_YEAR),
    "JP": _Calendar("Japan business days", exchange="XJPX"),
    "CA": _Calendar("Canada business days", exchange="XTSE", one_offs_until=0),  # its one was a computer failure
    "MX": _Calendar("Mexico business days", exchange="XMEX"),
    "AU": _Calendar("New South Wales business days", country="AU", subdivision="NSW"),
    "BR": _Calendar("Brazil business days", exchange="BVMF"),
    # The library's CME calendar counts the holidays that have a short session, and no settlement, as open.
    "NYMEX": _Calendar("NYMEX settlement days", exchange="XNYS", one_offs_until=_LAST_SHARED_CLOSURE),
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
        known = holidays.financial_holidays(calendar.exchange)
        if year > calendar.one_offs_until:
            known.special_public_holidays = {}
    elif calendar.country:
        known = holidays.country_holidays(calendar.country, subdiv=calendar.subdivision)
    else:
        return {}
    if not known.start_year <= year <= min(known.end_year, calendar.last_year):
        raise UnknownYear(f"The holidays of {year} are not known for the calendar {code}.")
    known.get(date(year, 1, 1))  # the library works a year out when it is first asked about it
    return dict(known)
