"""Many rows changed in one action, and the table, through the API."""

from datetime import timedelta
from decimal import Decimal

import pytest

from assessor.audit.models import Entry
from publishing.assessments import judgement
from publishing.assessments.alerts.queries import raised
from publishing.assessments.judgement import Departure
from publishing.assessments.models import Adjustment, AdjustmentReason, Result
from publishing.compliance.verification.run import verify_desk
from publishing.subscribers.ticker.actions import tick
from tests.blotter.making import markets, rows
from tests.desk import TODAY, new_york


def adjust(desk, *edits, by="editor", **more):
    body = {"edits": [{"date": TODAY, **each} for each in edits], "reason": "related", "note": "As Brent", **more}
    return desk.api(by).post("/api/v1/adjustments/", body)


def shown(desk, report="PRACTICE", query=""):
    listed = desk.api("editor").get(f"/api/v1/blotter/?report={report}{query}").json()["results"]
    return {period["symbol"]: period for row in listed for period in row["periods"]}


def figures(period, names="low high"):
    return [period[name] and Decimal(period[name]) for name in names.split()]


def test_each_kind_of_edit_gives_its_range_in_one_action_with_a_record_for_each_market(desk, travel):
    days = markets(desk, travel, 5)
    for code in ("M000", "M001", "M004"):
        desk.log("80.25", market=code)
    answer = adjust(
        desk,
        {"market": "M000", "shift": "0.5"},
        {"market": "M001", "move": "0.5"},
        {"market": "M002", "high": "81"},
        {"market": "M003", "follow": "M004"},
    )
    assert answer.status_code == 200, answer.text
    now = shown(desk)
    assert [figures(now[f"M00{number}"], "low high move") for number in range(4)] == [
        [Decimal(each) for each in line.split()]
        for line in ("80.75 80.75 0.75", "80.5 80.5 0.5", "79.5 81 0.25", "79.75 80.75 0.25")
    ]
    assert Adjustment.objects.values("assessment").distinct().count() == 4
    assert Entry.objects.filter(action="assessment.adjusted").count() == 1
    desk.publish(days[3])
    assert verify_desk(print).faults == 0


def test_a_row_cannot_follow_another_reports_unreleased_move(desk, travel):
    desk.switch_on("US-LNG")
    secret = desk.add_market("SECRET", report="US-LNG")
    desk.log("70", market="SECRET")
    desk.publish(secret)
    markets(desk, travel, 1)
    desk.log("71.37", market="SECRET")
    answer = adjust(desk, {"market": "M000", "follow": "SECRET", "date": desk.day().date})
    assert (answer.status_code, "in another report" in answer.text, "1.37" in answer.text) == (400, True, False)
    assert not Adjustment.objects.exists()


@pytest.mark.parametrize(
    ("edit", "status", "words"),
    [
        ({"market": "M001", "low": "81"}, 400, "would be below the low"),
        ({"market": "M001", "low": "80", "shift": "1"}, 400, "one of these"),
        ({"market": "M001", "restore": True}, 400, "already follows the method"),
        ({"market": "M001", "period": "NEVER", "shift": "1"}, 400, "no such period"),
        ({"market": "M001", "follow": "PRACTICE"}, 400, "no move to follow"),
        ({"market": "PRACTICE", "shift": "1"}, 400, "no price to move"),
        ({"market": "M000", "shift": "1"}, 400, "no two for the same period"),
        ({"market": "M001", "shift": "1", "digest": "0" * 64}, 409, "changed since you saw it"),
        ({"market": "M001", "low": "80", "date": TODAY - timedelta(days=1)}, 409, "is released"),
    ],
)
def test_one_bad_edit_stops_them_all(desk, travel, edit, status, words):
    markets(desk, travel, 2)
    answer = adjust(desk, {"market": "M000", "shift": "0.5"}, edit)
    assert (answer.status_code, words in answer.json()["detail"]) == (status, True), answer.text
    assert not Adjustment.objects.exists()


