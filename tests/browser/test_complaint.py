import re
from decimal import Decimal

from playwright.sync_api import expect

from tests.browser.walking import call, sign_in

MARKET = "USGC-ULSD"


def take(page, step, **typed):
    """Open one of a complaint's forms, fill it in and send it."""
    form = page.locator(f"details#{step}")
    if form.get_attribute("open") is None:
        form.locator("summary").click()
    for name, value in typed.items():
        field = form.locator(f"[name={name}]")
        field.fill(value) if name == "text" else field.select_option(value)
    form.get_by_role("button").click()
    page.wait_for_load_state()


def test_complaint_from_the_public_form_ends_in_a_correction(stack, new_page):
    public = new_page(base_url=stack.url)
    symbol = f"{MARKET}.PROMPT"
    price = call(public, stack, "subscriber", f"prices/?symbol={symbol}")["results"][-2]
    public.goto("/complain/")
    public.get_by_label("Market code or symbol").fill(symbol)
    public.get_by_label("Date of the price").fill(price["date"])
    public.get_by_label("What happened").fill("Your high is a cent under a deal that we reported.")
    public.get_by_label("Name", exact=True).fill("Hazel Quill")
    public.get_by_label("E-mail").fill("hazel@example.test")
    public.get_by_role("button", name="Send").click()
    expect(public.locator("#messages")).to_contain_text("Your reference is")
    reference = re.search(r"\d{4}-[0-9A-F]{8}", public.locator("#messages").inner_text())[0]

    officer = sign_in(new_page, stack, "compliance")
    officer.goto("/complaints/")
    officer.get_by_role("link", name=reference).click()
    take(officer, "acknowledge")
    expect(officer.locator("#messages")).to_contain_text("The e-mail is on its way")
    had_a_part = officer.locator("dt:text('Had a part in the price') + dd").inner_text().split(", ")
    choices = officer.locator("#assign option").all_inner_texts()
    assert had_a_part
    assert not set(had_a_part) & set(choices)
    take(officer, "assign", investigator=call(public, stack, "compliance", "account/")["name"])
    expect(officer.locator("main header")).to_contain_text("investigating")

    editor = sign_in(new_page, stack, "editor")
    editor.goto(f"/desk/{MARKET}/{price['date']}/correct/")
    editor.get_by_label(f"New low of {symbol}").fill(price["differential_low"])
    editor.get_by_label(f"New high of {symbol}").fill(str(Decimal(price["differential_high"]) + 1))
    editor.select_option("[name=category]", "clerical")
    editor.fill("[name=reason]", "A deal was keyed in a cent low.")
    editor.get_by_role("button", name="Show the prices affected").click()
    editor.get_by_role("button", name="Request this correction").click()
    expect(editor.locator("#messages")).to_contain_text("Requested")
    supervisor = sign_in(new_page, stack, "supervisor")
    supervisor.goto(editor.url)
    supervisor.get_by_role("button", name="Approve").click()
    supervisor.get_by_role("button", name="Release with a notice").click()
    expect(supervisor.locator("#messages")).to_contain_text("Released")

    officer.reload()
    take(officer, "link", correction=editor.url.split("/")[-2])
    expect(officer.locator("#steps")).to_contain_text("released")
    take(officer, "decide", outcome="upheld", text="You were right, and the price is corrected.")
    expect(officer.locator("main header")).to_contain_text("upheld")
    officer.locator("#steps").get_by_role("link", name="correction").click()
    expect(officer.locator("main")).to_contain_text(f"It is linked to complaint {reference}")

    span = f"from={price['date']}&to={price['date']}"
    [corrected] = call(public, stack, "subscriber", f"prices/?symbol={symbol}&{span}")["results"]
    assert (Decimal(corrected["high"]), corrected["revision"]) == (Decimal(price["high"]) + 1, price["revision"] + 1)
    assert "Hazel" not in str(call(public, stack, "subscriber", "notices/"))
