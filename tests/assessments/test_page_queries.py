"""The main pages ask the database no more often for more markets, inputs and days."""

from datetime import timedelta

from django.db import connection
from django.test.utils import CaptureQueriesContext

from assessor.people.actions import issue_token
from publishing.assessments.kept.parts import forget_all

MOST = {
    "/desk/": 30,
    "/desk/PRACTICE/{day}/": 44,
    "/sign-off/": 30,
    "/prices/": 12,
    "/prices/PRACTICE/": 12,
    "/deals/": 10,
    "/exclusions/": 10,
    "/api/v1/changes/": 10,
    "/api/v1/prices/": 10,
}


def counts(browser, token, day):
    """With nothing kept, and then with everything."""
    cold = {}
    for path in MOST:
        forget_all()
        cold |= visit(browser, token, day, [path])
    visit(browser, token, day, MOST)
    return {"cold": cold, "warm": visit(browser, token, day, MOST)}


def visit(browser, token, day, paths):
    found = {}
    for path in paths:
        with CaptureQueriesContext(connection) as queries:
            assert (
                browser.get(path.format(day=day.date), headers={"Authorization": f"Token {token}"}).status_code == 200
            )
        found[path] = len(queries)
    return found


def test_query_counts_do_not_grow(desk, travel, signed_in):
    def trade(codes, deals):
        for code in codes:
            for place in range(deals):
                desk.log(f"80.{place}", market=code)
            desk.log(market=code, flags=["unconfirmed"])
            desk.submit(desk.day(code))

    desk.log()
    desk.publish()
    travel.shift(timedelta(days=1))
    trade(["PRACTICE"], 6)
    browser = signed_in("supervisor")
    token = issue_token("Test", by=desk.subscriber)[1]
    counts(browser, token, desk.day())  # fills the process's caches
    few = counts(browser, token, desk.day())
    trade(["PRACTICE", *(desk.add_market(f"MORE-{place}").market.code for place in range(4))], 6)
    assert counts(browser, token, desk.day()) == few
    for code in ("MORE-0", "MORE-1"):
        desk.approve(desk.day(code))
        desk.release(desk.day(code))
    # Released days are read back from their versions, in a few more queries, until they are kept.
    assert counts(browser, token, desk.day())["warm"] == few["warm"]
    assert {path: count for path, count in few["warm"].items() if count > MOST[path]} == {}