def test_whoever_moved_a_row_cannot_approve_it(desk, travel, signed_in):
    moved, other = markets(desk, travel, 2)
    adjust(desk, {"market": "M000", "shift": "0.5"}, by="supervisor")
    for day in (moved, other):
        desk.submit(day)
    table = rows(signed_in("supervisor"), "/sign-off/")
    assert (table["M000"].step, table["M001"].step) == ("", "approve")
    assert desk.api("outsider").get("/api/v1/blotter/?report=PRACTICE").status_code == 400


def test_a_differential_is_worked_before_the_settlement_and_its_implied_outright_is_not_stored(desk, travel):
    desk.switch_on("US-REFINED")
    travel.move_to(new_york(14))
    desk.settle("230", on=TODAY - timedelta(days=1))
    for price, kind in (("-3", "deal"), ("-2", "deal"), ("-2.75", "bid"), ("-2.5", "bid"), ("-1.5", "offer")):
        desk.log(price, "25000", market="USGC-UNL", kind=kind)

    def prompt(names):
        return figures(shown(desk, "US-REFINED")["USGC-UNL.PROMPT"], names)

    assert prompt("bid offer last low high outright implied") == [-2.5, -1.5, -2, -3, -2, None, 227.5]
    tick("NYMEX-RB.M1", Decimal("231"), by=desk.editor)
    adjust(desk, {"market": "USGC-UNL", "period": "PROMPT", "shift": "0.5"})
    assert prompt("low high implied") == [-2.5, -1.5, 229]
    assert not Result.objects.filter(symbol="USGC-UNL.PROMPT").exclude(mean=None).exists()
    desk.settle("232")
    assert prompt("outright implied") == [230, None]


def test_before_the_settlement_an_outlier_is_judged_by_the_last_outright_price(desk, travel):
    desk.switch_on("US-REFINED")
    travel.move_to(new_york(14))
    desk.settle("230")
    desk.log("-3", "25000", market="USGC-UNL")
    travel.move_to(new_york(17, 20))
    desk.publish(desk.day("USGC-UNL"))

    travel.move_to(new_york(14, day=TODAY + timedelta(days=1)))
    for price in ("-3", "-2.75", "-2", "-3.25", "-12"):  # 3% of 227 is 6.81
        desk.log(price, "25000", market="USGC-UNL")
    day = desk.day("USGC-UNL")
    outliers = [each.text for each in raised([desk.proposal(day)])[day] if each.kind == "outlier"]
    assert outliers == ["The deal at -12.00 (14:00) is far from the median of the deals, -3.00."]


def test_after_an_expiry_the_outright_is_implied_from_the_same_contract(desk, travel):
    desk.switch_on("US-REFINED")
    monday, friday = TODAY - timedelta(days=1), TODAY - timedelta(days=4)  # March gasoline expired on the Friday
    travel.move_to(new_york(14, day=monday))
    desk.settle("205", on=friday)
    desk.settle("230", "NYMEX-RB.M2", on=friday)
    desk.log("-3", "25000", market="USGC-UNL")
    assert figures(shown(desk, "US-REFINED")["USGC-UNL.PROMPT"], "implied") == [227]


def test_a_move_keeps_the_reference_month_that_was_chosen(desk, travel):
    desk.switch_on("US-REFINED")
    travel.move_to(new_york(14))
    desk.settle("230")
    desk.settle("220", "NYMEX-RB.M2")
    chosen = Departure(period="PROMPT", low=Decimal(7), reference="NYMEX-RB.M2")
    judgement.adjust(desk.day("USGC-UNL"), [chosen], reason=AdjustmentReason.REFERENCE_MONTH, note="So", by=desk.editor)
    adjust(desk, {"market": "USGC-UNL", "period": "PROMPT", "shift": "1"})
    assert figures(shown(desk, "US-REFINED")["USGC-UNL.PROMPT"], "low outright") == [8, 228]


def test_many_are_returned_with_one_reason(desk, travel):
    ids = [desk.submit(day).pk for day in markets(desk, travel, 2)]
    answer = desk.api("supervisor").post("/api/v1/returns/", {"assessments": ids, "reason": "Look again"})
    assert [each["status"] for each in answer.json()["results"]] == ["returned", "returned"]
