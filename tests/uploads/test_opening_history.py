import csv
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assessor.audit.models import Entry
from assessor.canonical import plain
from assessor.engine.months import days_from, month_end
from assessor.markets.rulebook import MarketDay, Rulebook
from deals.sheets import background
from publishing.assessments.models import Assessment, Result, Version
from publishing.assessments.proposals import propose
from publishing.compliance.verification import loaded
from publishing.compliance.verification.run import verify_desk
from publishing.releases.models import Price
from publishing.releases.opening import kind, prices
from publishing.releases.opening.as_written import read_as_written
from tests.audit.tampering import alter, sql
from tests.desk import public_data, words
from tests.uploads.sending import Sent

FILE = "symbol,date,low,high\nPRACTICE,2026-02-27,70,71\nPRACTICE,2026-03-02,72.5,\n"


def load(desk, content=FILE, by="editor", **more):
    sent = Sent(desk, content, purpose="history", by=by, **more)
    sent.commit(reason="The old spreadsheet")
    return sent


def decide(desk, sent, by="supervisor", approved=True):
    return desk.api(by).post(f"{sent.path}history/", {"approved": approved, "note": "Checked"})


def test_history_is_published_as_loaded_once_a_second_person_approves_and_today_carries_it(desk, signed_in):
    sent = load(desk, by="supervisor")
    assert not Assessment.objects.exists()
    assert decide(desk, sent).json()["code"] == "four_eyes"
    signed_in("supervisor2").post(f"/sheets/history/{sent.id}/", {"step": "approve", "note": "Checked"})

    published = desk.api("subscriber").get("/api/v1/prices/?symbol=PRACTICE").json()["results"]
    assert [(each["mean"], each["basis"]) for each in published] == [("70.5", "loaded"), ("72.5", "loaded")]
    assert (desk.proposal().working.results[0].mean, desk.proposal().working.results[0].basis) == (
        Decimal("72.5"),
        "carried",
    )
    assert "It verifies" in words(signed_in("compliance").get(f"/compliance/prices/{Price.objects.first().pk}/"))
    assert signed_in("editor").get("/desk/PRACTICE/2026-03-02/").status_code == 200
    assert Entry.objects.filter(action="history.released").count() == 1
    assert verify_desk(print).faults == 0


def test_refused_history_publishes_nothing(desk):
    assert decide(desk, load(desk), approved=False).json()["approved"] is False
    assert not Price.objects.exists()


def test_a_date_on_which_the_market_does_not_publish_has_to_be_confirmed(desk):
    desk.switch_on("US-CRUDE")
    rows = "".join(f"WTI-CUSHING,{day},70\n" for day in ("2026-01-02", "2026-02-01", "2026-01-19", "1901-01-02"))
    sent = Sent(desk, f"symbol,date,low\n{rows}", purpose="history")
    answer = desk.api("editor").post(f"{sent.path}commit/", {"digest": sent.preview["digest"], "reason": "Old"})
    assert answer.status_code == 400
    assert "does not publish: 2. The first is WTI-CUSHING on Sunday 2026-02-01, in row 3." in answer.content.decode()
    sent.commit(reason="Old", confirmed=True)
    decide(desk, sent)
    assert Price.objects.count() == 4


def test_history_never_replaces_a_price(desk):
    one, other = load(desk), load(desk, FILE.replace("72.5", "99"))
    decide(desk, one)
    assert decide(desk, other).json()["code"] == "stale"

    again = Sent(desk, FILE.replace("72.5", "99") + "PRACTICE,2026-03-03,1,\nOTHER,2026-01-05,1,\n", purpose="history")
    causes = [row["problems"][0]["cause"] for row in again.rows("problem")]
    assert again.preview["counts"]["known"] == 1
    assert [cause[:24] for cause in causes] == [
        "PRACTICE has an assessme",
        "History is of days that ",
        '"OTHER" is not a symbol ',
    ]


