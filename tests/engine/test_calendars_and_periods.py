from datetime import date

import pytest

from assessor.engine.almanac import CALENDARS, Almanac, Closure, Cycle, MovedRoll
from assessor.engine.errors import EngineError
from assessor.engine.hours import publishes_on
from assessor.engine.months import days_from
from assessor.engine.periods import has_rolled, periods_on, same_delivery
from assessor.engine.rolls import last_trading_day
from tests.engine.making import MONDAY, TUESDAY, listed, market

day = date.fromisoformat


def deliveries(methodology, on, almanac=None):
    return [f"{period.start} {period.end}" for period in periods_on(methodology, day(on), almanac or Almanac())]


@pytest.mark.parametrize(
    ("calendar", "year", "holidays"),
    [
        ("US", 2024, "01-01 01-15 02-19 03-29 05-27 06-19 07-04 09-02 11-28 12-25"),
        ("US", 2026, "01-01 01-19 02-16 04-03 05-25 06-19 07-03 09-07 11-26 12-25"),
        ("UK", 2023, "01-02 04-07 04-10 05-01 05-08 05-29 08-28 12-25 12-26"),
        ("SG", 2024, "01-01 02-12 03-29 04-10 05-01 05-22 06-17 08-09 10-31 12-25"),
        ("ECB", 2024, "01-01 03-29 04-01 05-01 12-25 12-26"),
        ("EVERY-DAY", 2024, ""),
    ],
)
def test_calendar_closes_on_the_years_holidays(calendar, year, holidays):
    weekdays = [each for each in days_from(date(year, 1, 1), date(year, 12, 31)) if each.weekday() < 5]
    assert [f"{each:%m-%d}" for each in weekdays if not Almanac().is_open(calendar, each)] == holidays.split()


def test_every_calendar_is_open_on_an_ordinary_day():
    assert all(Almanac().is_open(calendar, day("2026-03-10")) for calendar in CALENDARS)


@pytest.mark.parametrize(("calendar", "year"), [("US", 2101), ("ECB", 1998), ("SG", 2070)])
def test_unknown_year_is_not_holiday_free(calendar, year):
    with pytest.raises(EngineError, match=str(year)):
        Almanac().is_open(calendar, date(year, 6, 3))


def test_desks_closure_is_skipped_on_its_own_calendar_only():
    almanac = Almanac([Closure("US", MONDAY)])
    assert almanac.previous_open("US", TUESDAY) == day("2026-02-27")
    assert almanac.next_open("UK", day("2026-02-27")) == MONDAY


def test_recorded_almanac_answers_from_the_record_alone():
    record = {"calendar US 2026-03-03": "closed"}
    assert not Almanac.recorded(record).is_open("US", TUESDAY)
    assert Almanac.recorded(record, otherwise=Almanac()).is_open("US", MONDAY)
    with pytest.raises(EngineError):
        Almanac.recorded(record).is_open("US", MONDAY)


def test_seasonal_market_publishes_only_in_its_season():
    winter = market(season={"first": "11-01", "last": "03-02"})
    assert [publishes_on(winter, each, Almanac()) for each in (MONDAY, TUESDAY)] == [True, False]


def test_weekly_market_publishes_the_day_after_a_holiday():
    weekly, february = market(weekly_on="monday"), days_from(day("2026-02-01"), day("2026-02-28"))
    assert [each.day for each in february if publishes_on(weekly, each, Almanac())] == [2, 9, 17, 23]


@pytest.mark.parametrize(
    ("rule", "on", "expected"),
    [
        ({"kind": "days", "first": 10, "last": 25}, "2026-03-03", "2026-03-13 2026-03-28"),
        ({"kind": "days", "first": 0, "last": 3, "business_days": True}, "2026-02-13", "2026-02-13 2026-02-19"),
        (
            {"kind": "days", "first": 3, "last": 15, "by_weekday": [{"weekday": "friday", "first": 5, "last": 15}]},
            "2026-03-06",
            "2026-03-11 2026-03-21",
        ),
        ({"kind": "half-month"}, "2028-02-16", "2028-02-16 2028-02-29"),
        ({"kind": "half-month", "ahead": 2}, "2026-08-01", "2026-09-01 2026-09-15"),
        ({"kind": "half-month", "ahead": 3}, "2026-04-16", "2026-06-01 2026-06-15"),
        ({"kind": "half-month", "lead_days": 25}, "2026-03-10", "2026-04-01 2026-04-15"),
        ({"kind": "month", "balance": True}, "2026-03-10", "2026-03-10 2026-03-31"),
        ({"kind": "month", "ahead": 3, "months": [12]}, "2026-10-01", "2027-12-01 2027-12-31"),
        ({"kind": "quarter", "ahead": 1}, "2026-12-31", "2027-01-01 2027-03-31"),
        ({"kind": "year", "ahead": 1}, "2026-03-03", "2027-01-01 2027-12-31"),
        ({"kind": "cycle", "schedule": "PIPE"}, "2026-02-25", "2026-02-26 2026-02-28"),
        ({"kind": "cycle", "schedule": "PIPE", "ahead": 1}, "2026-02-26", "2026-03-06 2026-03-10"),
        ({"kind": "ratable", "schedule": "PIPE"}, "2026-02-28", "2026-03-01 2026-03-31"),
        ({"kind": "ratable", "schedule": "PIPE"}, "2026-03-01", "2026-04-01 2026-04-30"),
        ({"kind": "ratable", "schedule": "PIPE", "trades_until": "last-cycle"}, "2026-03-25", "2026-03-01 2026-03-31"),
    ],
)
def test_period_delivers_the_days_that_its_rule_gives(rule, on, expected):
    assert deliveries(market(periods=[rule]), on) == [expected]


