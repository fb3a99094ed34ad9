"""Published prices laid out for people: with their changes, and as a chart."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from assessor.engine.results import Basis
from assessor.markets.locks import code_of
from assessor.markets.models import Market
from assessor.markets.rulebook import Rulebook
from assessor.people.models import User
from assessor.web.charts import Frame, Mark, date_ticks
from publishing.assessments.moves import Move, move
from publishing.releases.models import Price, PriceStatus
from publishing.releases.queries import newest

MOST_MARKS = 90


@dataclass(frozen=True)
class Quote:
    market: Market
    price: Price
    move: Move | None


def with_moves(market: Market, prices: Iterable[Price], rulebook: Rulebook) -> list[Quote]:
    """One market's prices, oldest first, each with its change from those before it among them."""
    by_date = defaultdict(list)
    for price in prices:
        by_date[price.date].append(price)
    earlier: dict[str, Price] = {}
    quotes = []
    for day in sorted(by_date):
        rules = rulebook.rules_on(market, day)
        quotes += [
            Quote(market, each, move(each, earlier, rules, rulebook.almanac) if rules else None)
            for each in by_date[day]
        ]
        earlier |= {each.symbol: each for each in by_date[day] if each.mean is not None}
    return quotes


def latest_quotes(user: User, markets: Sequence[Market], further: Sequence[str] = ()) -> list[Quote]:
    """The newest price of each of the markets' symbols. A freeze lists none, so name those wanted in `further`."""
    rulebook = Rulebook(markets)
    symbols = {
        market: list(dict.fromkeys([*rulebook.symbols(market), *(it for it in further if code_of(it) == market.code)]))
        for market in markets
    }
    by_market = defaultdict(list)
    for price in newest(user, symbols, 2):
        by_market[price.market_id].append(price)
    quotes = []
    for market in markets:
        last = {quote.price.symbol: quote for quote in with_moves(market, by_market[market.pk], rulebook)}
        quotes += [last[symbol] for symbol in symbols[market] if symbol in last]
    return quotes


def chart(prices: Sequence[Price]) -> Frame | None:
    """The range as a band and the mean as a line. Notional prices are hollow, and corrected ones stand out."""
    points = [
        (price, price.low, price.mean, price.high)
        for price in prices
        if price.low is not None and price.mean is not None and price.high is not None
    ]
    if len(points) < 2:
        return None
    days = [price.date for price, *_ in points]
    extremes = (figure for _, low, _, high in points for figure in (low, high))
    frame = Frame(extremes, days[0].toordinal(), days[-1].toordinal(), width=1100, height=260)
    frame.draw_range([(price.date.toordinal(), low, mean, high) for price, low, mean, high in points])
    frame.times = date_ticks(frame, days)
    for price, _, mean, _ in points:
        corrected = price.status == PriceStatus.CORRECTED
        if corrected or (len(points) <= MOST_MARKS and price.basis != Basis.LOADED):
            look = "corrected" if corrected else "hollow" if price.is_notional else ""
            frame.marks.append(
                Mark(frame.x(price.date.toordinal()), frame.y(mean), f"{price.date}: {price.range_text}", look)
            )
    return frame
