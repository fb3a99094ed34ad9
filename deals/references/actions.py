"""Keying reference prices in, taking them back, and adding series. Files come through `imports`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import IntegrityError

from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.engine.calendars import CALENDARS
from assessor.markets import catalogue, locks
from assessor.markets.models import Market
from assessor.markets.rulebook import written
from assessor.people.models import User
from assessor.refusals import Conflict, Invalid, require_text
from deals.references import checks, plausible
from deals.references.access import require_keyer
from deals.references.models import ReferencePrice, Series
from deals.references.queries import latest_before, latest_revision
from deals.references.series import hold, known_series, series_named, usual_tolerance

SUPERSEDES = "The settlement supersedes the substitute."
SUPERSEDES_PRELIMINARY = "It supersedes the preliminary settlement."

_SYMBOL = re.compile(r"[A-Z0-9]+(-[A-Z0-9]+)*(\.[A-Z0-9]+(-[A-Z0-9]+)*)?")


@action
def key_in(
    symbol: str, day: date, value: Decimal, *, reason: str = "", confirmed: bool = False, by: User
) -> ReferencePrice:
    """Record a settlement. Changing one that is on record takes a reason, and a big move has to be confirmed.

    A value outside the series' plausible range is taken and marked, for whoever signs a price that reads it.
    """
    return _key_in(begin_entry(symbol, day, value, by), day, Entry(symbol, value, reason, confirmed), by)


def _key_in(series: Series, day: date, entry: "Entry", by: User, *, query_range: bool = False) -> ReferencePrice:
    """The series is held. Nothing is written before the last refusal."""
    symbol, value, reason, confirmed = entry.symbol, entry.value, entry.reason, entry.confirmed
    previous = latest_revision(series, day)
    if previous and previous.substitute_id:
        reason = reason or SUPERSEDES
    elif previous and previous.low == previous.high == value:
        return previous
    elif previous and previous.awaits_final:
        reason = reason or SUPERSEDES_PRELIMINARY
    asked = {}
    if previous and not reason.strip():
        was = "was taken back" if previous.mean is None else f"is on record as {previous.mean}"
        asked["reason"] = f"{symbol} {was} for that day. Say why it changes."
    if (move := big_move(series, day, value)) and not confirmed:
        asked["confirmed"] = f"{move} So big a move has to be confirmed, under Reference prices."
    if (doubt := plausible.doubt(series, value)) and query_range and not confirmed:
        asked["confirmed"] = f"{doubt} {move} If it is right, confirm it."
    if asked:
        raise Invalid(**asked)
    price = revise(series, day, previous, value, reason=reason, big_move=bool(move), implausible=bool(doubt), by=by)
    trail.enter(
        "reference.revised" if previous else "reference.keyed",
        f"Keyed in {symbol} for {written(day)}",
        by=by,
        about=[series, price],
        why=reason,
        before={"value": previous.mean} if previous else None,
        after={"value": value, **({"confirmed": move} if move else {}), **({"implausible": doubt} if doubt else {})},
    )
    return price


@dataclass(frozen=True)
class Entry:
    symbol: str
    value: Decimal
    reason: str = ""
    confirmed: bool = False


class Refused(Exception):
    def __init__(self, by_symbol: dict[str, Invalid]) -> None:
        self.by_symbol = by_symbol


@action
def key_in_all(day: date, entries: Sequence[Entry], *, query_range: bool = False, by: User) -> None:
    """All of them or none. Each is tried, so that `Refused` has all that is wrong.

    With `query_range`, an implausible value has to be confirmed: a person is there to be asked.
    """
    require_keyer(by)
    known = known_series()
    held = hold(known.get(entry.symbol) or series_named(entry.symbol) for entry in entries)
    refused = {}
    for entry in entries:
        try:
            if problems := checks.problems(entry.symbol, day, entry.value, checks.latest_day()):
                raise Invalid(**problems)
            _key_in(held[entry.symbol], day, entry, by, query_range=query_range)
        except Invalid as invalid:
            refused[entry.symbol] = invalid
    if refused:
        raise Refused(refused)


@action
def take_back(symbol: str, day: date, *, reason: str, by: User) -> ReferencePrice:
    """Leave the day without a value. Released prices that read the old one stand until they are corrected."""
    require_keyer(by)
    require_text(reason=reason)
    series = hold([series_named(symbol)])[symbol]
    previous = latest_revision(series, day)
    if previous is None or previous.mean is None:
        raise Conflict("no_price", f"{symbol} has no value for {written(day)}.")
    price = revise(series, day, previous, None, reason=reason, by=by)
    summary, before = f"Took back {symbol} for {written(day)}", {"value": previous.mean}
    trail.enter("reference.taken-back", summary, by=by, about=[series, price], why=reason, before=before)
    return price


@action
def add_series(
    symbol: str,
    *,
    name: str,
    unit: str,
    calendar: str,
    tolerance: Decimal | None = None,
    plausible_low: Decimal | None = None,
    plausible_high: Decimal | None = None,
    can_be_negative: bool = False,
    by: User,
) -> Series:
    require_keyer(by)
    require_text(symbol=symbol, name=name, unit=unit)
    tolerance = usual_tolerance(symbol) if tolerance is None else tolerance
    if not _SYMBOL.fullmatch(symbol):
        raise Invalid(symbol="Write it in capitals, digits and hyphens, with one point at most: ICE-BRENT.M1.")
    if _is_a_market(code := locks.code_of(symbol)):
        raise Invalid(symbol=f"{code} is a market. Its prices are assessed and signed, never keyed in.")
    if calendar not in CALENDARS:
        raise Invalid(calendar=f"The calendars are {', '.join(CALENDARS)}.")
    if tolerance <= 0:
        raise Invalid(tolerance="This is a percentage above zero.")
    if symbol in known_series():
        raise Invalid(symbol=f"{symbol} is a series already.")
    details: dict[str, object] = {"name": name, "unit": unit, "calendar": calendar, "tolerance": tolerance}
    details |= _range(plausible_low, plausible_high, can_be_negative)
    try:
        series = Series.objects.create(symbol=symbol, **details)
    except IntegrityError:
        raise Invalid(symbol=f"A colleague has just added {symbol}.") from None
    trail.enter("series.added", f"Added the series {symbol}", by=by, about=[series], after=details)
    return series


@action
def set_range(
    symbol: str,
    *,
    plausible_low: Decimal | None,
    plausible_high: Decimal | None,
    can_be_negative: bool = False,
    by: User,
) -> Series:
    """For values entered from now on. None leaves that end open."""
    require_keyer(by)
    after = _range(plausible_low, plausible_high, can_be_negative)
    series = hold([series_named(symbol)])[symbol]
    before = {name: getattr(series, name) for name in after}
    Series.objects.filter(pk=series.pk).update(**after)
    series.refresh_from_db()
    trail.enter(
        "series.ranged", f"Set the plausible range of {symbol}", by=by, about=[series], before=before, after=after
    )
    return series


def _range(low: Decimal | None, high: Decimal | None, can_be_negative: bool) -> dict[str, object]:
    if low is not None and high is not None and high <= low:
        raise Invalid(plausible_high=f"This must be above the lowest value, {low}.")
    if can_be_negative and any(end < 0 for end in (low, high) if end is not None):
        raise Invalid(can_be_negative="The range is then for a value's size, so give it without minus signs.")
    return {"plausible_low": low, "plausible_high": high, "can_be_negative": can_be_negative}


def begin_entry(symbol: str, day: date, value: Decimal, by: User) -> Series:
    """Check a typed value, and take the locks."""
    require_keyer(by)
    series = series_named(symbol)
    if problems := checks.problems(symbol, day, value, checks.latest_day()):
        raise Invalid(**problems)
    return hold([series])[symbol]


def big_move(series: Series, day: date, value: Decimal) -> str:
    """The move from the latest earlier value in words, if it is beyond the series' tolerance."""
    earlier = latest_before([series.symbol], day).get(series.symbol)
    if earlier is None or earlier.mean is None or not checks.is_big_move(series, earlier.mean, value):
        return ""
    return checks.move_in_words(series, earlier.date, earlier.mean, value)


def revise(
    series: Series, day: date, previous: ReferencePrice | None, value: Decimal | None, **details: object
) -> ReferencePrice:
    revision = previous.revision + 1 if previous else 1
    return ReferencePrice.objects.create(
        series=series, date=day, revision=revision, low=value, high=value, at=clock.now(), **details
    )


def _is_a_market(code: str) -> bool:
    """An assessment reads a reference price in preference to a market's, so they must never share a symbol."""
    shipped = any(market.code == code for report in catalogue.reports() for market in report.markets)
    return shipped or Market.objects.filter(code=code).exists()
