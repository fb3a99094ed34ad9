"""From a supplier's file to a released contract benchmark, on the demo's real servers."""

import re

from playwright.sync_api import expect

from tests.browser.walking import call, sign_in


def test_supplier_file_becomes_a_released_contract_benchmark(stack, new_page):
    editor = sign_in(new_page, stack, "editor")
    day = call(editor, stack, "editor", "assessments/?market=RACK-CONTRACT&status=draft")["results"][-1]["date"]
    freeze, lines = f"/freezes/RACK-CONTRACT/{day}/", ["Supplier,Rack,Effective,ULSD ($/gal),Kerosene ($/gal)"]
    for supplier, price in (("Alder Energy", "2.4000"), ("Birch Trading", "2.4125"), ("Fir Marine", "2.45OO")):
        lines.append(f'{supplier},"Boise, ID",{day} 06:00,{price},')
    editor.goto("/postings/")
    editor.get_by_role("link", name="Load rack postings").click()
    editor.set_input_files(
        "[name=file]", {"name": "boise.csv", "mimeType": "text/csv", "buffer": "\n".join(lines).encode()}
    )
    editor.select_option("[name=brand]", "unbranded")
    editor.select_option("[name=basis]", "gross")
    editor.get_by_role("button", name="Upload and preview").click()
    editor.get_by_label("Row 4, ULSD").fill("2.4500")
    editor.get_by_role("button", name="Save fixes").click()
    editor.get_by_label(re.compile("New city: Boise, ID")).check()
    editor.get_by_role("button", name="Commit 3 postings").click()

    supervisor = sign_in(new_page, stack, "supervisor")
    supervisor.goto(freeze)
    late = supervisor.get_by_role("row", name="boise.csv")
    late.get_by_role("textbox").fill("It was in our mailbox before the freeze.")
    late.get_by_role("button", name="Admit").click()

    editor.goto(freeze)
    editor.get_by_role("row", name="out of bounds").get_by_role("link", name="Amend or tag").click()
    editor.get_by_label("out-of-average").check()
    editor.fill("[name=reason]", "A dollar above the rack, and the supplier does not answer.")
    editor.get_by_role("button", name="Amend it").click()
    expect(editor.get_by_role("row", name=re.compile("^out of average"))).to_be_visible()  # redrafted by the sweep
    editor.get_by_role("button", name="Submit for approval").click()

    supervisor.set_viewport_size({"width": 390, "height": 800})
    supervisor.goto("/sign-off/")
    supervisor.locator("#blotter").get_by_role("link", name="Rack contract benchmarks").click()
    expect(supervisor.locator("main")).not_to_contain_text("Boise")  # nothing about it needs a human
    supervisor.get_by_role("button", name="Uphold").click()
    supervisor.get_by_role("button", name="Approve the freeze").click()
    supervisor.get_by_role("button", name="Release to subscribers").click()
    expect(supervisor.locator("#messages")).to_contain_text("Released RACK-CONTRACT")

    subscriber = sign_in(new_page, stack, "subscriber")
    subscriber.goto("/posted/")
    subscriber.get_by_role("link", name="Boise, ID").click()
    expect(subscriber.get_by_role("row", name="Fir Marine")).to_contain_text("245")
    expect(subscriber.get_by_role("row", name="Low 2 240.63").first).to_be_visible()  # 240.625
    [price] = call(subscriber, stack, "subscriber", "prices/?symbol=RACK-CONTRACT.BOISEID-ULSD")["results"]
    assert (price["date"], price["low"], price["high"], price["mean"]) == (
        day,
        "240.00",
        "245.00",
        "242.08",
    )  # 726.25 / 3
