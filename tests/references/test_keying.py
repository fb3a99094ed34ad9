from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from assessor.refusals import Forbidden, Invalid
from deals.references import actions
from deals.references.models import ReferencePrice
from deals.references.queries import in_force
from tests.desk import TODAY

MONDAY = date(2026, 3, 2)
RB, HO = "NYMEX-RB.M1", "NYMEX-HO.M1"


def on_record():
    return {each.series.symbol: str(each.mean) for each in in_force().filter(date=TODAY)}


def test_a_settlement_keyed_in_on_the_page_prices_its_markets(desk, gulf, signed_in):
    browser = signed_in("editor")
    address = f"{reverse('references')}?symbol={RB}&date={TODAY}&next={gulf.url}"
    first, form = browser.get(address).context["lines"][0]
    assert (first.series.symbol, first.is_missing, "autofocus" in str(form["value"])) == (RB, True, True)

    assert browser.post(address, {"date": TODAY, f"{RB}-value": "225.10"}).url == gulf.url

    result = desk.proposal(gulf).working.outcome.results[0]
    assert (result.low, result.high) == (Decimal("222.10"), Decimal("224.10"))


def test_the_page_saves_all_its_lines_or_none_and_keeps_what_was_typed(desk, gulf, signed_in):
    desk.settle("225.00", on=MONDAY)
    browser, typed = signed_in("editor"), {"date": TODAY, f"{RB}-value": "2.25", f"{HO}-value": "250.5"}

    unreadable = browser.post(reverse("references"), typed | {f"{RB}-value": "22o"}).text
    asked = browser.post(reverse("references"), typed).text

    assert on_record() == {}
    assert all(words in unreadable for words in ('value="22o"', 'value="250.5"', "Nothing was saved"))
    assert all(words in asked for words in ("down 99.0%, from 225.00 on 2 Mar 2026 to 2.25", 'value="250.5"'))
    browser.post(reverse("references"), typed | {f"{RB}-confirmed": "on"})
    assert on_record() == {RB: "2.25", HO: "250.5"}
    assert in_force().get(big_move=True).series.symbol == RB


def test_a_page_left_open_undoes_nobodys_revision(desk, gulf, signed_in):
    desk.settle("225.00")
    desk.settle("226.00", reason="Final settlement")

    typed = {"date": TODAY, f"{RB}-value": "225.00", f"{RB}-shown": "225.00", f"{HO}-value": "250"}
    signed_in("editor2").post(reverse("references"), typed)

    assert on_record() == {RB: "226.00", HO: "250"}


def test_a_value_is_never_dropped_because_its_line_has_gone(desk, signed_in):
    signed_in("editor").post(reverse("references"), {"date": TODAY, f"{RB}-value": "225.00"})

    assert on_record() == {RB: "225.00"}


def test_a_change_is_a_new_revision_with_a_reason(desk):
    api, sent = desk.api("editor"), {"symbol": RB, "date": "2026-03-03", "value": "225.00"}

    def post(**changes):
        return api.post("/api/v1/references/", sent | changes).json()

    assert post()["revision"] == post()["revision"] == 1
    assert list(post(value="225.50")["fields"]) == ["reason"]
    assert post(value="225.50", reason="Mistyped")["revision"] == 2
    assert [each["value"] for each in api.get("/api/v1/references/").json()["results"]] == ["225.50"]
    every = api.get("/api/v1/references/", {"symbol": RB, "revisions": "true"}).json()["results"]
    assert [each["value"] for each in every] == ["225.50", "225.00"]


def test_a_big_move_is_one_beyond_the_tolerance(desk):
    for symbol, before, at_the_edge, beyond in [(RB, "200", "220", "179.99"), ("FX-EURUSD", "1.2", "1.14", "1.2601")]:
        desk.settle(before, symbol, on=MONDAY)
        with pytest.raises(Invalid, match="confirmed"):
            desk.settle(beyond, symbol)
        assert not desk.settle(at_the_edge, symbol).big_move


def test_a_value_that_cannot_be_right_is_refused_under_its_field(desk):
    api = desk.api("editor")
    for changes, field in [
        ({"symbol": "NYMEX-XX.M1"}, "symbol"),
        ({"symbol": "PRACTICE"}, "symbol"),
        ({"date": "2026-03-05"}, "date"),
        ({"date": "0026-03-03"}, "date"),
        ({"value": "NaN"}, "value"),
        ({"symbol": "FX-EURUSD", "value": "0"}, "value"),
    ]:
        answer = api.post("/api/v1/references/", {"symbol": RB, "date": "2026-03-03", "value": "1"} | changes)
        assert (answer.status_code, list(answer.json()["fields"])) == (400, [field])
    assert not ReferencePrice.objects.exists()


def test_a_value_taken_back_leaves_its_markets_without_a_price(desk, gulf, signed_in):
    desk.settle("225.00")

    answer = signed_in("editor").post(reverse("take-back", args=[RB, TODAY]), {"reason": "Wrong day"}, follow=True)

    assert "taken back" in answer.text
    assert not desk.proposal(gulf).working.has_price
    again = desk.api("editor").post("/api/v1/references/take-back/", {"symbol": RB, "date": TODAY, "reason": "Twice"})
    assert again.json()["code"] == "no_price"


def test_only_an_editor_with_a_grant_keys_in(desk):
    for name in ("outsider", "compliance", "admin", "subscriber"):
        with pytest.raises(Forbidden):
            desk.settle("225.00", by=desk.people[name])


def test_a_new_series_takes_values_and_never_a_markets_symbol(desk, signed_in):
    details = {"name": "Oman crude", "unit": "$/bbl", "calendar": "ICE"}

    answer = signed_in("editor").post(reverse("add-series"), {"symbol": "dme-oman.m1", **details}, follow=True)
    desk.settle("84.12", "DME-OMAN.M1")

    assert "No values yet" in answer.text
    assert "84" in signed_in("compliance").get(reverse("all-series"), {"q": "oman"}).text
    for taken in ("PRACTICE", "USGC-UNL.PROMPT", "DME-OMAN.M1"):
        with pytest.raises(Invalid, match="symbol"):
            actions.add_series(taken, **details, by=desk.editor)


def test_at_a_weekend_the_page_opens_on_friday(desk, gulf, travel, signed_in):
    travel.move_to("2026-03-08T18:00Z")
    assert signed_in("editor").get("/references/").context["day"].isoformat() == "2026-03-06"
