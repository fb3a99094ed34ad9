from datetime import timedelta
from decimal import Decimal

import pytest

from assessor.audit.models import Entry
from publishing.assessments import schedule
from publishing.assessments.judgement import Departure, adjust
from publishing.assessments.models import AdjustmentReason, Assessment
from publishing.releases.models import Price
from tests.desk import TODAY, new_york, refused, words


@pytest.fixture
def gulf(desk, travel):
    """Gulf Coast unleaded at 17:00 in New York, with two deals and the settlement."""
    desk.switch_on("US-REFINED")
    travel.move_to(new_york(17))
    desk.log("-2.25", "25000", market="USGC-UNL", time=new_york(10))
    desk.log("-1.75", "75000", market="USGC-UNL", time=new_york(11))
    desk.settle("200.00")
    return desk.day("USGC-UNL", TODAY)


def test_whole_way_through_the_api(desk):
    editor, supervisor = desk.api("editor"), desk.api("supervisor")
    for reference, price, volume in (("A", "80.00", 1000), ("B", "81.00", 3000), ("C", "99", 10)):
        deal = {"market": "PRACTICE", "reference": reference, "price": price, "volume": volume, "source": "Demo Broker"}
        editor.post("/api/v1/deals/", deal)
    draft = editor.post("/api/v1/assessments/", {"market": "PRACTICE", "date": TODAY}).json()
    [result], url = draft["results"], f"/api/v1/assessments/{draft['id']}"
    assert (result["used"], result["excluded"], Decimal(result["weighted_average"])) == (
        ["A", "B"],
        {"C": "volume"},
        Decimal("80.75"),
    )
    assert supervisor.post("/api/v1/releases/", {"assessments": [draft["id"]]}).status_code == 409
    assert editor.post(f"{url}/submit/", {}).json()["status"] == "submitted"
    assert editor.post(f"{url}/approve/", {"digest": draft["digest"]}).status_code == 403
    assert supervisor.post(f"{url}/approve/", {"digest": "0" * 64}).json()["code"] == "stale"
    assert supervisor.post(f"{url}/approve/", {"digest": draft["digest"]}).json()["status"] == "approved"
    assert supervisor.post("/api/v1/releases/", {"assessments": [draft["id"]]}).status_code == 201
    feed = desk.api("subscriber").get("/api/v1/changes/").json()
    assert [(each["status"], Decimal(each["mean"])) for each in feed["results"]] == [("new", Decimal("80.5"))]
    assert desk.api("subscriber").get(f"/api/v1/changes/?after={feed['cursor']}").json() == {
        "results": [],
        "cursor": feed["cursor"],
        "more": False,
    }


def test_submission_before_the_close_needs_an_early_close(desk, gulf, signed_in):
    with refused("window_open"):
        desk.submit(gulf)
    signed_in("supervisor").post(f"{gulf.url}close/", {"reason": "Storm"})
    price = desk.publish(gulf)[0]
    assert (price.low, price.high, price.weighted_average) == (Decimal("197.75"), Decimal("198.25"), Decimal("198.13"))


def test_sweep_drafts_at_the_close_once_and_catches_up(desk, gulf, travel):
    def drafted():
        schedule.sweep()
        return [
            each.date.day for each in Assessment.objects.filter(market=gulf.market, edition="close").order_by("date")
        ]

    assert drafted() == []
    travel.move_to(new_york(17, 15))
    assert drafted() == drafted() == [3]
    assert desk.assessment(gulf).versions.count() == 1
    travel.shift(timedelta(days=6))
    assert drafted() == [3, 4, 5, 6, 9]


def test_sweep_marks_a_submitted_version_stale_and_never_replaces_it(desk, signed_in):
    desk.log("80")
    digest = desk.submit().version.digest
    desk.log("81")
    schedule.sweep()
    assert (desk.assessment().stale, desk.assessment().version.digest) == (True, digest)
    assert "An editor must submit it again" in words(signed_in("editor").get("/desk/"))
    with refused("stale"):
        desk.approve()


