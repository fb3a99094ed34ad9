"""From a typed deal to a published price, on the demo's real servers."""

import re
from decimal import Decimal

from playwright.sync_api import expect

from tests.browser.walking import call, sign_in


def test_deals_typed_by_keyboard_become_an_approved_published_price(stack, new_page):
    editor = sign_in(new_page, stack, "editor")
    editor.goto("/desk/PRACTICE/")
    day, logged = editor.url, editor.locator("table.inputs tbody tr")
    editor.keyboard.press("Escape")
    editor.keyboard.press("n")
    prices = [f"80.{cents}" for cents in range(10, 60, 5)]
    for count, price in enumerate(prices[:5], start=1):  # field by field
        expect(editor.locator("[name=price]")).to_be_focused()
        for text in (price, "1000", "", "Alder Energy", "Birch Trading", "Demo Broker" if count == 1 else ""):
            editor.keyboard.type(text)
            editor.keyboard.press("Tab")
        editor.keyboard.press("Enter")
        expect(logged).to_have_count(count)
    editor.keyboard.press("Escape")
    for count, price in enumerate(prices[5:], start=6):  # as one line
        expect(editor.locator("[name=line]")).to_be_focused()
        editor.keyboard.type(f"{price} 3kb alder/birch\n")
        expect(editor.get_by_role("button", name="Log", exact=True)).to_be_focused()
        editor.keyboard.press("Enter")
        expect(logged).to_have_count(count)

    supervisor = sign_in(new_page, stack, "supervisor")
    supervisor.goto(day)
    expect(supervisor.locator("table.inputs tbody tr")).to_have_count(10)
    supervisor.get_by_role("link", name="Close the window early").click()
    supervisor.fill("[name=reason]", "A drill")
    supervisor.get_by_role("button", name="Close the window").click()

    expect(editor.locator("#proposal")).to_contain_text("drafted by the system")
    editor.get_by_role("button", name="Submit for approval").click()
    expect(editor.locator("#proposal")).to_contain_text("somebody else must approve it")
    [draft] = call(editor, stack, "editor", "assessments/?market=PRACTICE&status=submitted")["results"]
    own = editor.request.post(
        f"/api/v1/assessments/{draft['id']}/approve/",
        data={"digest": draft["digest"]},
        headers={"Authorization": f"Token {stack.accounts['editor']['token']}"},
    )
    assert own.status == 403

    supervisor.set_viewport_size({"width": 390, "height": 800})
    supervisor.goto("/desk/?report=PRACTICE")
    supervisor.get_by_label("Approve Practice crude").check()
    supervisor.get_by_role("button", name="Approve 1").click()
    supervisor.get_by_role("button", name="Release 1").click()
    expect(supervisor.locator("#said")).to_contain_text("1 price")

    subscriber = sign_in(new_page, stack, "subscriber")
    subscriber.goto("/prices/?q=practice")
    expect(subscriber.get_by_role("row", name="Practice crude")).to_contain_text(
        re.compile(r"80\.10\s*80\.55\s*80\.325")
    )
    [price] = call(subscriber, stack, "subscriber", f"prices/?symbol=PRACTICE&from={draft['date']}")["results"]
    assert Decimal(price["weighted_average"]) == (Decimal("80.20") * 5000 + Decimal("80.45") * 15000) / 20000

    compliance = sign_in(new_page, stack, "compliance")
    compliance.goto("/prices/PRACTICE/")
    compliance.get_by_role("link", name="Evidence", exact=True).first.click()
    for words in ("Demo Supervisor", "Demo Editor", "Alder Energy", "Released PRACTICE"):
        expect(compliance.locator("main")).to_contain_text(words)
