import csv

from playwright.sync_api import expect

from tests.browser.walking import call, sign_in

SYMBOL = "CONWAY-PROPANE.PROMPT"


def test_subscriber_watches_a_symbol_and_takes_its_history_away(stack, new_page):
    page = sign_in(new_page, stack, "subscriber")
    page.goto(f"/prices/{SYMBOL}/")
    page.get_by_role("button", name="Watch", exact=True).click()
    page.get_by_role("link", name="My prices").click()
    expect(page.locator("main")).to_contain_text(SYMBOL)

    page.get_by_role("link", name="Data", exact=True).click()
    page.get_by_label("Symbols").fill(SYMBOL)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    rows = list(csv.DictReader(download.value.path().read_text().splitlines()))
    published = call(page, stack, "subscriber", f"prices/?symbol={SYMBOL}")["results"]
    assert len(rows) > 20
    assert [(it["date"], it["mean"]) for it in rows] == [(it["date"], it["mean"]) for it in published]

    page.get_by_role("link", name="Browse the API").click()
    expect(page.get_by_role("heading", name="changes Expand operation", exact=True)).to_be_visible()
