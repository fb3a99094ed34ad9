from datetime import timedelta
from decimal import Decimal

import pytest

from assessor.audit.models import Entry
from deals.log import actions, queries, rulings
from deals.log.models import ExclusionReason, Input
from tests.desk import NOON, TODAY, new_york, refused, words

DEAL = {"market": "PRACTICE", "price": "80.125", "volume": "1000", "source": "Demo Broker"}


def fates(desk, day=None):
    return {int(each.input): each.rule or each.fate for each in desk.proposal(day).working.outcome.treatments}


def test_api_keeps_every_place_of_a_bare_number(desk):
    body = '{"market": "PRACTICE", "price": 2.675, "volume": 1000, "source": "Demo Broker"}'
    answer = desk.api("editor").post("/api/v1/deals/", body, content_type="application/json")
    assert (answer.status_code, answer.json()["price"]) == (201, "2.675")


def test_idempotency_key_logs_once_and_refuses_other_terms(desk):
    api, key = desk.api("editor"), {"Idempotency-Key": "k1"}
    statuses = [
        api.post("/api/v1/deals/", body, headers=key).status_code for body in (DEAL, DEAL, DEAL | {"price": "81"})
    ]
    assert statuses == [201, 200, 409]
    assert Input.objects.count() == 1


def test_same_reference_is_the_same_input(desk):
    first = desk.log(reference="A1")
    assert desk.log(reference="A1") == first
    with refused("reference_taken"):
        desk.log("81", reference="A1")


@pytest.mark.parametrize(
    ("change", "field", "cause"),
    [
        ({"price": "80,125"}, "price", "80,125"),
        ({"source": "Demo Brokre"}, "source", "Did you mean Demo Broker?"),
        ({"time": "2026-03-04T12:00"}, "time", "future"),
        ({"flags": "unconfrimed"}, "flags", "not a flag"),
        ({"prize": "1"}, "prize", "no such field"),
        ({"volume": "-5"}, "volume", ""),
    ],
)
def test_bad_input_names_its_field_and_saves_nothing(desk, change, field, cause):
    answer = desk.api("editor").post("/api/v1/deals/", DEAL | change)
    assert answer.status_code == 400
    assert cause in answer.json()["fields"][field]
    assert not Input.objects.exists()


def test_amendment_is_a_new_revision_with_before_and_after_on_the_trail(desk):
    row = desk.log("80.00")
    answer = desk.api("editor2").post(f"/api/v1/deals/{row.key}/amend/", {"price": "80.50", "reason": "Misheard"})
    assert (answer.json()["revision"], answer.json()["id"]) == (2, row.key)
    assert [each.price for each in Input.objects.revisions_of(row.key)] == [Decimal("80.00"), Decimal("80.50")]
    payload = Entry.objects.get(action="input.amended").payload
    assert (payload.before, payload.after, payload.why) == ({"price": "80.00"}, {"price": "80.50"}, "Misheard")


def test_second_editor_cannot_overwrite_a_change_unseen(desk, signed_in):
    row, browser = desk.log("80.00"), signed_in("editor2")
    form = browser.get(f"/deals/{row.key}/amend/").context["form"]
    typed = {field.name: field.value() or "" for field in form} | {"price": "82.00", "reason": "Mine", "flags": []}
    actions.amend(row, desk.reported("81.00"), reason="Theirs", by=desk.editor)
    page = browser.post(f"/deals/{row.key}/amend/", typed)
    assert "Editor amended the deal" in words(page)
    assert 'value="82.00"' in page.content.decode()
    assert queries.deal_log(desk.editor).get().price == Decimal("81.00")


def test_unconfirmed_counts_once_confirmed_and_void_never(desk, signed_in):
    row, browser = desk.log(flags=["unconfirmed"]), signed_in("editor")
    assert fates(desk) == {row.key: "unconfirmed"}
    browser.post(f"/deals/{row.key}/", {"step": "confirm"})
    assert fates(desk) == {row.key: "used"}
    browser.post(f"/deals/{row.key}/", {"step": "void", "void-reason": "Cancelled"})
    assert fates(desk) == {row.key: "void"}
    assert "3. Voided" in words(browser.get(f"/deals/{row.key}/"))


def test_withdrawn_quote_no_longer_sets_the_range(desk, travel):
    desk.log("79", kind="bid", seller="")
    better = desk.log("80", kind="bid", buyer="Cedar Refining", seller="")
    desk.log("82", kind="offer", buyer="")
    travel.shift(timedelta(minutes=5))
    actions.withdraw(better, by=desk.editor)
    assert desk.proposal().working.results[0].range_text == "79.00 to 82.00"


def test_rejected_exclusion_puts_the_input_back(desk, signed_in):
    row = desk.log()
    ruling = rulings.propose_exclusion(row, reason=ExclusionReason.OUT_OF_MARKET, note="Too high", by=desk.editor)
    assert fates(desk) == {row.key: "judgement"}
    assert "Too high" in words(signed_in("supervisor").get("/exclusions/"))
    signed_in("supervisor").post(f"/rulings/{ruling.pk}/decide/", {"answer": "no", "note": "It traded twice"})
    assert fates(desk) == {row.key: "used"}


def test_late_input_waits_in_its_queue_and_counts_once_admitted(desk, travel, signed_in):
    desk.switch_on("US-NGL")
    travel.move_to(new_york(16, 20))
    row, day = desk.log("70", "10000", market="MB-PROPANE-TET", time=new_york(15)), desk.day("MB-PROPANE-TET", TODAY)
    assert fates(desk, day) == {}
    assert f"#{row.key}" in words(signed_in("supervisor").get("/late/"))
    signed_in("supervisor").post(f"/deals/{row.key}/review/", {"answer": "yes", "note": "Phoned in on time"})
    assert fates(desk, day) == {row.key: "used"}
    assert not queries.late_queue(desk.supervisor).exists()


def test_input_after_release_is_logged_and_changes_no_price(desk, travel, signed_in):
    desk.log("80")
    desk.publish()
    travel.shift(timedelta(minutes=1))
    assert desk.log("90", time=NOON).late
    assert [each["high"] for each in desk.api("subscriber").get("/api/v1/prices/").json()["results"]] == ["80.00"]
    assert "These change no price" in words(signed_in("editor").get(desk.day().url))


def test_deal_log_page_finds_a_party_and_shows_names_as_text(desk, signed_in):
    desk.log(reference="<b>x</b>")
    desk.log("81", buyer="Cedar Refining")
    assert "&lt;b&gt;x&lt;/b&gt;" in signed_in("editor").get("/deals/").content.decode()
    assert [row.price for row in signed_in("editor").get("/deals/?q=cedar").context["page"]] == [81]


def test_input_of_a_released_day_points_to_a_correction(desk, signed_in):
    desk.log()
    editor, page = signed_in("editor"), f"/deals/{Input.objects.get().key}/"
    assert b"/correct/" not in editor.get(page).content
    desk.publish()
    assert b"/correct/" in editor.get(page).content
