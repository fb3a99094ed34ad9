"""The weekly rack price and its five-day average."""

from collections import defaultdict
from decimal import Decimal

from assessor.engine.arithmetic import mean
from assessor.engine.freezes.days import week_days
from assessor.engine.freezes.freeze import Freeze, period_of
from assessor.engine.freezes.racks import NET_SUFFIX, TERMINAL_SUFFIX
from assessor.engine.lookups import NoPrice
from assessor.engine.postings import Concern
from assessor.engine.prices import KnownPrice
from assessor.engine.schema.postings import Weekly
from assessor.engine.wording import counted, day_name, days_name

AVERAGE_SUFFIX = "5DAY"


def freeze_weekly(statistic: Weekly, freeze: Freeze) -> None:
    """A product may lack a day, as a new one does. A day that lacks its whole freeze leaves no average."""
    days = week_days(freeze.methodology, freeze.day, freeze.almanac)
    listed = {day: list(filter(_is_gross_standard, freeze.periods_of(statistic.of, day))) for day in days}
    freeze.expect(f"{statistic.of}.{period}" for periods in listed.values() for period in periods)
    closes: dict[str, list[KnownPrice]] = defaultdict(list)
    for day, periods in listed.items():
        for period in periods:
            if price := freeze.lookups.on(f"{statistic.of}.{period}", day):
                closes[period].append(price)
    priced = {price.date for prices in closes.values() for price in prices}
    if absent := [(statistic.of, day) for day in days if day not in priced]:
        freeze.go_without("", NoPrice.for_want_of(absent))
    for period, prices in closes.items():
        if (last := prices[-1]).date == freeze.day:
            words = f"The closing gross average of {day_name(freeze.day)}."
            freeze.publish(period, last.mean, words, read=[last])
        if not absent:
            average = period_of(period, AVERAGE_SUFFIX)
            span = f"{counted(len(prices), 'day')}, {days_name(prices[0].date, last.date)}"
            freeze.publish(
                average,
                freeze.rounded(mean(price.mean for price in prices)),
                f"The mean of the closing gross averages of {span}.",
                measures={"days": Decimal(len(prices))},
                read=prices,
                covers=(days[0], days[-1]),
            )
            if len(prices) < len(days):
                freeze.remark(average, Concern.FEW_DAYS, f"It has a value on {len(prices)} of {len(days)} days.")


def _is_gross_standard(period: str) -> bool:
    return bool(period) and not {NET_SUFFIX, TERMINAL_SUFFIX}.intersection(period.split("-")[2:])
