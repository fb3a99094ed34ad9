"""The search box, the menu's counts and the queue, in a browser."""

import re

from playwright.sync_api import expect

from tests.browser.walking import call, sign_in


def test_search_is_worked_by_keys_and_keeps_its_words_out_of_addresses(stack, new_page):
    page, asked = sign_in(new_page, stack, "editor"), []
    page.goto("/notices/")
    page.on("request", lambda request: asked.append(request.url))
    page.keyboard.press("/")
    page.keyboard.type("gulf coast")
    options = page.get_by_role("listbox").get_by_role("option")
    expect(options.first).to_have_attribute("aria-selected", "true")
    second = options.nth(1).get_attribute("href")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    page.wait_for_url(re.compile(re.escape(second)))
    assert not [each for each in asked if "gulf" in each]
    page.goto("/notices/")
    page.keyboard.press("?")
    expect(page.get_by_role("heading", name="Shortcuts")).to_be_visible()


def test_a_line_is_decided_in_place_on_a_phone_and_the_count_follows(stack, new_page):
    page = sign_in(new_page, stack, "supervisor", viewport={"width": 390, "height": 800})
    for name in ("Queue Brokers One", "Queue Brokers Two"):
        call(page, stack, "editor", "sources/", {"name": name, "role": "broker"})
    page.goto("/queue/?kind=source")
    one, two = (page.get_by_role("listitem").filter(has_text=f"Queue Brokers {each}") for each in ("One", "Two"))
    two.get_by_role("textbox").fill("Half a note")
    one.get_by_role("button", name="Approve").click()
    expect(one.get_by_role("alert")).to_have_text("Give a note. It is needed for the record.")
    one.get_by_role("textbox").fill("Known to the desk")
    one.get_by_role("button", name="Approve").click()
    expect(one).to_contain_text("Approved")
    expect(two.get_by_role("textbox")).to_have_value("Half a note")
    left = sum(each["may_decide"] for each in call(page, stack, "supervisor", "queue/")["results"])
    expect(page.locator(".topbar [data-count=queue] .waiting")).to_have_text(f"{left} waiting")
    assert page.evaluate("document.documentElement.scrollWidth") == 390
