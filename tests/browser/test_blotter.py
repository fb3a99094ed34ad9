"""The day's work in the blotter, on desks of 60 and 200 markets."""

import os
from decimal import Decimal
from pathlib import Path

import pytest

from assessor.audit.models import Entry
from publishing.assessments import judgement, signoff
from publishing.assessments.judgement import Departure
from publishing.assessments.models import Adjustment, AdjustmentReason, Assessment, Result
from publishing.releases.models import Price
from tests.blotter.making import markets
from tests.browser.walking import expect
from tests.desk import TODAY

pytestmark = pytest.mark.django_db(transaction=True)
COUNT_KEYS = """const count = (name) => (window[name] = (window[name] ?? 0) + 1);
addEventListener("keydown", ({ key }) => ["Shift", "Control"].includes(key) || count("keys"), true);
addEventListener("mousedown", () => count("clicks"), true);"""


@pytest.fixture(scope="module", autouse=True)
def _database_beside_the_browser():
    """Playwright's event loop waits while the test uses the database."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield


@pytest.fixture
def visit(live_server, signed_in, new_page, settings):
    def open_as(name, address, width=1440, height=900):
        page = new_page(base_url=live_server.url, viewport={"width": width, "height": height})
        session = signed_in(name).session.session_key
        page.context.add_cookies([{"name": settings.SESSION_COOKIE_NAME, "value": session, "url": live_server.url}])
        page.add_init_script(COUNT_KEYS)
        page.loads = []
        page.on("load", lambda _: page.loads.append(page.url))
        page.goto(address)
        expect(page.locator("td[tabindex]")).to_be_focused()
        return page

    return open_as


def press(page, keys):
    for key in keys.split():
        page.keyboard.press(key)


def cell(page, number, column):
    return page.locator(f"#M{number:03}_{TODAY}_close [data-cell={column}]")


def ranges():
    """Of today's present versions."""
    results = Result.objects.filter(date=TODAY, version__current_of__isnull=False)
    return {each.symbol: (each.low, each.high) for each in results}


def between(low, high):
    return Decimal(low), Decimal(high)


def paste(page, text):
    script = """(text) => { const clipboardData = new DataTransfer(); clipboardData.setData("text/plain", text);
      document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true})); }"""
    page.evaluate(script, text)


def picture(page, name):
    """For a person to look at, if SCREENSHOTS names a folder."""
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}.png"))


def test_of_sixty_markets_twenty_are_moved_five_set_and_all_submitted_in_150_keys(desk, travel, visit):
    markets(desk, travel, 60)
    page = visit("editor", "/desk/?report=PRACTICE")

    press(page, "ArrowDown" + " Shift+ArrowDown" * 19)
    page.keyboard.type("m0.5\nrr\nFollowed Brent\n")
    expect(page.locator("#said")).to_contain_text("Saved 20 changes in 20 markets")
    expect(cell(page, 19, "move")).to_have_text("+0.50")
    press(page, "ArrowDown")
    for tenths in range(1, 6):
        press(page, f"7 9 . {tenths} Tab 8 1 . {tenths} Enter")
    picture(page, "changes")
    page.keyboard.type("rs\nCalled three brokers\n")
    expect(page.locator("#said")).to_contain_text("Saved 5 changes")
    expect(cell(page, 24, "high")).to_have_attribute("data-value", "81.50")
    press(page, "s Enter")
    expect(page.locator("#said")).to_contain_text("Submitted 60 markets")

    expected = {
        f"M{number:03}": between("80", "81") if number < 20 else between("79.5", "80.5") for number in range(60)
    }
    expected |= {f"M{19 + tenths:03}": between(f"79.{tenths}", f"81.{tenths}") for tenths in range(1, 6)}
    assert ranges() == expected
    assert Assessment.objects.filter(date=TODAY, status="submitted").count() == 60
    reasons = list(Adjustment.objects.values_list("reason", "note"))
    assert (reasons.count(("related", "Followed Brent")), reasons.count(("survey", "Called three brokers"))) == (20, 5)
    assert Entry.objects.filter(action="assessment.adjusted").count() == 2
    assert (len(page.loads), page.evaluate("window.clicks")) == (1, None)
    assert page.evaluate("window.keys") <= 150


