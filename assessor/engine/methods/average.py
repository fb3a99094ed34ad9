"""Averages of another symbol over a span of days."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from assessor.engine.almanac import Almanac
from assessor.engine.arithmetic import mean
from assessor.engine.lookups import NoPrice
from assessor.engine.market_days import average_span, is_final, is_market_day, previous_market_day, why_no_market_day
from assessor.engine.methodology import Methodology
from assessor.engine.months import days_from
from assessor.engine.periods import Period
from assessor.engine.prices import KnownPrice
from assessor.engine.proposal import Proposal
from assessor.engine.results import Basis
from assessor.engine.schema.fields import in_period
from assessor.engine.schema.methods import Average
from assessor.engine.sitting import Sitting
from assessor.engine.wording import counted, day_name, days_name, figure, listed


def propose_average(method: Average, sitting: Sitting, period: Period) -> Proposal:
    symbol = in_period(method.of, period.code)
    first, last = average_span(method, sitting.methodology, sitting.day, sitting.almanac)
    final = is_final(method, sitting.methodology, sitting.day, sitting.almanac)
    if not (final or method.running):
        last = sitting.day
    prices, warnings = _prices(method, sitting, symbol, days_from(first, last))
    if not prices:
        raise NoPrice(f"{symbol} has no price for {days_name(first, last)}.", [(symbol, min(last, sitting.day))])

    figures = ("low", "high", "mean") if method.figure == "range" else (method.figure,) * 3
    low, high, middle = (mean(_figure(price, name) for price in prices) for name in figures)
    steps = [
        f"{day_name(price.date)}: {_figure(price, figures[-1]):f}" + (f", counted {times} times" if times > 1 else "")
        for price, times in Counter(prices).items()
    ]
    what = f"{symbol} over {counted(len(prices), 'day')}, {days_name(first, last)}"
    state = "" if not method.has_fixed_span else " It is final." if final else " It is not yet final."
    return Proposal(
        low=low,
        high=high,
        mean=middle,
        basis=Basis.FORMULA,
        measures={"days": Decimal(len(prices))},
        steps=(*steps, f"The average of {what} is {figure(middle)}."),
        warnings=(*warnings, *_not_counted(method, sitting, symbol, days_from(first, last if final else sitting.day))),
        disclosures=(f"The average of {what}.{state}", *warnings),
    )


def why_not_counted(method: Average, methodology: Methodology, priced: date, assessed: date, almanac: Almanac) -> str:
    """Why a price dated within the span is not in the average of the day `assessed`. Blank if it is."""
    if priced > assessed:
        return f"the {'month' if method.span == 'month' else 'week'}'s last publishing day had passed"
    return "" if method.days == "quoted" else why_no_market_day(methodology, priced, almanac)


def _not_counted(method: Average, sitting: Sitting, symbol: str, span: list[date]) -> Iterator[str]:
    """Warnings for the desk. They change no figure, and ask the almanac nothing that the average did not."""
    found = defaultdict(list)
    for day in span:
        why = why_not_counted(method, sitting.methodology, day, sitting.day, sitting.almanac)
        if why and sitting.lookups.passed_over(symbol, day):
            found[why].append(day_name(day))
    for why, days in found.items():
        what = "a price" if len(days) == 1 else "prices"
        yield f"{symbol} has {what} on {listed(days)} that the average leaves out, as {why}."


def _prices(
    method: Average, sitting: Sitting, symbol: str, span: list[date]
) -> tuple[list[KnownPrice], tuple[str, ...]]:
    """One price for each day that counts, and a warning of any gap that the method puts up with."""
    publishing = {day for day in span if is_market_day(sitting.methodology, day, sitting.almanac)}
    if method.days == "quoted":
        found = {day: sitting.lookups.on(symbol, day) for day in span if day <= sitting.day}
        gaps = [day_name(day) for day, price in found.items() if price is None and day in publishing]
        warning = (f"{symbol} has no price on {listed(gaps)}; the average leaves that out.",) if gaps else ()
        return [price for price in found.values() if price], warning

    def priced_on(day: date) -> date:
        day = min(day, sitting.day)
        return day if day in publishing else previous_market_day(sitting.methodology, day, sitting.almanac)

    counting = [day for day in span if day in publishing or method.days == "calendar"]
    return sitting.lookups.need_all((symbol, priced_on(day)) for day in counting), ()


def _figure(price: KnownPrice, name: str) -> Decimal:
    value: Decimal | None = getattr(price, name)
    if value is None:
        raise NoPrice(f"{price.symbol} has no {name.replace('_', ' ')} on {day_name(price.date)}.")
    return value
