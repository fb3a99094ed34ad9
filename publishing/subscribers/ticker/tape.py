"""The ticker: today's deals and quotes, and the levels that they imply over the latest futures tick."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import partial

from pydantic import TypeAdapter

from assessor import clock
from assessor.engine.arithmetic import midpoint
from assessor.engine.inputs import Kind
from assessor.engine.periods import has_rolled
from assessor.engine.rolls import futures_symbol_later
from assessor.markets.access import Right, markets_for, spans_for
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from publishing.assessments.kept.parts import Part
from publishing.assessments.kept.store import proposals
from publishing.releases.models import Price
from publishing.releases.queries import newest
from publishing.subscribers.models import Tick
from publishing.subscribers.ticker.anonymous import Anonymous, Reported, reported

LABEL = "Indicative. These are not assessed prices, and nothing settles on them."
TICK_LASTS = timedelta(hours=24)
_KEPT = Part("ticker", TypeAdapter(list[Reported]))


@dataclass(frozen=True, kw_only=True)
class Level:
    market: Market
    symbol: str
    unit: str
    tick: Tick
    differential: Decimal
    dealt_at: datetime | None  # of the deal that gave the differential
    published_for: date | None  # or the date of the price that did

    @property
    def implied(self) -> Decimal:
        return self.tick.value + self.differential


@dataclass(frozen=True)
class Tape:
    markets: list[Market]
    inputs: list[Anonymous]  # newest first
    levels: list[Level]


def tape(user: User, report: str = "") -> Tape:
    switched_on = markets_for(user, Right.PRICES).filter(showing__ticker=True)
    markets = list(switched_on.filter(report__code=report) if report else switched_on)
    rulebook, spans = Rulebook(markets), spans_for(user)
    todays = (MarketDay(market, rulebook.today(market)) for market in markets)
    days = [day for day in todays if spans[day.market.report_id][0] <= day.date <= spans[day.market.report_id][1]]
    days = [day for day in days if rulebook.version_on(day.market, day.date)]
    inputs = sorted(_inputs([day for day in days if rulebook.publishes(day)]), key=lambda each: each.time, reverse=True)
    closes = {price.symbol: price for price in newest(user, {it: rulebook.symbols(it) for it in markets}, 1)}
    return Tape([day.market for day in days], inputs, list(_levels(days, rulebook, inputs, closes)))


def _inputs(days: Sequence[MarketDay]) -> list[Anonymous]:
    """Many subscribers ask for the same thing, and it changes only with the market's revision."""
    return [
        Anonymous(market=day.market, **vars(each)) for day, own in _KEPT.get(days, _work_out).items() for each in own
    ]


def _work_out(days: list[MarketDay]) -> dict[MarketDay, list[Reported]]:
    return reported([each.working for each in proposals(days).values()])


def _levels(
    days: Sequence[MarketDay], rulebook: Rulebook, inputs: Sequence[Anonymous], closes: dict[str, Price]
) -> Iterator[Level]:
    recent = Tick.objects.filter(at__gt=clock.now() - TICK_LASTS).select_related("series")
    ticks = {tick.series.symbol: tick for tick in recent}
    deals = {(each.market, each.period, each.over): each for each in reversed(inputs) if each.kind == Kind.DEAL}
    for day in days:
        rules = rulebook.rules(day)
        for period in rules.period_codes:
            over, symbol = rules.reference(period), rules.symbol(period)
            if over not in ticks or ticks[over].series.unit != rules.unit:
                continue
            level = partial(Level, market=day.market, symbol=symbol, unit=rules.unit, tick=ticks[over])
            if deal := deals.get((day.market, period, over)):
                yield level(differential=deal.price, dealt_at=deal.time, published_for=None)
            elif (close := closes.get(symbol)) and close.reference == over:
                low, high = close.differential_low, close.differential_high
                since = (close.date, day.date, rulebook.almanac)
                is_same = not has_rolled(rules, period, *since) and futures_symbol_later(over, *since) == over
                if low is not None and high is not None and (close.date == day.date or is_same):
                    yield level(differential=midpoint(low, high), dealt_at=None, published_for=close.date)