def test_six_flagged_of_two_hundred_are_on_top_and_the_rest_go_out_in_15_clicks(desk, travel, visit):
    days = markets(desk, travel, 200)
    for day in days[30:120:30]:
        level = Departure(low=Decimal("80.25"), high=Decimal("80.75"))
        judgement.adjust(day, [level], reason=AdjustmentReason.SURVEY, note="Called three brokers", by=desk.editor)
    for day in days[140:200:20]:
        desk.log("80.10", "10", market=day.market.code)
    signoff.submit(dict.fromkeys(days), by=desk.editor)
    flagged = [f"Crude {number:03}" for number in (30, 60, 90, 140, 160, 180)]

    page = visit("supervisor", "/")
    picture(page, "sign-off")
    for name in flagged:
        expect(page.get_by_label(f"Approve {name}")).to_be_in_viewport()
        expect(page.get_by_label(f"Approve {name}")).not_to_be_checked()
    expect(page.get_by_role("button", name="Approve 194")).to_be_in_viewport()
    expect(page.locator(f"#M140_{TODAY}_close")).to_contain_text("deal at 80.10, volume")

    page.get_by_label("Return Crude 060").click()
    page.keyboard.type("Which brokers?\n")
    expect(page.locator("#said")).to_contain_text("Returned M060")
    for name in flagged[:1] + flagged[2:]:
        page.get_by_label(f"Approve {name}").click()
    page.locator(".sheet").evaluate("(sheet) => sheet.scrollTop = 900")
    page.get_by_role("button", name="Approve 199").click()
    expect(page.get_by_role("button", name="Release 199")).to_be_visible()
    assert page.locator(".sheet").evaluate("(sheet) => sheet.scrollTop") > 800
    page.get_by_role("button", name="Release 199").click()
    expect(page.locator("#said")).to_contain_text("199 prices")

    assert Price.objects.filter(date=TODAY).count() == 199
    assert desk.assessment(days[60]).version.sent_back.reason == "Which brokers?"
    assert (len(page.loads), page.evaluate("window.clicks")) == (1, 8)


def test_a_colleagues_deal_shows_while_typing_and_focus_stay(desk, travel, visit):
    markets(desk, travel, 3)
    page = visit("editor2", "/desk/?report=PRACTICE")
    press(page, "ArrowDown 7 9")

    desk.log("80.35", market="M002")
    expect(cell(page, 2, "low")).to_have_text("80.35")

    typing = cell(page, 0, "low").locator("input")
    expect(typing).to_be_focused()
    page.keyboard.type(".25")
    expect(typing).to_have_value("79.25")


def test_two_people_who_change_one_row_are_both_told(desk, travel, visit):
    markets(desk, travel, 1)
    first, second = (visit(name, "/desk/?report=PRACTICE") for name in ("editor", "editor2"))
    for page, low in ((second, "79.1"), (first, "79.9")):
        press(page, "ArrowDown")
        page.keyboard.type(f"{low}\n")
    first.keyboard.type("rs\nOne view\n")

    expect(second.locator("#said")).to_contain_text(
        "has changed while you were typing in it. It is adjusted by Editor."
    )
    expect(cell(second, 0, "low")).to_have_text("79.1")
    second.keyboard.type("rs\nAnother view\n")
    expect(second.locator("#said")).to_contain_text("has changed since you saw it")
    assert ranges()["M000"] == between("79.9", "80.5")

    press(second, "Control+Enter")
    expect(first.locator("#said")).to_contain_text("Editor2 has changed Crude 000, which you had adjusted")
    assert ranges()["M000"] == between("79.1", "80.5")


