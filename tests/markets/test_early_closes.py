from datetime import timedelta

from assessor import clock
from assessor.markets.actions import close_early
from assessor.markets.rulebook import Rulebook


def test_an_early_close_is_found_however_long_ago_it_was(desk, travel, django_assert_num_queries):
    closes = {}
    for days in (400, 7, 1):
        close_early([desk.day()], reason="An outage", by=desk.supervisor)
        closes[desk.day()] = clock.now()
        travel.shift(timedelta(days=days))
    for order in (list(closes), list(reversed(closes))):
        rulebook, today = Rulebook([order[0].market]), desk.day()
        assert {day: rulebook.closed_at(day) for day in order} == closes
        with django_assert_num_queries(0):
            assert rulebook.closed_at(today) is None
