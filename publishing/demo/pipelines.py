"""Invented pipeline schedules: the nominal cycles, numbered through the year."""

from datetime import date, timedelta
from itertools import takewhile

from assessor.engine.almanac import Cycle
from assessor.engine.cycles import cycles_from
from assessor.markets.calendars import almanacs
from assessor.markets.calendars.actions import set_cycles
from assessor.people.models import User
from publishing.demo.plan import ALMANAC

# Cycles a month, and the days of its own for which a cycle trades, as the catalogue has them.
SCHEDULES = {
    "COLONIAL-GASOLINE": (6, 0),
    "COLONIAL-DISTILLATE": (6, 0),
    "LINDEN-GASOLINE": (6, 0),
    "LINDEN-DISTILLATE": (6, 0),
    "CHICAGO": (3, 4),
}
_AHEAD = timedelta(days=150)
_LEAST_AHEAD = timedelta(days=60)


def extend(since: date, today: date, *, by: User) -> None:
    """Add cycles to each schedule that is about to run out. Those on record stay as they are."""
    recorded = almanacs.history().latest().schedules
    for code in SCHEDULES:
        kept = list(recorded[code].cycles) if code in recorded else []
        if kept and kept[-1].end >= today + _LEAST_AHEAD:
            continue
        added = cycles(code, kept[-1].last_trading_day if kept else since, today + _AHEAD)
        if kept:
            added = [it for it in added if it.start > kept[-1].end and it.last_trading_day > kept[-1].last_trading_day]
        set_cycles(code, [*kept, *added], reason="Invented for the demo", by=by)


def cycles(code: str, first: date, last: date) -> list[Cycle]:
    a_month, trades_into = SCHEDULES[code]
    nominal = cycles_from(code, a_month, first, ALMANAC, trades_into=trades_into)
    return [
        Cycle(code, f"Cycle {_number(it.start, a_month)}", it.start, it.end, it.start + timedelta(trades_into - 1))
        for it in takewhile(lambda cycle: cycle.start <= last, nominal)
    ]


def _number(start: date, a_month: int) -> int:
    return (start.month - 1) * a_month + (start.day - 1) // (30 // a_month) + 1
