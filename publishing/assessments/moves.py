"""Day-on-day change, which compares like with like across a roll."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from assessor.engine.almanac import Almanac
from assessor.engine.methodology import Methodology
from assessor.engine.periods import has_rolled, same_delivery
from assessor.markets.rulebook import Rulebook
from publishing.assessments.book import latest_released
from publishing.assessments.evidence import Working
from publishing.assessments.models import Figures

Earlier = Mapping[date, Mapping[str, Figures]]
"""For each date, each symbol's last released price before it."""


@dataclass(frozen=True)
class Move:
    """After a roll, the change is from the period that held the same delivery. If none did, there is no change."""

    since: date
    change: Decimal | None
    share: Decimal | None  # of the earlier price, without its sign
    rolled: bool
    earlier: Figures | None = field(default=None, compare=False)  # of the same delivery, or else the same symbol


def move(price: Figures, earlier: Mapping[str, Figures], rules: Methodology, almanac: Almanac) -> Move | None:
    """`earlier` has each symbol's last price of an earlier date."""
    if rules.is_freeze:  # nothing rolls, and its symbols are not listed
        if not (before := earlier.get(price.symbol)) or price.mean is None or before.mean is None:
            return None
        step = price.mean - before.mean
        return Move(before.date, step, abs(step / before.mean) if before.mean else None, False)
    own = [earlier[symbol] for symbol in rules.symbols if symbol in earlier]
    if price.mean is None or not own or price.period not in rules.period_codes:
        return None
    since = earlier[price.symbol].date if price.symbol in earlier else max(each.date for each in own)
    rolled = has_rolled(rules, price.period, since, price.date, almanac)
    period = same_delivery(rules, price.period, since, price.date, almanac)
    like = None if period is None else earlier.get(rules.symbol(period))
    if like is None or like.mean is None or like.date != since:
        return Move(since, None, None, rolled, earlier.get(price.symbol)) if rolled else None
    change = price.mean - like.mean
    return Move(since, change, abs(change / like.mean) if like.mean else None, rolled, like)


def earlier_prices(wanted: Iterable[tuple[date, str]]) -> Earlier:
    symbols: dict[date, list[str]] = defaultdict(list)
    for day, symbol in wanted:
        symbols[day].append(symbol)
    return {day: latest_released(own, before=day) for day, own in symbols.items()}


def prices_before(workings: Iterable[Working]) -> Earlier:
    return earlier_prices((result.date, result.symbol) for each in workings for result in each.outcome.results)


def moves(
    workings: Iterable[Working], earlier: Earlier | None = None, almanac: Almanac | None = None
) -> dict[tuple[str, date], Move | None]:
    """From the last released prices to these. `earlier` and `almanac` spare their queries."""
    workings = list(workings)
    earlier, almanac = earlier or prices_before(workings), almanac or Rulebook([]).almanac
    return {
        (result.symbol, result.date): move(result, earlier[result.date], working.evidence.methodology.rules, almanac)
        for working in workings
        for result in working.results
    }
