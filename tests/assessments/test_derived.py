from datetime import UTC, datetime
from decimal import Decimal
from io import BytesIO

import openpyxl
import pytest

from tests.desk import TODAY, refused, words


@pytest.fixture
def doubled(desk):
    desk.log("80")
    return desk.add_market("DOUBLE", method={"name": "formula", "value": "2 * [PRACTICE]"})


def test_derived_price_is_submitted_with_its_input_and_released_with_it(desk, doubled, signed_in):
    assert "Waits for PRACTICE for 3 Mar 2026 to be submitted" in words(signed_in("editor").get(doubled.url))
    desk.submit()
    assert (desk.assessment(doubled).status, desk.assessment(doubled).version.submission.by) == ("submitted", None)
    desk.approve()
    desk.approve(doubled)
    with refused("upstream_unreleased"):
        desk.release(doubled)
    base, derived = desk.release(desk.day(), doubled).prices.order_by("position")
    assert (derived.mean, derived.basis) == (160, "formula")
    assert "Comes from No other price. Depends on it DOUBLE" in words(
        signed_in("subscriber").get(f"/prices/revisions/{base.pk}/")
    )
    assert "Comes from PRACTICE 3 Mar 2026 80" in words(signed_in("subscriber").get(f"/prices/revisions/{derived.pk}/"))


def test_hand_in_the_input_bars_approving_what_is_derived_from_it(desk, doubled):
    desk.log("81", by=desk.supervisor)
    desk.submit()
    with refused("four_eyes"):
        desk.approve(doubled)


def test_resubmitted_input_replaces_an_approved_derived_version(desk, doubled):
    desk.submit()
    desk.approve(doubled)
    desk.log("82")
    desk.submit()
    assert (desk.assessment(doubled).status, desk.assessment(doubled).version.results.get().mean) == ("submitted", 162)


def test_across_reports_a_price_waits_for_release(desk):
    desk.switch_on("NZ-CARBON")
    far = desk.add_market("FAR", report="NZ-CARBON", method={"name": "formula", "value": "[PRACTICE] + 1"})
    desk.log("80")
    desk.submit()
    desk.approve()
    draft = desk.api("editor").post("/api/v1/assessments/", {"market": "FAR", "date": TODAY}).json()
    assert draft["waiting_for"] == ["PRACTICE for 3 Mar 2026 to be released"]
    desk.release()
    assert (desk.assessment(far).status, desk.assessment(far).version.results.get().mean) == ("submitted", 81)


def test_curve_is_marked_source_by_source_and_adjusted(desk, signed_in):
    day = desk.add_market(
        "CURVE", method={"name": "curve"}, periods=[{"code": "M", "kind": "month", "ahead": 1, "count": 3}]
    )
    browser, url = signed_in("editor"), f"{day.url}marks/"
    browser.post(url, {"source": "Demo Broker", "mark0": "700", "mark2": "690"})
    browser.post(url, {"source": "Second Broker", "mark0": "702"})
    assert [each.mean for each in desk.proposal(day).working.results] == [701, Decimal("695.5"), 690]
    assert "Demo Broker Second Broker" in words(browser.get(f"{day.url}panel/"))
    browser.post(f"{day.url}adjust/", {"period": "M2", "low": "696", "reason": "survey", "note": "Two traders"})
    assert [(each.mean, each.basis) for each in desk.publish(day)][1] == (696, "judgement")


def test_minute_workbook_averages_to_the_published_differential(desk, travel, signed_in):
    desk.settle("60", "NYMEX-CL.M1")
    desk.settle("1", "NYMEX-CL.M2")
    method, hours = (
        {"name": "time-weighted", "reference_value": "NYMEX-CL.M2"},
        {"opens": "11:00:00", "closes": "11:59:59.999999"},
    )
    travel.move_to(f"{TODAY}T11:50Z")
    day = desk.add_market("MINUTES", method=method, over="NYMEX-CL.M1", hours=hours)
    for minute, price in ((10, "2"), (45, "4")):
        desk.log(price, market="MINUTES", time=datetime(2026, 3, 3, 11, minute, tzinfo=UTC))
    travel.move_to(f"{TODAY}T12:05Z")
    [price] = desk.publish(day)
    download = signed_in("editor").get(f"{day.url}minutes/")
    marks = [row[2] for row in openpyxl.load_workbook(BytesIO(b"".join(download.streaming_content))).active.values][1:]
    assert marks == [2] * 45 + [4] * 15
    assert price.differential_low == Decimal("2.5")
