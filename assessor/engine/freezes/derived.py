"""Prices worked from rack and spot prices: the bottom line, temperature correction and spot replacement."""

from collections import defaultdict
from decimal import Decimal

from assessor.engine.arithmetic import midpoint, tidy
from assessor.engine.freezes.freeze import Freeze, period_of
from assessor.engine.freezes.racks import rack_period
from assessor.engine.lookups import NoPrice
from assessor.engine.postings import Concern, Posting, Sort, Tag
from assessor.engine.schema.postings import BottomLine, Replacement, Temperature
from assessor.engine.wording import day_name, figure

STANDARD_FAHRENHEIT = 60
ROUTE_COSTS = ("line_loss", "terminaling", "additives", "cost_of_money", "security", "trucking")


def freeze_bottom_line(statistic: BottomLine, freeze: Freeze) -> None:
    """The gap is taken from the rounded price, or it would give away the exact one, and with it the supplier."""
    purchases: dict[tuple[str, str], list[Posting]] = defaultdict(list)
    for history in freeze.histories(Sort.PURCHASE):
        for each in history:
            if Tag.WITHDRAWN not in each.tags and freeze.counts(each):
                purchases[each.listing.place, each.listing.product].append(each)
    racks = {key: f"{statistic.of}.{rack_period(*key, net=True, terminal=True)}" for key in purchases}
    freeze.expect(racks.values())
    for key, bought in purchases.items():
        try:
            rack = freeze.lookups.need(racks[key], freeze.day)
        except NoPrice as no_price:
            freeze.go_without(period_of(*key), no_price)
            continue
        lowest = min(bought, key=lambda each: each.price)
        if lowest.price < rack.low and (price := freeze.rounded(lowest.price)) < rack.low:
            freeze.use([lowest])
            if (rack.low - price) * 100 > abs(rack.low) * statistic.furthest_below_percent:
                detail = f"It is more than {statistic.furthest_below_percent}% below the low of {figure(rack.low)}."
                freeze.flag(lowest, Concern.OUT_OF_BOUNDS, detail)
            words = f"The lowest net purchase of the day by {freeze.when}, rounded, against the low of {rack.symbol}."
            measures = {"posted_low": rack.low, "delta": price - rack.low}
            freeze.publish(period_of(*key), price, words, measures=measures, read=[rack])


def freeze_temperature(statistic: Temperature, freeze: Freeze) -> None:
    """Yesterday's weather, with the last contract average before today: on a Monday, Saturday's."""
    day = freeze.almanac.previous_open(freeze.methodology.calendar, freeze.day)
    factors = {each.listing.product: each for each in freeze.register(Sort.FACTOR)}
    weather = freeze.register(Sort.TEMPERATURE)
    racks = {
        (city, product): f"{statistic.of}.{rack_period(city, product)}"
        for city in (each.listing.place for each in weather)
        for product in factors
    }
    freeze.expect(racks.values())
    for observed in weather:
        city, details = observed.listing.place, observed.details
        degrees = midpoint(Decimal(details["high"]), Decimal(details["low"]))
        found = {product: rack for product in factors if (rack := freeze.lookups.on(racks[city, product], day))}
        if not found:
            problem = f"No product with a correction factor has a price in {statistic.of} on {day_name(day)}."
            freeze.go_without(city, NoPrice(problem, [(statistic.of, day)]))
        for product, rack in found.items():
            factor = factors[product]
            freeze.use([observed, factor])
            freeze.publish(
                period_of(city, product),
                freeze.rounded(factor.price * rack.mean * (STANDARD_FAHRENHEIT - degrees)),
                f"The correction factor, times {rack.symbol} of {day_name(day)}, times the degrees by which "
                f"{freeze.date_of(observed)} averaged below {STANDARD_FAHRENHEIT} F.",
                measures={"temperature": tidy(degrees), "factor": factor.price, "rack": rack.mean},
                read=[rack],
            )


def freeze_replacement(statistic: Replacement, freeze: Freeze) -> None:
    day = freeze.almanac.previous_open(statistic.spot_calendar, freeze.day)
    for route in freeze.register(Sort.ROUTE):
        period, symbol = period_of(route.listing.place, route.listing.product), route.details["spot"]
        try:
            if symbol not in statistic.spots:
                raise NoPrice(f"{symbol} is not among the methodology's spot prices.")
            spot = freeze.lookups.need(symbol, day)
        except NoPrice as no_price:
            freeze.go_without(period, no_price)
            continue
        freeze.use([route])
        costs = {"tariff": route.price} | {
            name: Decimal(route.details[name]) for name in ROUTE_COSTS if name in route.details
        }
        freeze.publish(
            period,
            freeze.rounded(sum(costs.values(), spot.mean)),
            f"The mean of {symbol} on {day_name(day)}, plus the costs of delivering it to the rack.",
            measures={"spot": spot.mean, **costs},
            read=[spot],
        )