def test_revised_settlement_stales_an_approved_day(desk, gulf, travel):
    travel.move_to(new_york(17, 20))
    desk.submit(gulf)
    desk.approve(gulf)
    desk.settle("200.10", reason="Misread")
    with refused("stale"):
        desk.release(gulf)


def test_adjustment_from_the_page_reaches_the_supervisor_and_the_statement(desk, signed_in):
    desk.log("80")
    typed = {"low": "80", "high": "80.5", "reason": "late-shift", "note": "Firm bid from Cedar"}
    signed_in("editor").post(f"{desk.day().url}adjust/", typed)
    desk.submit()
    assert "Firm bid from Cedar" in words(signed_in("supervisor").get("/sign-off/"))
    desk.approve()
    price = desk.release().prices.get()
    assert (price.range_text, price.basis) == ("80.00 to 80.50", "judgement")
    assert "the market moved after the last deal" in price.statement
    assert "Cedar" not in price.statement


def test_returned_day_tells_its_editor_why_and_goes_round_again(desk, signed_in):
    desk.log("80")
    desk.submit()
    signed_in("supervisor").post(f"{desk.day().url}return/", {"reason": "Check the size"})
    assert "Check the size" in words(signed_in("editor").get("/desk/"))
    assert desk.publish()[0].approval.version.number == 2


def test_span_of_days_is_signed_in_bulk(desk, travel, signed_in):
    for price in ("80", "81", "82"):
        desk.log(price)
        travel.shift(timedelta(days=1))
    url = f"/span/?market=PRACTICE&from={TODAY}&to={TODAY + timedelta(days=2)}"
    for name, step in (("editor", "submit"), ("supervisor", "approve"), ("supervisor", "release")):
        rows = signed_in(name).get(url, follow=True).context["table"].rows
        tokens = [row.token for row in rows if row.step == step and row.is_ticked]
        signed_in(name).post("/sign-off/sign/", {"step": step, step: tokens})
    assert [price.mean for price in Price.objects.order_by("date")] == [80, 81, 82]
    assert Entry.objects.filter(action="prices.released").count() == 1


def test_period_without_a_price_holds_up_no_other(desk):
    day = desk.add_market("TWO", periods=[{"code": "M", "kind": "month", "count": 2}])
    desk.log("80", market="TWO")
    assert [price.symbol for price in desk.publish(day)] == ["TWO.M1"]


def test_midday_edition_reads_frozen_futures_and_never_mixes_with_the_close(desk, travel):
    midday = {"name": "midday", "closes": "13:00:00", "frozen": [{"replaces": "NYMEX-RB.M1", "symbol": "NYMEX-RB.M2"}]}
    close = desk.add_market("GULF", unit="cts/gal", over="NYMEX-RB.M1", further_editions=[midday])
    desk.log("-2", market="GULF")
    desk.settle("205", "NYMEX-RB.M2")
    travel.shift(timedelta(hours=2))
    desk.log("-1", market="GULF")
    schedule.sweep()
    edition = Assessment.objects.get(market=close.market).day
    assert [(each.edition, each.range_text) for each in desk.publish(edition)] == [("midday", "203.00")]
    desk.settle("200")
    assert [(each.edition, each.range_text) for each in desk.publish(close)] == [("close", "198.00 to 199.00")]
    api = desk.api("subscriber")
    assert [each["low"] for each in api.get("/api/v1/prices/?symbol=GULF").json()["results"]] == ["198.00"]
    assert [each["low"] for each in api.get("/api/v1/prices/?symbol=GULF&edition=midday").json()["results"]] == [
        "203.00"
    ]


def test_adjusted_draft_is_not_replaced_by_the_sweep(desk):
    adjust(
        desk.day(), [Departure(low=Decimal(80))], reason=AdjustmentReason.SURVEY, note="Three traders", by=desk.editor
    )
    desk.log("81")
    schedule.sweep()
    assert (desk.assessment().stale, desk.assessment().versions.count()) == (True, 1)
