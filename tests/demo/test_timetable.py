from datetime import UTC, date, datetime, timedelta

import pytest

from assessor.engine.almanac import Almanac
from assessor.engine.labels import labels_on
from assessor.engine.periods import periods_on
from assessor.markets import catalogue
from publishing.demo import pipelines, timetable


@pytest.mark.parametrize(
    ("moment", "refined", "before", "aromatics", "signed"),
    [
        ("2026-03-10 18:00", "03-10", "03-09", "03-10", ("ASIA-PACIFIC-CARBON", "03-10")),  # Tuesday afternoon
        ("2026-03-10 22:00", "03-10", "03-09", "03-10", ("US-MIDWEST", "03-10")),  # after New York's close
        ("2026-03-11 03:00", "03-10", "03-09", "03-11", ("US-MIDWEST", "03-10")),  # its night
        ("2026-03-15 12:00", "03-13", "03-12", "03-13", ("US-MIDWEST", "03-13")),  # Sunday
        ("2026-03-16 12:00", "03-16", "03-13", "03-16", ("US-MIDWEST", "03-13")),  # Monday, as the Harbor opens
        ("2026-12-25 16:00", "12-24", "12-23", "12-24", ("US-MIDWEST", "12-24")),  # Christmas Day
        ("2026-09-07 16:00", "09-04", "09-03", "09-07", ("US-MIDWEST", "09-04")),  # Labor Day
    ],
)
def test_the_day_in_progress_is_the_last_that_opened(moment, refined, before, aromatics, signed):
    now = datetime.fromisoformat(moment).replace(tzinfo=UTC)
    days, closed = {day.report: day for day in timetable.trading(now)}, timetable.for_sign_off(now)

    found = (days["US-REFINED"], days["US-REFINED"].previous, days["ASIA-AROMATICS"])
    assert [f"{day.date:%m-%d}" for day in found] == [refined, before, aromatics]
    assert (closed.report, f"{closed.date:%m-%d}") == signed


def test_a_supervisor_has_a_closed_day_at_every_hour():
    for hours in range(0, 24 * 12, 5):
        now = datetime(2026, 12, 23, 0, 20, tzinfo=UTC) + timedelta(hours=hours)
        assert now - timedelta(days=5) < timetable.for_sign_off(now).cutoff < now


@pytest.mark.parametrize(("code", "label"), [("USGC-UNL", "Cycle 15"), ("CHICAGO-CBOB", "Cycle 8")])
def test_cycles_are_numbered_through_the_year_and_keep_the_nominal_dates(code, label):
    rules, day = catalogue.market(code).on(date.max), date(2026, 3, 10)
    named = Almanac(
        (), [it for each in pipelines.SCHEDULES for it in pipelines.cycles(each, date(2026, 2, 1), date(2026, 9, 1))]
    )

    assert labels_on(rules, day, named)["PROMPT"].delivery == label
    for later in (day + timedelta(days=days) for days in range(40)):
        ours, nominal = ([(it.start, it.end) for it in periods_on(rules, later, each)] for each in (named, Almanac()))
        assert ours == nominal