def test_a_loaded_price_can_be_corrected_and_still_verifies(desk):
    decide(desk, load(desk))
    body = {"market": "PRACTICE", "date": "2026-03-02", "category": "clerical", "reason": "Mistyped"}
    asked = desk.api("editor").post(
        "/api/v1/corrections/", body | {"periods": [{"period": "", "low": "27.5", "high": "27.5"}]}
    )
    assert asked.status_code == 201, asked.json()
    path = f"/api/v1/corrections/{asked.json()['id']}/"
    for step in ("approve", "release"):
        desk.api("supervisor").post(f"{path}{step}/", {"digest": asked.json()["digest"]} if step == "approve" else {})

    assert Price.objects.get(revision=2).mean == Decimal("27.5")
    assert verify_desk(print).faults == 0


def test_a_loaded_price_that_is_not_in_its_file_is_found(desk):
    decide(desk, load(desk))
    alter(Result.objects.get(high=71), high=Decimal(75))
    faults = loaded.faults(Version.objects.all())
    assert [fault.problem for fault in faults] == ["has a price for PRACTICE that is not in its archived file"]


@pytest.mark.thorough
def test_monthly_averages_of_loaded_wti_agree_with_the_eia_on_462_months(desk, travel):
    daily, monthly = public_data("eia/wti-daily.csv"), public_data("eia/wti-monthly.csv")
    travel.move_to(date(2026, 12, 1))
    desk.switch_on("US-CRUDE")
    sent = Sent(
        desk, daily.read_bytes(), purpose="history", mapping=Path("docs/examples/eia-wti-daily.toml").read_text()
    )
    sent.commit(reason="US Energy Information Administration", confirmed=True)
    assert decide(desk, sent).status_code == 202
    background.sweep()
    sql("ANALYZE")

    market = desk.day("WTI-CUSHING-MONTH").market
    rulebook, expected = Rulebook([market]), {}
    for row in csv.DictReader(monthly.read_text().splitlines()):
        middle = date.fromisoformat(row["Date"])
        days = (MarketDay(market, day) for day in days_from(middle, month_end(middle)))
        expected[next(filter(rulebook.publishes, days))] = Decimal(row["Price"])
    worked = {day: proposal.working.results[0].mean for day, proposal in propose(list(expected)).items()}

    assert (len(expected), sum(worked[day] == price for day, price in expected.items())) == (487, 462)
    assert desk.publish(MarketDay(market, date(2020, 4, 30)))[0].mean == Decimal("16.55")


IN_GALLONS = "symbol,date,low ($/gal)\nPRACTICE,2026-02-27,1.75\n"


def test_history_is_converted_to_its_markets_unit_and_verifies(desk):
    decide(desk, load(desk, IN_GALLONS))
    assert (Price.objects.get().result.mean, verify_desk(print).faults) == (Decimal("73.5"), 0)  # 42 gallons


def as_the_first_release(monkeypatch):
    """It read the mapping alone, and named no unit in a batch."""
    monkeypatch.setattr(prices, "read", read_as_written)
    monkeypatch.setattr(kind, "plain", lambda symbols: [plain(each) for each in symbols if each.pop("unit")])


def load_as_the_first_release(desk):
    settings = b'columns = {symbol = "symbol", date = "date", low = "low ($/gal)"}'
    return load(desk, IN_GALLONS, mapping_file=SimpleUploadedFile("mapping.toml", settings))


def test_history_that_the_first_release_misread_still_verifies(desk, monkeypatch):
    with monkeypatch.context() as earlier:
        as_the_first_release(earlier)
        decide(desk, load_as_the_first_release(desk))
    assert (Price.objects.get().result.mean, verify_desk(print).faults) == (Decimal("1.75"), 0)


def test_history_that_the_first_release_misread_cannot_be_approved_now(desk, monkeypatch):
    with monkeypatch.context() as earlier:
        as_the_first_release(earlier)
        sent = load_as_the_first_release(desk)
    assert decide(desk, sent).json()["code"] == "stale"


def test_history_in_the_wrong_unit_is_one_question(desk):
    desk.add_market("RANGED", alerts={"plausible_low": 5})
    content = "symbol,date,low,high\nRANGED,2026-02-27,0.70,\nRANGED,2026-03-02,0.72,\n"
    sent = Sent(desk, content, purpose="history")
    assert "Prices that are not plausible: 2." in sent.commit(400, reason="The old spreadsheet")["detail"]
    sent.commit(reason="The old spreadsheet", confirmed=True)
