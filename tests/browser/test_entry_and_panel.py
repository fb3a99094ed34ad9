"""The blotter's entry line and panel, by keyboard."""

from decimal import Decimal

from playwright.sync_api import expect

from tests.browser.walking import call, sign_in

PRODUCTS = ("RBOB", "PREMIUM-RBOB", "CBOB", "PREMIUM-CBOB", "ULSD", "ULSHO", "HSNO2", "JET", "ULSK")
MARKETS = [*(f"NYH-{product}-CARGO" for product in PRODUCTS), "NYH-ULSK-BARGE"]
EARLY = "00:00"  # never in the future, whatever the hour of the test


def open_blotter(new_page, stack, query):
    page, loads = sign_in(new_page, stack, "editor"), []
    page.goto(f"/desk/?{query}")
    page.on("load", lambda _: loads.append(page.url))
    return page, loads


def read(page, text):
    expect(page.locator("[name=line]")).to_be_focused()
    page.keyboard.type(f"{text}\n")
    expect(page.locator("#entry-answer form :focus")).to_be_visible()


def test_ten_deals_in_different_markets_take_no_page_load_and_no_mouse(stack, new_page):
    page, loads = open_blotter(new_page, stack, "report=US-REFINED")
    day = page.locator("#entry-line [name=date]").input_value()
    page.keyboard.press("l")
    read(page, f"{MARKETS[0]} -9.99 31kb")
    page.keyboard.press("Escape")
    expect(page.locator("#entry-answer form")).to_have_count(0)
    for place, code in enumerate(MARKETS):
        source = "" if place else " via demo broker"
        read(page, f"{code.lower().replace('-', ' ')} -1.{place}5 31kb alder/birch {EARLY}{source}")
        page.keyboard.press("Enter")
        expect(page.locator("#entry-answer [data-logged]")).to_contain_text(f"\N{MINUS SIGN}1.{place}5")
        expect(page.locator("[name=line]")).to_have_value("")

    assert loads == []
    for place, code in enumerate(MARKETS):
        deals = call(page, stack, "editor", f"deals/?market={code}&date={day}")["results"]
        mine = [(Decimal(each["price"]), each["source"]) for each in deals if Decimal(each["volume"] or 0) == 31_000]
        assert mine == [(Decimal(f"-1.{place}5"), "Demo Broker")]


def test_two_way_quote_is_logged_as_one_and_a_question_is_answered_by_number(stack, new_page):
    page, loads = open_blotter(new_page, stack, "report=US-REFINED")
    day = page.locator("#entry-line [name=date]").input_value()
    page.keyboard.press("l")
    read(page, f"gc jet -12.50/-11.75 34m {EARLY} via demo broker")
    expect(page.locator("#entry-answer")).to_contain_text("What is the volume")
    page.keyboard.press("Enter")
    page.keyboard.press("1")
    expect(page.get_by_label("Offer, cts/gal")).to_have_value("-11.75")
    expect(page.locator("#entry-answer form :focus")).to_be_visible()
    page.keyboard.press("Enter")
    expect(page.locator("#entry-answer [data-logged]")).to_contain_text("\N{MINUS SIGN}11.75")

    logged = call(page, stack, "editor", f"deals/?market=USGC-JET&date={day}")["results"]
    mine = {(each["kind"], Decimal(each["price"])) for each in logged if Decimal(each["volume"] or 0) == 34_000}
    assert (mine, loads) == ({("bid", Decimal("-12.50")), ("offer", Decimal("-11.75"))}, [])


def test_counterparty_is_added_from_the_line_by_keyboard(stack, new_page):
    page, loads = open_blotter(new_page, stack, "report=US-REFINED")
    page.keyboard.press("l")
    read(page, f"nyh ulsk barge -1.50 32kb alder/Zyzzyx {EARLY} via demo broker")
    page.get_by_label("Add “Zyzzyx” as a new company").press("Space")
    page.keyboard.press("Enter")
    expect(page.locator("#entry-answer [data-logged]")).to_be_visible()
    assert [each["name"] for each in call(page, stack, "editor", "companies/?q=zyzzyx")["results"]] == ["Zyzzyx"]
    assert loads == []


def test_panel_shows_a_colleagues_deal_and_keeps_typing_and_focus(stack, new_page):
    page, loads = open_blotter(new_page, stack, "market=NYH-HSNO2-BARGE")
    day, panel = page.locator("#entry-line [name=date]").input_value(), page.locator("#panel")
    note = panel.get_by_label("A note on the day")
    panel.get_by_text("Adjust, or publish no price").click()
    panel.locator("[name=note]").fill("Half a thought")
    note.click()
    page.keyboard.type("Quiet so")
    deal = {"market": "NYH-HSNO2-BARGE", "price": "-7.77", "volume": "33000", "source": "Demo Broker"}
    call(page, stack, "editor2", "deals/", deal | {"time": f"{day}T{EARLY}"})
    expect(panel.locator(".tape")).to_contain_text("33,000")
    page.keyboard.type(" far\n")
    expect(panel.locator("p", has_text="Quiet so far")).to_be_visible()
    expect(note).to_have_value("")
    expect(panel.locator("[name=note]")).to_have_value("Half a thought")
    expect(panel.locator("[name=note]")).to_be_visible()
    assert loads == []