def test_paste_fill_follow_and_undo_work_as_in_a_spreadsheet(desk, travel, visit):
    markets(desk, travel, 6)
    desk.log("80.75", market="M005")
    page = visit("editor", "/desk/?report=PRACTICE")
    press(page, "ArrowDown")
    paste(page, "79.1\t80.1\r\n79.2\t80.2\r\n")
    press(page, "ArrowDown ArrowDown ArrowRight ArrowRight")
    page.keyboard.type("-0.25\n")
    press(page, "Control+d")
    expect(cell(page, 3, "low")).to_have_text("79.25")
    press(page, "Control+z")
    expect(cell(page, 3, "low")).to_have_text("79.50")
    press(page, "ArrowDown")
    page.keyboard.type("mcrude 005\nr")
    page.keyboard.type("As marked\n")
    expect(cell(page, 4, "move")).to_have_attribute("data-value", "0.75")
    assert ranges() == {
        "M000": between("79.1", "80.1"),
        "M001": between("79.2", "80.2"),
        "M002": between("79.25", "80.25"),
        "M004": between("80.25", "81.25"),
    }
    assert Adjustment.objects.latest("pk").note == "As marked It follows M005, which moved by +0.75."

    press(page, "Control+z Control+Enter")
    expect(cell(page, 4, "move")).to_have_attribute("data-value", "0.00")
    assert set(ranges().values()) == {between("79.5", "80.5")}


def test_a_move_typed_as_a_low_is_asked_about_and_not_saved(desk, travel, visit):
    markets(desk, travel, 1)
    page = visit("editor", "/desk/?report=PRACTICE")
    press(page, "ArrowDown")
    page.keyboard.type("+5\nrs\nFirmer\n")
    expect(page.locator("#said")).to_contain_text("Did you mean a move of +5?")
    assert not Adjustment.objects.exists()


def test_what_is_submitted_while_the_supervisor_looks_is_not_ticked_for_them(desk, travel, visit):
    first, second = markets(desk, travel, 2)
    desk.submit(first)
    page = visit("supervisor", "/sign-off/", width=390, height=800)
    desk.submit(second)
    expect(page.get_by_label("Approve Crude 001")).not_to_be_checked()
    expect(page.get_by_role("button", name="Approve 1")).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_block_goes_into_the_rows_that_are_picked_and_a_filter_hides_no_change(desk, travel, visit):
    markets(desk, travel, 4)
    page = visit("editor", "/desk/?report=PRACTICE")
    press(page, "ArrowDown x ArrowDown ArrowDown x")
    paste(page, "79.1\n79.2\n79.3\n")
    expect(page.locator("#said")).to_contain_text("3 rows into 2 selected rows")
    paste(page, "79.1\n79.2\n")
    page.fill("#filter", "crude 003")
    expect(page.locator("tbody:not([hidden]) [data-cell=low]")).to_have_text(["79.1", "79.2", "79.50"])
    expect(cell(page, 2, "low")).to_have_text("79.2")


def test_a_change_brought_back_by_undo_can_be_saved_once_its_row_has_been_seen_again(desk, travel, visit):
    markets(desk, travel, 1)
    page = visit("editor", "/desk/?report=PRACTICE")
    page.keyboard.press("ArrowDown")
    page.keyboard.type("79.9\n")
    page.click("#discard")
    desk.log("80.35", market="M000")
    expect(cell(page, 0, "high")).to_have_text("80.35")
    press(page, "Control+z")
    page.keyboard.type("rs\nCalled round\n")
    expect(page.locator("#said")).to_contain_text("has changed since you saw it")
    press(page, "Control+Enter")
    expect(page.locator("#said")).to_contain_text("Saved 1 change")
    assert ranges()["M000"] == between("79.9", "80.35")


def test_a_row_that_comes_to_need_a_human_rises_and_an_arrival_during_a_step_is_not_ticked(desk, travel, visit):
    days = markets(desk, travel, 3)
    signoff.submit(dict.fromkeys(days[:2]), by=desk.editor)
    page = visit("supervisor", "/sign-off/")
    desk.log("80.35", market="M001")
    expect(page.locator("tbody .market a")).to_have_text(["Crude 001", "Crude 000"])

    page.evaluate("Object.defineProperty(document, 'hidden', {value: true})")  # so that only the step refreshes it
    desk.submit(days[2])
    page.get_by_role("button", name="Approve 1").click()
    expect(page.get_by_label("Release Crude 000")).to_be_checked()
    expect(page.get_by_label("Approve Crude 002")).not_to_be_checked()
