from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pytest

from assessor.tables.dates import DateOrder, decide_order, read_date, read_days, read_moment
from assessor.tables.questions import Undecided

NEW_YORK = ZoneInfo("America/New_York")


@pytest.mark.parametrize(
    "text",
    [
        *("2026-03-13", "2026/3/13", "20260313", "13/03/2026", "3/13/26", "13.03.2026", "13-Mar-26", "13MAR2026"),
        *("13th March 2026", "March 13, 2026", "Friday, 13 March 2026", "2026-03-13 00:00:00"),
    ],
)
def test_a_date_is_read_in_any_form_that_has_one_meaning(text):
    assert read_date(text) == date(2026, 3, 13)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("03/04/2026", "day first or month first"),
        ("26-03-04", "not a date"),
        ("2026-02-30", "not a date in the calendar"),
        ("13 Foo 2026", "not a date in the calendar"),
        ("Monday 13 March 2026", "is a Friday"),
        ("46094", "serial number"),
        ("0026-03-13", "between the years"),
        ("2026-03-13 10:00", "not a plain date"),
    ],
)
def test_a_doubtful_date_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_date(text)


def test_a_date_is_never_turned_round_to_fit():
    with pytest.raises(ValueError, match="read month-first"):
        read_date("13/03/2026", DateOrder.MONTH_FIRST)


@pytest.mark.parametrize(
    "text",
    ["2026-03-13 14:05", "3/13/2026 2:05 PM", "2026-03-13T18:05:00Z", "13-Mar-26 19:05 +01:00", "2026-03-13 18:05 UTC"],
)
def test_a_time_is_in_the_zone_unless_it_has_an_offset(text):
    assert read_moment(text, NEW_YORK) == datetime(2026, 3, 13, 18, 5, tzinfo=UTC)


def test_twelve_am_is_midnight_and_twelve_pm_noon():
    assert [read_moment(f"2026-03-13 12:30 {half}", UTC).hour for half in ("am", "p.m.")] == [0, 12]


@pytest.mark.parametrize(("text", "cause"), [("2026-11-01 01:30", "came twice"), ("2026-03-08 02:30", "never came")])
def test_a_time_at_a_clock_change_needs_an_offset(text, cause):
    with pytest.raises(ValueError, match=f"{cause}.*offset"):
        read_moment(text, NEW_YORK)
    assert read_moment(f"{text} -05:00", NEW_YORK).utcoffset().total_seconds() == -5 * 3600


@pytest.mark.parametrize("text", ["2026-03-13", "2026-03-13 24:00", "2026-03-13 13:00 pm", "2026-03-13 10:00 CST"])
def test_a_moment_needs_a_time_that_has_one_meaning(text):
    with pytest.raises(ValueError, match=r"time|offset"):
        read_moment(text, NEW_YORK)


@pytest.mark.parametrize("text", ["Feb-24", "February 2024", "2024-02", "2/2024"])
def test_a_delivery_month_runs_from_its_first_day_to_its_last(text):
    assert read_days(text) == (date(2024, 2, 1), date(2024, 2, 29))


def test_one_telling_date_decides_a_columns_order():
    assert decide_order(["03/04/2026 9:00", "13/04/2026 9:00"], "A") is DateOrder.DAY_FIRST
    assert decide_order(["03/04/2026", "Mon 4/13/2026"], "A") is DateOrder.MONTH_FIRST
    assert decide_order(["03/03/2026", "2026-03-04"], "A") is None


@pytest.mark.parametrize("values", [["03/04/2026"], ["13/04/2026", "04/13/2026"]])
def test_a_column_that_cannot_tell_its_order_asks(values):
    with pytest.raises(Undecided, match="day or the month"):
        decide_order(values, "A")
