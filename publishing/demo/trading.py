"""Invented trading: the same for a market and date every time."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from itertools import combinations, cycle
from random import Random
from zlib import crc32

from assessor.engine.hours import Window
from assessor.engine.inputs import Channel, Flag, Kind, Terms
from assessor.engine.methodology import Methodology
from deals.log.reported import Reported
from publishing.demo import cast, levels

WALKED_DAYS = 40
_STEPS = tuple(Decimal(step).scaleb(power) for power in range(-5, 5) for step in ("1", "2.5", "5"))


def tick(symbol: str) -> Decimal:
    """About a quarter of a percent of the price."""
    quoted = levels.find(symbol)
    wanted = quoted.scale / 400
    return min(_STEPS, key=lambda each: abs(each - wanted))


def value(symbol: str, day: date, step: Decimal) -> Decimal:
    quoted = levels.find(symbol)
    return quoted.level + step * _walk(quoted.pattern, day)


@cache
def _walk(family: str, day: date) -> int:
    """A random walk that forgets its distant past, so that it stays near its level."""
    return sum(crc32(f"{family} {day.toordinal() - back}".encode()) % 7 - 3 for back in range(WALKED_DAYS))


def settlement(symbol: str, day: date) -> Decimal:
    is_rate = symbol.startswith("FX-")
    step = levels.find(symbol).level / (2000 if is_rate else 300)
    month = symbol.partition(".M")[2]
    later = step * (int(month) - 1) / 2 if month.isdigit() else 0
    return (value(symbol, day, step) + later).quantize(Decimal("0.0001" if is_rate else "0.01"))


def traded_since(symbol: str, day: date, settled: Decimal) -> Decimal:
    """A futures price within half a percent of that day's settlement."""
    thousandths = Random(f"{symbol.partition('.')[0]} {day}").choice((-5, -3, -2, 2, 3, 5))
    return (settled * (1000 + thousandths) / 1000).quantize(Decimal("0.01"))


class Trading:
    """One market's day."""

    def __init__(self, rules: Methodology, day: date, window: Window) -> None:
        self._rules, self._day, self.window = rules, day, window
        self._random = Random(f"{rules.code} {day}")
        self.tick = tick(rules.code)
        self._value = value(rules.code, day, self.tick)
        self._lot = rules.screening.minimum_volume or Decimal(1 if rules.volume_unit == "ship" else 1000)
        # A market has its regulars, who take turns. Strangers and trades back would raise alerts everywhere.
        regulars = Random(rules.code)
        pairs = combinations(regulars.sample(cast.COMPANIES, 3), 2)
        self._parties = cycle(zip(pairs, regulars.sample(list(cast.SOURCES), 3), strict=True))

    def least(self) -> list[Reported]:
        """Enough to price every period, with a range for the first."""
        periods = self._rules.period_codes
        if self._rules.method_name == "curve":
            months = [rule.code for rule in self._rules.periods if rule.kind == "month"]
            marked = dict.fromkeys((periods[0], months[-1], periods[-1]))
            return [self._mark(period, periods.index(period)) for period in marked]
        return [self.deal(period, ticks=place // 2) for place, period in enumerate((periods[0], *periods))]

    def inputs(self, *, every_period: bool) -> list[Reported]:
        reported = []
        for place, period in enumerate(self._rules.period_codes):
            luck = self._random.random()
            if place == 0 and luck < 0.9:
                reported += [self.deal(period) for _ in range(self._random.randint(2, 5))]
                reported += self._oddities(reported[0])
            elif luck < 0.25:
                reported.append(self.deal(period, ticks=place))
            elif place == 0 or luck < 0.6 or every_period:
                reported += self._quotes(period, place)
        return sorted(reported, key=lambda each: each.terms.time)

    def so_far(self, *, busy: bool) -> list[Reported]:
        """A day in progress. Most markets have nothing, and some have only a bid and an offer."""
        luck, (first, *later) = self._random.random(), self._rules.period_codes
        if self._rules.method_name == "curve":
            return self.least() if busy else []
        if not busy and luck >= 0.15:
            return self._quotes(first, 0) if luck < 0.3 else []
        deals = [self.deal(first) for _ in range(self._random.randint(3, 6) if busy else self._random.randint(1, 2))]
        return [*deals, *self._quotes(first, 0), *(self._quotes(later[0], 1) if busy and later else ())]

    def too_small(self) -> Reported:
        deal = self.deal(self._rules.period_codes[0], ticks=3)
        return replace(deal, terms=replace(deal.terms, volume=self._lot / 5))

    def related(self) -> Reported:
        return replace(self.deal(self._rules.period_codes[0], ticks=3), buyer=cast.PARENT, seller=cast.SUBSIDIARY)

    def deal(self, period: str, *, ticks: int = 0) -> Reported:
        (buyer, seller), source = next(self._parties)
        terms = self._terms(Kind.DEAL, period, ticks + self._random.randint(-2, 2))
        if self._rules.by_delivery_day:
            terms = replace(terms, delivery_start=self._day, delivery_end=self._day)
        volume = self._lot * self._random.choice((1, 1, 1, 2, 3))
        terms = replace(terms, volume=min(volume, self._rules.screening.maximum_volume or volume))
        return Reported(market=self._rules.code, terms=terms, buyer=buyer, seller=seller, source=source)

    def _mark(self, period: str, ticks: int) -> Reported:
        return Reported(
            market=self._rules.code, terms=self._terms(Kind.INDICATION, period, ticks), source=self._source()
        )

    def _quotes(self, period: str, ticks: int) -> list[Reported]:
        market, ((buyer, seller), source) = self._rules.code, next(self._parties)
        return [
            Reported(market=market, terms=self._terms(Kind.BID, period, ticks - 2), buyer=buyer, source=source),
            Reported(market=market, terms=self._terms(Kind.OFFER, period, ticks + 2), seller=seller, source=source),
        ]

    def _oddities(self, first: Reported) -> Iterator[Reported]:
        """Now and then, something for the screening rules."""
        luck, odd = self._random.random(), self.deal(first.terms.period, ticks=5)
        if luck < 0.06:
            yield replace(odd, terms=replace(odd.terms, volume=self._lot / 5))
        elif luck < 0.10:
            yield replace(odd, buyer=cast.PARENT, seller=cast.SUBSIDIARY)
        elif luck < 0.14:
            yield replace(odd, terms=replace(odd.terms, flags=frozenset({Flag.UNCONFIRMED})))
        elif luck < 0.20:
            yield replace(first, source=next(name for name in cast.SOURCES if name != first.source))
        elif luck < 0.45:
            yield from self._quotes(first.terms.period, 0)

    def _terms(self, kind: Kind, period: str, ticks: int) -> Terms:
        minutes = (self.window.closes - self.window.opens) // timedelta(minutes=1)
        return Terms(
            kind=kind,
            period=period,
            price=self._value + self.tick * ticks,
            time=self.window.opens + timedelta(minutes=self._random.randrange(max(minutes - 5, 1))),
            channel=self._random.choice((Channel.PHONE, Channel.CHAT, Channel.CHAT, Channel.EMAIL)),
        )

    def _source(self) -> str:
        return self._random.choice(list(cast.SOURCES))
