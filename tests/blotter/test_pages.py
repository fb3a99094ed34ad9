from datetime import date, timedelta

import pytest

from assessor.engine.almanac import Almanac
from assessor.engine.labels import futures_label, labels_on
from assessor.markets import catalogue
from publishing.assessments.drafting import draft
from tests.blotter.making import markets, rows
from tests.desk import TODAY, new_york


def refresh(client, page):
    marks = "".join(part[:8] for part in page.text.split('data-mark="')[1:])
    return client.get(f"/blotter/rows/?report=PRACTICE&stamp={page.context['stamp']}", headers={"X-Marks": marks})


def test_a_refresh_sends_nothing_or_only_the_changed_rows(desk, travel, signed_in, django_assert_max_num_queries):
    markets(desk, travel, 3)
    page = (editor := signed_in("editor")).get("/desk/?report=PRACTICE")
    with django_assert_max_num_queries(4):
        assert refresh(editor, page).status_code == 204
    desk.log("80.35", market="M001")
    assert list(refresh(editor, page).json()["rows"]) == [f"M001_{TODAY}_close"]


def test_a_step_by_somebody_else_reaches_an_open_page(desk, travel, signed_in):
    [day] = markets(desk, travel, 1)
    editor = signed_in("editor")
    for step, state in ((desk.submit, "submitted"), (desk.approve, "approved"), (desk.release, "released")):
        page = editor.get("/desk/?report=PRACTICE")
        step(day)
        assert state in refresh(editor, page).json()["rows"][f"M000_{TODAY}_close"]


def test_a_person_keeps_their_own_markets_and_lands_on_their_report(desk, signed_in):
    desk.switch_on("US-CRUDE", "US-RESINS")
    code = catalogue.reports()[[each.code for each in catalogue.reports()].index("US-CRUDE")].markets[0].code
    assert desk.api("editor").put(f"/api/v1/own-markets/{code}/").status_code == 204
    assert [name for name, row in rows(signed_in("editor"), "/").items() if row.is_mine] == [code]
    assert desk.api("editor2").get("/api/v1/own-markets/").json()["results"] == []


def test_until_today_opens_the_blotter_stays_on_unfinished_work(desk, travel, signed_in):
    desk.switch_on("US-NGL")
    travel.move_to(new_york(17))
    draft([desk.day("MB-PROPANE-TET")], by=desk.editor)
    for hour, shown in ((3, TODAY), (10, TODAY + timedelta(days=1))):
        travel.move_to(new_york(hour, day=TODAY + timedelta(days=1)))
        assert rows(signed_in("editor"), "/desk/?report=US-NGL")["MB-PROPANE-TET"].date == shown


@pytest.mark.parametrize(
    "address", ["/span/", f"/span/?market=PRACTICE&from={TODAY}&to={TODAY}", f"/desk/PRACTICE/{TODAY}/grid/"]
)
def test_the_old_addresses_lead_to_the_blotter(desk, signed_in, address):
    assert rows(signed_in("editor"), address)["PRACTICE"].date == TODAY


@pytest.mark.parametrize("query", ["report=NONE", "date=soon", "from=2020-01-01&to=2026-01-01", "market=NONE"])
def test_an_address_that_cannot_be_shown_says_why(desk, signed_in, query):
    assert "That cannot be shown" in signed_in("editor").get(f"/desk/?{query}").text


@pytest.mark.parametrize(
    ("code", "labels"), [("BZ-KOREA", ["1H Mar", "2H Mar", "1H Apr"]), ("MB-ETHYLENE", ["Mar", "Apr", "May"])]
)
def test_periods_carry_the_trades_labels(code, labels):
    found = labels_on(catalogue.market(code).on(TODAY), TODAY, Almanac())
    assert [each.delivery for each in found.values()][:3] == labels


def test_futures_are_named_by_their_month():
    assert [futures_label(each, date(2026, 3, 10), Almanac()) for each in ("NYMEX-RB.M1", "ICE-BRENT.M2")] == [
        "RB Apr",
        "BRENT Jun",
    ]
