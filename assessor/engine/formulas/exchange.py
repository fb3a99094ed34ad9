"""Finding the day's exchange rate."""

from dataclasses import dataclass
from decimal import Decimal

from assessor.engine.formulas.currencies import EURO, pair_of, rate_symbol, routes
from assessor.engine.lookups import NoPrice
from assessor.engine.prices import KnownPrice
from assessor.engine.sitting import Sitting
from assessor.engine.wording import day_name, listed


@dataclass(frozen=True, slots=True)
class Rate:
    value: Decimal
    note: str  # how it was come by, unless it is simply the day's own


def exchange_rate(sitting: Sitting, base: str, quote: str) -> Rate:
    """The day's rate. On its bank's holiday, and only then, the latest earlier one stands in."""
    wanted = rate_symbol(base, quote)
    for route in routes(base, quote):
        legs = [price for symbol in route if (price := _leg(sitting, symbol, crossing=len(route) > 1))]
        if len(legs) < len(route):
            continue
        sitting.lookups.keep(*legs)
        value = Decimal(1)
        for leg, power in zip(legs, route.values(), strict=True):
            if leg.mean <= 0:
                raise NoPrice(f"The exchange rate {leg.symbol} of {day_name(leg.date)} is not positive.")
            value = value * leg.mean if power > 0 else value / leg.mean
        return Rate(value, _note(sitting, wanted, legs))
    raise NoPrice.for_want_of([(wanted, sitting.day)])


def _leg(sitting: Sitting, symbol: str, *, crossing: bool) -> KnownPrice | None:
    if price := sitting.lookups.glance(symbol, sitting.day):
        return price
    from_the_ecb = crossing or EURO in (pair_of(symbol) or ())
    bank = "ECB" if from_the_ecb else sitting.methodology.exchange_rate_calendar
    # The calendar is asked first, so that the answers on record do not depend on a price that is not kept.
    if sitting.almanac.is_open(bank, sitting.day):
        return None
    last_open = sitting.almanac.previous_open(bank, sitting.day)
    latest = sitting.lookups.glance_before(symbol, sitting.day)
    return latest if latest and latest.date >= last_open else None


def _note(sitting: Sitting, wanted: str, legs: list[KnownPrice]) -> str:
    notes = []
    if [leg.symbol for leg in legs] != [wanted]:
        notes.append(f"{wanted} is worked out from {listed(leg.symbol for leg in legs)}.")
    notes += [
        f"No {leg.symbol} rate is published on this bank holiday, so that of {day_name(leg.date)} is used."
        for leg in legs
        if leg.date != sitting.day
    ]
    return " ".join(notes)
