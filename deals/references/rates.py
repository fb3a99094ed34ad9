"""A day's exchange rates between any two currencies, by the routes that an assessment takes."""

from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal

from assessor.engine.almanac import Almanac
from assessor.engine.errors import EngineError
from assessor.engine.formulas.currencies import pair_of, rate_symbol, routes
from assessor.engine.wording import listed
from assessor.markets.rulebook import Rulebook, written
from deals.references.models import ReferencePrice, Series
from deals.references.queries import in_force, latest_before

DOLLAR = "USD"

_SHOWN = Context(prec=8, rounding=ROUND_HALF_UP)  # an assessment does not round a rate


@dataclass(frozen=True)
class Rate:
    base: str
    quote: str
    value: Decimal
    note: str  # how it was come by, unless it is simply the day's own

    @property
    def symbol(self) -> str:
        return rate_symbol(self.base, self.quote)


def rates_from(base: str, day: date) -> list[Rate]:
    """One for each currency that can be reached."""
    legs = _legs(day)
    quotes = {currency for symbol in legs for currency in pair_of(symbol) or ()} - {base}
    return [rate for quote in sorted(quotes) if (rate := _rate(base, quote, day, legs))]


def _legs(day: date) -> dict[str, ReferencePrice]:
    """The rates of the day. On its bank's holiday, and only then, that of the bank's last open day stands in."""
    symbols = [symbol for symbol in Series.objects.values_list("symbol", flat=True) if pair_of(symbol)]
    almanac = Rulebook([]).almanac
    earlier = {
        symbol: price for symbol, price in latest_before(symbols, day).items() if _stands_in(price, day, almanac)
    }
    return earlier | {price.series.symbol: price for price in in_force().filter(series__symbol__in=symbols, date=day)}


def _stands_in(price: ReferencePrice, day: date, almanac: Almanac) -> bool:
    bank = price.series.calendar
    try:
        return not almanac.is_open(bank, day) and price.date >= almanac.previous_open(bank, day)
    except EngineError:  # a year that the calendar does not cover
        return False


def _rate(base: str, quote: str, day: date, legs: dict[str, ReferencePrice]) -> Rate | None:
    route = next((each for each in routes(base, quote) if each.keys() <= legs.keys()), None)
    if route is None:
        return None
    by_power = {power: legs[symbol].mean or Decimal(0) for symbol, power in route.items()}
    value, notes = by_power.get(1, Decimal(1)), []
    if -1 in by_power:
        value = _SHOWN.divide(value, by_power[-1])
        notes.append(f"Worked out from {listed(route)}.")
    if earlier := sorted({legs[symbol].date for symbol in route} - {day}):
        notes.append(f"The bank is closed, so it is that of {listed(map(written, earlier))}.")
    if any(legs[symbol].substitute_id for symbol in route):
        notes.append("It rests on a substitute.")
    return Rate(base, quote, value, " ".join(notes))
