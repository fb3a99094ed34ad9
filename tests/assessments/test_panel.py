"""The blotter's panel: one market's day as a fragment, whose forms answer with the panel."""

import html
import re
from datetime import timedelta

import pytest

from publishing.assessments.models import Adjustment
from tests.desk import TODAY, form_fields, new_york, words

HTMX = {"HX-Request": "true", "HX-Target": "market-panel"}
WHY = {"reason": "thin", "note": "Heard late"}


@pytest.fixture
def editor(signed_in):
    return signed_in("editor")


def panel(browser, day, **query):
    return browser.get(f"{day.url}panel/", query, headers=HTMX)


def send(browser, shown, step, **typed):
    action = html.unescape(re.search(rf'hx-post="([^"]+/{step}/[^"]*)"', shown.text)[1])
    return browser.post(action, form_fields(shown, f"/{step}/") | typed, headers=HTMX)


def is_change(answer):
    assert 'id="market-panel"' in answer.text
    return "changed" in answer.get("HX-Trigger-After-Settle", "")


def test_adjustment_is_asked_about_kept_saved_and_undone_in_the_panel(desk, editor):
    desk.log("80")
    asked = send(editor, panel(editor, desk.day()), "adjust", low="800", **WHY)
    assert "800 is far from the market" in words(asked)
    assert not is_change(asked)
    saved = send(editor, asked, "adjust", low="80.5")
    assert is_change(saved)
    assert Adjustment.objects.values_list("low", "note").get() == (80.5, "Heard late")
    assert "follows the method again" in words(send(editor, saved, "unadjust"))


def test_adjustment_made_meanwhile_is_not_replaced_unseen(desk, editor, signed_in):
    desk.log("80")
    mine = panel(editor, desk.day())
    send(signed_in("editor2"), mine, "adjust", low="81", **WHY)
    told = send(editor, mine, "adjust", low="79", **WHY)
    assert "Editor2 adjusted this period meanwhile" in words(told)
    assert Adjustment.objects.count() == 1
    assert is_change(send(editor, told, "adjust"))


def test_adjustment_after_the_release_hands_its_note_back(desk, editor):
    desk.log("80")
    shown = panel(editor, desk.day())
    desk.publish()
    assert "Only a correction can change it. You wrote: “Heard late”" in words(
        send(editor, shown, "adjust", low="81", **WHY)
    )


def test_panel_stays_on_its_period_and_keeps_refused_marks(desk, editor):
    day = desk.add_market(
        "CURVE", method={"name": "curve"}, periods=[{"code": "M", "kind": "month", "ahead": 1, "count": 2}]
    )
    refused = send(editor, panel(editor, day, period="M2"), "marks", mark0="70", mark1="71", source="Nobody")
    assert '"Nobody" is not a registered source' in words(refused)
    logged = send(editor, refused, "marks", source="Demo Broker")
    assert "Logged 2 marks" in words(logged)
    assert form_fields(logged, "/adjust/")["period"] == ["M2"]


def test_supervisor_closes_early_and_returns_in_the_panel(desk, signed_in):
    supervisor, day = signed_in("supervisor"), desk.day()
    desk.log("80")
    assert not is_change(send(supervisor, panel(supervisor, day), "close", reason=" "))
    assert "Closed the window" in words(send(supervisor, panel(supervisor, day), "close", reason="A drill"))
    desk.submit()
    assert "Returned by Supervisor: “Look”" in words(send(supervisor, panel(supervisor, day), "return", reason="Look"))


def test_panel_is_sent_again_only_when_something_has_changed(desk, editor):
    def poll(shown):
        return editor.get(html.unescape(re.search(r'data-poll hx-get="([^"]+)"', shown.text)[1]), headers=HTMX)

    first = panel(editor, desk.day())
    assert poll(first).status_code == 204
    noted = send(editor, first, "note", text="Quiet <b>day</b>")
    assert poll(noted).status_code == 204
    assert "Quiet <b>day</b>" in words(poll(first))
    desk.log("80.15")
    assert "80.15" in words(poll(noted))


def test_released_day_offers_a_correction_and_a_reader_gets_no_form(desk, editor, signed_in, travel):
    desk.log("80.15")
    day, compliance = desk.day(), signed_in("compliance")
    assert "<form" not in panel(compliance, day).text
    desk.publish()
    assert "Correct…" in words(panel(editor, day))
    seen = words(panel(compliance, day))
    assert ("80.15" in seen, "Correct…" in seen) == (True, False)
    travel.shift(timedelta(days=1))
    assert "Tue 3 Mar 80.15 80.15" in words(panel(editor, desk.day()))


def test_differential_market_is_shown_in_differentials_before_the_settlement(desk, editor, travel):
    desk.switch_on("US-REFINED")
    travel.move_to(new_york(11))
    for price in ("-3.50", "-1.00"):
        desk.log(price, "25000", market="USGC-UNL")
    day = desk.day("USGC-UNL")
    assert "\u22123.50 to \u22121.00 cts/gal over RB Apr deals" in words(panel(editor, day))
    assert "\u22123.50 \u22121.00 RB Apr Outright once the futures settle" in words(editor.get(day.url))


def test_grid_leads_to_the_blotter(desk, editor):
    assert editor.get(f"{desk.day().url}grid/").url == f"/desk/?market=PRACTICE&date={TODAY}&edition=close"
