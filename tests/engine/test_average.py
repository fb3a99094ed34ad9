from datetime import date
from decimal import Decimal

import pytest

from assessor.engine.almanac import Almanac
from assessor.engine.hours import publishes_on
from assessor.engine.months import days_from
from tests.engine.making import known, market, price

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
