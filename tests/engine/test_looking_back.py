"""Monthly markets, and formulas that read prices of other days and periods."""

from datetime import date

import pytest
from pydantic import ValidationError

from assessor.engine.almanac import Almanac
from assessor.engine.describe import describe
from assessor.engine.hours import publishes_on
from assessor.engine.months import days_from
from assessor.engine.periods import periods_on
from tests.engine.making import MONDAY, TUESDAY, bid, deal, known, listed, market, offer, price


def formula(value, **keys):
    return market(method={"name": "formula", "value": value}, **keys)


@pytest.mark.parametrize(
    ("rule", "expected", "words"),
    [
        ({"day": "first"}, ["2026-05-01", "2026-06-01"], "first publishing day"),
        ({"day": "last"}, ["2026-05-29", "2026-06-30"], "last publishing day"),
        ({"day": "expiry", "contract": "ICE-GASOIL", "days_before": 1}, ["2026-05-11", "2026-06-10"], "1 publishing"),
    ],
)
def test_monthly_market_publishes_once_a_month(rule, expected, words):
    monthly = formula("1", monthly_on=rule)
    days = [str(day) for day in days_from(date(2026, 5, 1), date(2026, 6, 30)) if publishes_on(monthly, day, Almanac())]
    assert days == expected
    assert words in dict(describe(monthly)[0].rows)["Published"]


@pytest.mark.parametrize(
    "keys",
    [
        {"monthly_on": {"day": "expiry"}},
        {"monthly_on": {"day": "first"}, "weekly_on": "monday"},
        {"method": {"name": "weighted", "also_logs": ["B"]}},
        {"method": {"name": "formula", "value": "latest([X], 'MARS')"}},
    ],
)
def test_rules_that_do_not_hold_together_are_refused(keys):
    with pytest.raises(ValidationError):
        market(**keys)


def test_latest_price_within_a_limit_is_used_and_an_older_one_is_not():
    this_week = formula("latest([X], weekday() - 1)")
    assert price(this_week, known("X", MONDAY, 5)).mean == 5
    stale = price(this_week, known("X", "2026-02-23", 5))
    assert (stale.mean, "too long ago" in stale.problem) == (None, True)


def test_price_stands_in_only_on_a_holiday_of_its_own_calendar():
    reader, friday = formula("latest([X], 'UK')"), known("X", "2026-05-01", 5)
    on_holiday = price(reader, friday, day="2026-05-04")
    assert (on_holiday.mean, "holiday" in on_holiday.statement) == (5, True)
    assert price(reader, friday, day="2026-05-05").missing == (("X", date(2026, 5, 5)),)


def test_previous_may_count_another_calendars_days():
    prices = (known("X", "2026-05-01", 5), known("X", "2026-05-04", 6))
    assert price(formula("previous([X], 1, 'UK')"), *prices, day="2026-05-05").mean == 5


def test_ago_takes_the_open_day_before_a_closed_one_and_never_today():
    prices = (known("X", "2026-02-27", 5), known("X", TUESDAY, 6))
    assert price(formula("ago([X], 2)"), *prices).mean == 5
    assert [price(formula(f"ago([X], {days})"), *prices).mean for days in ("0", "1.5", "-1")] == [None] * 3


def test_numbered_period_may_read_a_later_one():
    reader = formula("[X.*+1]", periods=[{"code": "M", "kind": "month", "count": 9}])
    assert price(reader, known("X.M10", TUESDAY, 5), period="M9").mean == 5
    assert reader.reads() == {f"X.M{number}" for number in range(2, 11)}


def test_chicago_cycles_advance_on_the_5th_15th_and_25th():
    days = (date(2026, 3, day) for day in (4, 5, 14, 15, 24, 25))
    starts = [periods_on(listed("CHICAGO-ULSD"), day, Almanac())[0].start.isoformat()[5:] for day in days]
    assert starts == ["03-01", "03-11", "03-11", "03-21", "03-21", "04-01"]


def test_close_publishes_its_best_quotes_but_never_a_confidential_one():
    quoting = market(method={"name": "close", "publishes_quotes": True})
    day = (deal("10:00", 50), bid("11:00", 48), bid("12:00", 49), offer("12:00", 52, flags="confidential"))
    assert price(quoting, *day).measures == {"bid": 49}


def test_copy_with_other_fields_forgets_what_was_worked_out_from_the_old():
    original = formula("[X]")
    assert (original.symbols, original.reads()) == (("TEST",), {"X"})
    copy = original.model_copy(update={"code": "OTHER", "method": formula("[Y]").method})
    assert (copy.symbols, copy.reads()) == (("OTHER",), {"Y"})
    assert original == formula("[X]")
