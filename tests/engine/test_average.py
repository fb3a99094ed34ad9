from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from assessor.engine.almanac import Almanac
from assessor.engine.assess import assess
from assessor.engine.facts import Facts
from assessor.engine.hours import publishes_on
from assessor.engine.months import days_from
from assessor.engine.prices import MemoryBook
from tests.engine.making import known, market, price, run

# Each weekday's price is its day of the month. 16 February 2026 is a US holiday, and the month ends on a Saturday.
DAYS = [day for day in days_from(date(2026, 1, 26), date(2026, 3, 6)) if day.weekday() < 5 and day != date(2026, 2, 16)]
PRICES = [known("X", day, day.day - 1, day.day + 1) for day in DAYS]


def average(**method):
    return market(method={"name": "average", "of": "X", **method})


@pytest.mark.parametrize(
    ("method", "day", "total", "days"),
    [
        ({"span": "week"}, "2026-02-20", 17 + 18 + 19 + 20, 4),
        ({"span": "friday-to-thursday"}, "2026-02-12", 6 + 9 + 10 + 11 + 12, 5),
        ({"span": "month"}, "2026-02-04", 2 + 3 + 4, 3),
        ({"span": "month"}, "2026-02-27", 20 + 55 + 74 + 125, 19),
        ({"span": "last-days", "count": 3}, "2026-02-17", 12 + 13 + 17, 3),
        ({"span": "last-calendar-days", "count": 6}, "2026-02-17", 12 + 13 + 17, 3),
        ({"span": "prior-month-end", "count": 5}, "2026-03-04", 125, 5),
        ({"span": "month", "days": "calendar"}, "2026-02-09", 30 + 20 + 6 + 6 + 9, 9),
        ({"span": "month", "days": "calendar"}, "2026-02-27", 274 + 30 + 2 * 6 + 3 * 13 + 2 * 20 + 27, 28),
        ({"span": "month", "running": True}, "2026-02-03", 2 + 3 * 18, 19),
    ],
)
def test_average_takes_the_days_of_its_span(method, day, total, days):
    result = price(average(**method), *PRICES, day=day)
    assert (result.mean, result.measures["days"], result.basis) == (round(Decimal(total) / days, 4), days, "formula")


def test_range_averages_the_lows_and_the_highs():
    result = price(average(span="month", figure="range"), *PRICES, day="2026-02-04")
    assert (result.low, result.mean, result.high) == (2, 3, 4)


def test_gap_on_a_publishing_day_gives_no_number():
    with_gap = [each for each in PRICES if each.date != date(2026, 2, 3)]
    result = price(average(span="month"), *with_gap, day="2026-02-04")
    assert (result.mean, result.missing) == (None, (("X", date(2026, 2, 3)),))


def test_average_of_quoted_days_reports_its_gap():
    with_gap = [each for each in PRICES if each.date != date(2026, 2, 2)]
    result = price(average(span="month", days="quoted"), *with_gap, day="2026-02-04")
    assert result.mean == Decimal("3.5")
    assert "no price on 2 Feb 2026" in result.statement


def test_month_is_final_on_its_last_publishing_day():
    monthly = average(span="month", daily=False)
    assert [day for day in DAYS if publishes_on(monthly, day, Almanac())] == [date(2026, 1, 30), date(2026, 2, 27)]
    assert "It is final." in price(monthly, *PRICES, day="2026-02-27").statement
    assert "not yet final" in price(monthly, *PRICES, day="2026-02-26").statement


@pytest.mark.parametrize(
    ("method", "extra", "why"),
    [
        ({}, "2026-02-16", "the US calendar is closed for a holiday"),
        ({"days": "calendar"}, "2026-02-14", "the US calendar is closed for the weekend"),
        ({"days": "quoted"}, "2026-02-28", "the month's last publishing day had passed"),
    ],
)
def test_price_that_is_not_counted_is_named_and_changes_nothing_published(method, extra, why):
    monthly = average(span="month", **method)
    without = run(monthly, *PRICES, day="2026-02-27")
    outcome = run(monthly, *PRICES, known("X", extra, 999, substitute=True), day="2026-02-27")
    (result,) = outcome.results
    assert result.warnings == (f"X has a price on {extra[-2:]} Feb 2026 that the average leaves out, as {why}.",)
    assert (replace(result, warnings=()),) == without.results
    assert outcome.consulted == without.consulted


def test_average_signed_when_a_day_was_closed_replays_without_that_day():
    facts = Facts(methodology=average(span="week"), date=date(2025, 1, 10))
    book = MemoryBook(known("X", date(2025, 1, day), day) for day in range(6, 11))
    states = ("open", "open", "open", "closed", "open", "closed", "closed")
    signed = {f"calendar US 2025-01-{day:02}": state for day, state in enumerate(states, 6)}
    assert assess(facts, book, Almanac.recorded(signed)).results[0].mean == Decimal(6 + 7 + 8 + 10) / 4
    assert assess(facts, book, Almanac()).results[0].mean == 8
