"""A slip of the fingers is asked about on every page, and alerted when it comes through the API."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from assessor.markets.models import MethodologyVersion
from deals.log.models import Input
from publishing.assessments.models import Adjustment, AdjustmentReason
from publishing.assessments.reviews import review
from publishing.releases.corrections.models import Correction
from publishing.subscribers.models import Tick
from tests.desk import TODAY, form_fields, new_york, words

WHY = {"reason": AdjustmentReason.LATE_SHIFT.value, "note": "Heard late"}
DEAL = {"key": "k", "kind": "deal", "volume": "25000", "source": "Demo Broker", "channel": "phone"}


@pytest.fixture
def editor(signed_in):
    return signed_in("editor")


@pytest.fixture
def day(desk):
    """The practice market at 771.25 to 775.25."""
    for price in ("771.25", "775.25"):
        desk.log(price)
    return desk.day()


@pytest.fixture
def gasoline(desk, travel):
    """Gulf Coast unleaded, with no history."""
    desk.switch_on("US-REFINED")
    travel.move_to(new_york(11))
    return desk.day("USGC-UNL")


def again(browser, url, page, **changed):
    return browser.post(url, form_fields(page, 'name="meant"') | changed)


def alerts(desk, day):
    return [(line.alert.kind, line.alert.text) for line in review([day], desk.editor)[0].alerts]


def adjust_by_api(desk, day, **figures):
    api = desk.api("editor")
    pk = api.post("/api/v1/assessments/", {"market": day.market.code, "date": day.date}).json()["id"]
    answer = api.post(f"/api/v1/assessments/{pk}/adjust/", {"periods": [figures], **WHY})
    assert answer.status_code == 200, answer.json()


def test_signed_low_asks_whether_a_move_was_meant_and_keeps_what_was_typed(desk, day, editor):
    url = f"{day.url}adjust/"
    asked = editor.post(url, {"low": "+5", "high": "775.25", **WHY})
    assert "Did you mean a move of +5?" in words(asked)
    assert "For a move from 771.25, type 776.25." in words(asked)
    assert form_fields(asked, 'name="meant"')["low"] == ["+5"]
    assert "7712.5 is far from the market, near 773.25" in words(again(editor, url, asked, high="7712.5"))
    assert not Adjustment.objects.exists()
    assert again(editor, url, asked).status_code == 302
    assert Adjustment.objects.get().low == 5


@pytest.mark.parametrize("low", ["-5", "\u22125", "(5)", "\uff0b5", "+771"])
def test_any_way_of_writing_a_sign_asks(day, editor, low):
    assert "Did you mean a move" in words(editor.post(f"{day.url}adjust/", {"low": low, **WHY}))


def test_ordinary_adjustment_is_neither_asked_about_nor_alerted(desk, day, editor):
    assert editor.post(f"{day.url}adjust/", {"low": "770", "high": "776", **WHY}).status_code == 302
    assert alerts(desk, day) == []


def test_negative_price_is_saved_once_confirmed_and_then_is_the_market(desk, editor):
    url = desk.day().url
    assert again(editor, url, editor.post(url, DEAL | {"price": "-37.63"})).status_code == 302
    assert editor.post(url, DEAL | {"price": "-36.98"}).status_code == 302
    assert [str(each.price) for each in Input.objects.order_by("pk")] == ["-37.63", "-36.98"]


def test_slip_through_the_api_is_taken_alerted_and_does_not_arrive_ticked(desk, day, signed_in):
    adjust_by_api(desk, day, low="+5", high="775.25")
    desk.submit()
    page = signed_in("supervisor").get("/sign-off/")
    assert "The low was set by hand, and 5 is far from the market, near 773.25." in words(page)
    assert "approve" not in form_fields(page, 'value="approve"')


def test_answer_about_one_figure_does_not_cover_another(desk, day, editor):
    adjust_by_api(desk, day, low="600")
    [line] = review([day], desk.editor)[0].alerts
    editor.post(f"{day.url}answer/", {"key": line.alert.key, "answer": "It fell"})
    assert not review([day], desk.editor)[0].open_alerts
    adjust_by_api(desk, day, low="6")
    assert review([day], desk.editor)[0].open_alerts


def test_formula_price_set_far_by_hand_is_alerted(desk, day):
    double = desk.add_market("DOUBLE", method={"name": "formula", "value": "[PRACTICE] * 2"})
    desk.publish(day)
    adjust_by_api(desk, double, low="154.65")
    assert alerts(desk, double) == [
        ("far-from-market", "The price was set by hand, and 154.65 is far from the market, near 1546.50.")
    ]


def test_implausible_price_that_the_system_submits_does_not_arrive_ticked(desk, day, signed_in):
    desk.add_market("LESS", method={"name": "formula", "value": "[PRACTICE] - 800"}, alerts={"plausible_low": 1})
    desk.publish(day)
    page = signed_in("supervisor").get("/sign-off/")
    assert "outside the plausible range, 1 $/bbl or more" in words(page)
    assert "approve" not in form_fields(page, 'value="approve"')


def test_second_deal_far_from_the_first_is_alerted_once(desk):
    desk.log("80")
    desk.log("805", time=desk.reported().terms.time + timedelta(seconds=1))
    assert alerts(desk, desk.day()) == [("far-from-market", "The deal at 805.00 is far from the market, near 80.00.")]


def test_untraded_day_is_held_against_the_last_released_price(desk, day, editor, travel):
    desk.publish(day)
    travel.shift(timedelta(days=1))
    assert "77.3 is far" in words(editor.post(f"{desk.day().url}adjust/", {"low": "77.3", **WHY}))


def test_amended_price_is_held_against_the_other_deals(desk, editor):
    desk.log("80")
    url = f"/deals/{desk.log('805').key}/amend/"
    form = form_fields(editor.get(url), 'name="meant"') | {"reason": "Misheard"}
    assert "8.05 is far from the market, near 80" in words(editor.post(url, form | {"price": "8.05"}))
    assert editor.post(url, form | {"price": "80.5"}).status_code == 302


def test_amending_other_terms_does_not_ask_about_the_price_again(desk, editor):
    desk.log("80")
    url = f"/deals/{desk.log('805').key}/amend/"
    form = form_fields(editor.get(url), 'name="meant"')
    assert editor.post(url, form | {"reason": "Misheard", "volume": "2000"}).status_code == 302


def test_correction_asks_and_its_supervisor_is_alerted(desk, day, editor, signed_in):
    desk.publish(day)
    url = f"{day.url}correct/"
    typed = {"category": "clerical", "reason": "Keyed wrongly", "low0": "+5", "high0": "775.25", "step": "request"}
    asked = editor.post(url, typed)
    assert "Did you mean a move of +5?" in words(asked)
    assert not Correction.objects.exists()
    assert again(editor, url, again(editor, url, asked, step="preview"), step="request").status_code == 302
    correction, alert = Correction.objects.get(), "PRACTICE: 5.00 is far from the market, near 773.25."
    assert alert in words(signed_in("supervisor").get(correction.url))
    assert desk.api("supervisor").get(f"/api/v1/corrections/{correction.pk}/").json()["affected"][0]["alerts"] == [
        alert
    ]


def test_far_constant_asks_and_its_supervisor_is_alerted(desk, editor, signed_in):
    method = {"name": "formula", "value": "[PRACTICE] * barrels"}
    market = desk.add_market("TONNES", method=method, constants=[{"name": "barrels", "value": "7.45"}]).market
    url = f"{market.url}change/"
    form = form_fields(editor.get(url), 'name="meant"') | {"step": "propose", "reason": "A new density"}
    assert "Did you mean a move of +7.5?" in words(editor.post(url, form | {"rules.constants[1].value": "+7.5"}))
    asked = editor.post(url, form | {"rules.constants[1].value": "74.5"})
    assert "barrels is 74.5, far from the 7.45 before it" in words(asked)
    assert again(editor, url, asked, step="propose").status_code == 302
    assert "far from the 7.45" in words(signed_in("supervisor").get(MethodologyVersion.objects.latest("pk").url))
    assert editor.post(url, form | {"rules.constants[1].value": "7.5"}).status_code == 302


def test_deal_in_the_wrong_unit_is_questioned_on_a_desk_with_no_history(desk, gasoline, editor):
    def ask(**terms):
        return editor.post(gasoline.url, DEAL | terms)

    assert "2.15 is outside the plausible range, 15 to 1400 cts/gal" in words(ask(price="2.15", pricing="fixed"))
    assert "-250 is too large for a differential" in words(ask(price="-250"))
    desk.settle("200", on=TODAY - timedelta(days=1))
    assert "A differential of -205 makes the price -5" in words(ask(price="-205"))
    assert [ask(price=price).status_code for price in ("-2.25", "+1.5")] == [302, 302]


def test_outright_that_turns_gasoline_negative_is_alerted(desk, gasoline):
    desk.settle("220")
    desk.log("-250", "25000", market="USGC-UNL")
    kind, text = alerts(desk, gasoline)[0]
    assert (kind, text) == ("implausible", "The price of -30.00 is outside the plausible range, 15 to 1400 cts/gal.")


def test_sheet_in_the_wrong_unit_is_one_question(desk, gasoline, editor):
    rows = [f"USGC-UNL,2026-03-03 10:0{n},2.1{n},fixed,25000,Demo Broker" for n in range(5)]
    sheet = SimpleUploadedFile("deals.csv", "\n".join(["market,time,price,pricing,volume,source", *rows]).encode())
    text = words(editor.post(reverse("upload-deals"), {"file": sheet}, follow=True))
    assert "Rows whose price is not plausible: 5. Row 2: 2.10 is outside the plausible range" in text


def test_post_without_its_last_slash_is_carried_out(desk):
    deal = {"market": "PRACTICE", "price": "80", "volume": "1000", "source": "Demo Broker", "time": "2026-03-03T11:00"}
    api = desk.api("editor")
    logged = api.post("/api/v1/deals", deal, follow=True)
    assert logged.status_code == 201
    amended = api.post(f"/api/v1/deals/{logged.json()['id']}/amend", {"price": "81", "reason": "Misheard"}, follow=True)
    assert Decimal(amended.json()["price"]) == 81
    assert [api.delete(url, follow=True).status_code for url in ("/api/v1/deals", "/api/v1/nothing")] == [405, 404]


@pytest.mark.parametrize(("value", "question"), [("2.105", "outside its plausible range"), ("+25", "a move of +25")])
def test_odd_futures_tick_is_asked_about_with_no_settlement_on_record(editor, value, question):
    typed = {"symbol": "NYMEX-RB.M1", "value": value}
    assert question in words(editor.post("/ticker/", typed))
    assert not Tick.objects.exists()
    editor.post("/ticker/", typed | {"confirmed": "on"})
    assert Tick.objects.get().value == Decimal(value)


def test_post_over_plain_http_is_redirected_as_a_post(desk, settings):
    settings.SECURE_SSL_REDIRECT = True
    api = desk.api("editor")
    assert (api.post("/api/v1/deals/", {}).status_code, api.get("/api/v1/deals/").status_code) == (308, 301)
