"""The main pages ask the database no more often for more markets, inputs and days."""

from datetime import timedelta

from django.db import connection
from django.test.utils import CaptureQueriesContext

MOST = {
    "/desk/": 15,
    "/desk/PRACTICE/{day}/": 40,
    "/sign-off/": 49,
    "/prices/": 12,
    "/prices/PRACTICE/": 12,
    "/deals/": 10,
}


def counts(browser, day):
    found = {}
    for path in MOST:
        with CaptureQueriesContext(connection) as queries:
            assert browser.get(path.format(day=day.date)).status_code == 200
        found[path] = len(queries)
    return found


def test_query_counts_do_not_grow(desk, travel, signed_in):
    def trade(codes, deals):
        for code in codes:
            for place in range(deals):
                desk.log(f"80.{place}", market=code)
            desk.submit(desk.day(code))

    desk.log()
    desk.publish()
    travel.shift(timedelta(days=1))
    trade(["PRACTICE"], 6)
    browser = signed_in("supervisor")
    counts(browser, desk.day())  # fills the process's caches
    few = counts(browser, desk.day())
    trade(["PRACTICE", *(desk.add_market(f"MORE-{place}").market.code for place in range(4))], 6)
    assert counts(browser, desk.day()) == few
    assert {path: count for path, count in few.items() if count > MOST[path]} == {}
