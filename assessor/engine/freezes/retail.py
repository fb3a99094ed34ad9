"""Pump prices by area, the cost of the fuel to each station, and the trend from spot to rack to retail."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal

from assessor.engine.arithmetic import mean, to_step
from assessor.engine.freezes.bounds import check_bounds
from assessor.engine.freezes.freeze import Freeze, period_of
from assessor.engine.freezes.racks import rack_period
from assessor.engine.lookups import NoPrice
from assessor.engine.postings import History, Posting, Sort
from assessor.engine.prices import KnownPrice
from assessor.engine.schema.postings import CostPlus, Retail, Trend, TrendLine
from assessor.engine.wording import counted, listed

_TENTH = Decimal("0.1")


def freeze_retail(statistic: Retail, freeze: Freeze) -> None:
    """Each station weighs once, at its latest price, however often it reports."""
    areas: dict[str, list[History]] = defaultdict(list)
    for history in freeze.standing(Sort.RETAIL):
        areas[period_of(history[0].listing.place, history[0].listing.product)].append(history)
    for period, stations in areas.items():
        fresh = [each for each in stations if _is_within(freeze, each[0], statistic.counts_hours)]
        counting = [each for each in fresh if freeze.counts(each[0])]
        if not counting:
            freeze.go_without(
                period, f"No station has a price that counts from the last {statistic.counts_hours} hours."
            )
            continue
        check_bounds(freeze, statistic.bounds, counting)
        freeze.use(each[0] for each in counting)
        prices = [each[0].price for each in counting]
        measures = {"count": Decimal(len(prices)), "stations": Decimal(len(stations))}
        for hours in statistic.coverage_hours:
            covered = sum(each[0].value is not None and _is_within(freeze, each[0], hours) for each in stations)
            measures[f"coverage_{hours}"] = to_step(Decimal(100 * covered) / len(stations), _TENTH)
        freeze.publish(
            period,
            freeze.rounded(mean(prices)),
            f"Low, high and average of the latest price at {counted(len(prices), 'station')}, "
            f"in the {statistic.counts_hours} hours to {freeze.when}.",
            ends=(freeze.as_posted(min(prices)), freeze.as_posted(max(prices))),
            measures=measures,
        )


def freeze_cost_plus(statistic: CostPlus, freeze: Freeze) -> None:
    pumps = {_station(each): each for each in _pump_prices(freeze, statistic.counts_hours)}
    stations = freeze.register(Sort.STATION)
    racks = [f"{statistic.of}.{rack_period(each.details['rack'], each.details['rack_product'])}" for each in stations]
    freeze.expect(racks)
    for station, symbol in zip(stations, racks, strict=True):
        try:
            rack = freeze.lookups.need(symbol, freeze.day)
        except NoPrice as no_price:
            freeze.go_without(_station(station), no_price)
            continue
        freeze.use([station])
        measures = {"rack": rack.mean, "freight": station.price, "tax": Decimal(station.details["tax"])}
        cost = freeze.rounded(sum(measures.values(), Decimal(0)))
        if pump := pumps.get(_station(station)):
            freeze.use([pump])
            measures |= {"retail": freeze.as_posted(pump.price), "margin": freeze.rounded(pump.price - cost)}
        words = f"The station's laid-in cost: the average of {symbol}, plus freight and tax."
        freeze.publish(_station(station), cost, words, measures=measures, read=[rack])


def freeze_trend(statistic: Trend, freeze: Freeze) -> None:
    pumps = _pump_prices(freeze, statistic.counts_hours)
    for line in statistic.lines:
        spot = _level(freeze, period_of(line.code, "SPOT"), [line.spot]) if line.spot else None
        rack = _level(freeze, period_of(line.code, "RACK"), line.racks)
        retail = _retail_level(freeze, line, pumps)
        for name, start, end in (("SPOT-TO-RACK", spot, rack), ("RACK-TO-RETAIL", rack, retail)):
            if start is not None and end is not None:
                words = f"The step from {name.lower().replace('-', ' ')}, between this day's published levels."
                freeze.publish(period_of(line.code, name), end - start, words)


def _level(freeze: Freeze, period: str, symbols: Sequence[str]) -> Decimal | None:
    try:
        read: list[KnownPrice] = freeze.lookups.need_all((symbol, freeze.day) for symbol in symbols)
    except NoPrice as no_price:
        freeze.go_without(period, no_price)
        return None
    level = freeze.rounded(mean(price.mean for price in read))
    freeze.publish(period, level, f"The mean of {listed(symbols)}.", read=read)
    return level


def _retail_level(freeze: Freeze, line: TrendLine, pumps: Sequence[Posting]) -> Decimal | None:
    period = period_of(line.code, "RETAIL")
    own = [each for each in pumps if each.listing.product == line.product and each.listing.place in line.areas]
    if absent := sorted(set(line.areas) - {each.listing.place for each in own}):
        freeze.go_without(period, f"No station has a recent price for {line.product} in {listed(absent, 'or')}.")
        return None
    freeze.use(own)
    level = freeze.rounded(mean(each.price for each in own))
    words = f"The mean of the latest price at {counted(len(own), 'station')} in {listed(line.areas)}."
    freeze.publish(period, level, words, measures={"count": Decimal(len(own))})
    return level


def _pump_prices(freeze: Freeze, hours: int) -> list[Posting]:
    return [each for each in freeze.register(Sort.RETAIL) if _is_within(freeze, each, hours)]


def _is_within(freeze: Freeze, posting: Posting, hours: int) -> bool:
    return freeze.at - posting.effective <= timedelta(hours=hours)


def _station(posting: Posting) -> str:
    return period_of(posting.listing.place, posting.listing.product, posting.listing.site)