@pytest.mark.parametrize(
    ("roll", "rolls_on"),
    [
        ({"rule": "day-of-month", "day": 15, "february_day": 14}, "2025-02-14"),
        ({"rule": "days-before-month-end", "days": 8}, "2026-03-23"),
        ({"rule": "business-days-before-month-end", "days": 2}, "2026-05-27"),
        ({"rule": "window-in-next-month", "last": 25, "days": 8}, "2026-07-14"),
        ({"rule": "futures-expiry", "contract": "NYMEX-CL"}, "2020-04-22"),
        ({"rule": "futures-expiry", "contract": "ICE-GASOIL", "days_after": 0}, "2024-03-12"),
    ],
)
def test_month_rolls_on_the_day_that_its_rule_names(roll, rolls_on):
    rolling, on = market(periods=[{"kind": "month", "roll": roll}]), day(rolls_on)
    month = days_from(on.replace(day=1), on.replace(day=28))
    assert next(each for each in month if has_rolled(rolling, "", month[0], each, Almanac())) == on


@pytest.mark.parametrize(
    ("contract", "month", "expiry"),
    [
        ("NYMEX-CL", "2020-05-01", "2020-04-21"),
        ("NYMEX-RB", "2024-04-01", "2024-03-28"),
        ("NYMEX-NG", "2024-02-01", "2024-01-29"),
        ("ICE-BRENT", "2024-05-01", "2024-03-28"),
        ("ICE-BRENT", "2024-02-01", "2023-12-28"),
    ],
)
def test_futures_expire_by_their_exchanges_rule(contract, month, expiry):
    assert last_trading_day(contract, day(month), Almanac()) == day(expiry)


def test_vintage_rolls_on_its_own_date_and_has_no_delivery_dates():
    vintage = market(periods=[{"kind": "vintage", "rolls_on": "09-01"}])
    (before,), (after,) = (periods_on(vintage, day(on), Almanac()) for on in ("2024-08-30", "2024-09-02"))
    assert (before.label, after.label, after.start) == ("Vintage 2023", "Vintage 2024", None)


def test_cycles_come_from_the_schedule_and_are_nominal_where_it_ends():
    schedule = [
        Cycle("COLONIAL-GASOLINE", "Cycle 14", day("2026-03-07"), day("2026-03-11"), TUESDAY),
        Cycle("COLONIAL-GASOLINE", "Cycle 15", day("2026-03-12"), day("2026-03-15"), day("2026-03-09")),
        Cycle("COLONIAL-GASOLINE", "Cycle 60", day("2026-10-26"), day("2026-10-31"), day("2026-10-22")),
    ]
    prompt, second, third, _ = periods_on(listed("USGC-UNL"), TUESDAY, Almanac(cycles=schedule))
    assert (prompt.label, prompt.note, second.start) == ("Cycle 14, 7-11 Mar 2026", "", day("2026-03-12"))
    assert (third.start, "nominal" in third.note) == (day("2026-03-16"), True)


@pytest.mark.parametrize(
    ("moved_to", "on", "month"),
    [
        ("2026-03-30", "2026-03-27", "2026-03"),
        ("2026-03-30", "2026-03-30", "2026-04"),
        ("2026-04-06", "2026-04-02", "2026-03"),
        ("2026-04-06", "2026-04-06", "2026-04"),
    ],
)
def test_moved_roll_happens_on_its_new_day_and_leaves_a_sliding_window_alone(moved_to, on, month):
    almanac = Almanac(rolls=[MovedRoll("MB-PROPANE-TET", day("2026-04-01"), day(moved_to))])
    any_month, prompt, _ = deliveries(listed("MB-PROPANE-TET"), on, almanac)
    assert (any_month[:7], prompt[:10]) == (month, on)


def test_same_delivery_finds_the_period_that_held_it_before_the_roll():
    propane, friday = listed("MB-PROPANE-TET"), day("2026-02-27")
    held = [same_delivery(propane, code, friday, MONDAY, Almanac()) for code in ("ANY", "PROMPT", "OUT")]
    assert held == ["OUT", "PROMPT", None]


def test_change_of_seasonal_grade_is_a_roll():
    graded = market(grades=[{"name": "Summer", "first": "03-03", "last": "09-15"}])
    assert has_rolled(graded, "", MONDAY, TUESDAY, Almanac())
    assert periods_on(graded, TUESDAY, Almanac())[0].label == "Spot, Summer"


@pytest.mark.parametrize("calendar", ["US", "NYMEX"])
def test_energy_markets_stay_open_when_only_the_stock_exchange_shuts(calendar):
    for each in ("2012-10-29", "2012-10-30", "2018-12-05", "2025-01-09"):
        assert Almanac().is_open(calendar, day(each))
    for each in ("2001-09-12", "2004-06-11", "2007-01-02", "2012-11-22", "2018-12-25", "2025-01-20"):
        assert not Almanac().is_open(calendar, day(each))


def test_canada_stays_open_when_its_stock_exchanges_computers_fail():
    assert [Almanac().is_open("CA", date(2008, 12, each)) for each in (17, 25)] == [True, False]
