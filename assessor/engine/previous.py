"""A period's last released price, for the methods that fall back on it."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from assessor.engine.lookups import NoPrice
from assessor.engine.market_days import previous_market_day
from assessor.engine.periods import Period, same_delivery
from assessor.engine.prices import KnownPrice
from assessor.engine.proposal import Proposal
from assessor.engine.results import Basis
from assessor.engine.rolls import futures_symbol_later
from assessor.engine.sitting import Sitting
from assessor.engine.wording import day_name


@dataclass(frozen=True, slots=True)
class Previous:
    price: KnownPrice
    period: str  # the code that it was published under
    same_delivery: bool
    warnings: tuple[str, ...]


def find_previous(sitting: Sitting, period: Period) -> Previous | None:
    """The latest earlier price of the same delivery or, failing that, of the same symbol."""
    methodology, lookups = sitting.methodology, sitting.lookups
    eve = previous_market_day(methodology, sitting.day, sitting.almanac)
    price = lookups.before(period.symbol, sitting.day)
    # A period often goes unpriced just before it expires, while the one that is about to take its place trades on.
    same = _same_delivery_on(sitting, period, eve) if price is None or price.date < eve else None
    if price and not same:
        same = _same_delivery_on(sitting, period, price.date)
    code, warnings = period.code, []
    if same:
        price, code = same
    elif price:
        warnings.append(f"The period has rolled since {day_name(price.date)}: that price was for another delivery.")
    else:
        return None
    if price.date < eve:
        warnings.append(f"The latest released price is from {day_name(price.date)}, not the previous publishing day.")
    if methodology.over:  # only its differential is taken, which no settlement touched
        lookups.substitutes.difference_update(methodology.symbols)
    return Previous(price, code, same is not None, tuple(warnings))


def _same_delivery_on(sitting: Sitting, period: Period, day: date) -> tuple[KnownPrice, str] | None:
    """That day's price for what the period delivers today, with the code that it had then."""
    code = same_delivery(sitting.methodology, period.code, day, sitting.day, sitting.almanac)
    if code is not None and (price := sitting.lookups.on(sitting.methodology.symbol(code), day)):
        return price, code
    return None


def need_previous(sitting: Sitting, period: Period) -> Previous:
    if previous := find_previous(sitting, period):
        return previous
    wanted = (period.symbol, previous_market_day(sitting.methodology, sitting.day, sitting.almanac))
    raise NoPrice("There are no deals, too few quotes and no earlier price to go on.", [wanted])


def carry(sitting: Sitting, period: Period, previous: Previous) -> Proposal:
    """The previous range, in the way the market is quoted today."""
    price = previous.price
    low, high = quoted_range(sitting, price, previous.period)
    origin = f"The previous price is {sitting.shown_range(low, high)}, from {price.symbol} on {day_name(price.date)}."
    carried = Proposal(low=low, high=high, basis=Basis.CARRIED, steps=(origin,), warnings=previous.warnings)
    usual, now = sitting.methodology.reference(period.code), sitting.reference(period)
    chosen = _month_chosen_then(sitting, previous)
    over = chosen or sitting.methodology.reference(previous.period)
    renamed = futures_symbol_later(over, price.date, sitting.day, sitting.almanac)
    then = renamed if chosen and renamed else usual
    if renamed not in (over, then):
        carried = carried.warning(
            f"{over} has rolled since {day_name(price.date)}: that differential was over another contract."
        )
    if then == now:
        return carried
    if sitting.is_running and not (sitting.lookups.on(then, sitting.day) and sitting.lookups.on(now, sitting.day)):
        return _converted_so_far(sitting, carried, then, now, price.date if renamed == over else None)
    gap = sitting.price_of(then) - sitting.price_of(now)
    step = f"It was over {then}; today's two settlements make that {sitting.shown_range(low + gap, high + gap)}."
    return carried.shifted(gap, Basis.CARRIED, step)


def _converted_so_far(sitting: Sitting, carried: Proposal, then: str, now: str, settled: date | None) -> Proposal:
    """`settled` is the day of the previous price, unless the futures have rolled since."""
    if settled and (old := sitting.lookups.on(then, settled)) and (new := sitting.lookups.on(now, settled)):
        gap = old.mean - new.mean
        so_far = sitting.shown_range(carried.low + gap, carried.high + gap)
        step = f"It was over {then}; until today's are in, the settlements of {day_name(settled)} make that {so_far}."
        return carried.shifted(gap, Basis.CARRIED, step)
    return carried.warning(f"That differential was over {then}. It is carried as it is until both months settle.")


def quoted_range(sitting: Sitting, price: KnownPrice, period: str) -> tuple[Decimal, Decimal]:
    """A known price's low and high, as differentials in a differential market."""
    reference = sitting.methodology.reference(period)
    if not reference:
        return price.low, price.high
    if price.differential_low is not None and price.differential_high is not None:
        return price.differential_low, price.differential_high
    settlement = sitting.lookups.need(reference, price.date).mean
    return price.low - settlement, price.high - settlement


def _month_chosen_then(sitting: Sitting, previous: Previous) -> str:
    """The other reference month, if any, that an editor chose for the previous price. Its outright shows which."""
    methodology, price = sitting.methodology, previous.price
    usual = methodology.reference(previous.period)
    if not usual or price.differential_low is None or not methodology.also_against:
        return ""
    implied = price.low - price.differential_low
    slack = methodology.rounding.of("low").step or Decimal("0.0001")
    matching = {
        symbol: settled
        for symbol in dict.fromkeys((usual, *methodology.reference_months))
        if (settled := sitting.lookups.glance(symbol, price.date)) and abs(settled.mean - implied) <= slack
    }
    if matching.keys() <= {usual}:  # the same answer as with no settlements at all, so there is nothing to sign for
        return ""
    symbol, settled = next(iter(matching.items()))
    sitting.lookups.keep(settled)
    return "" if symbol == usual else symbol
