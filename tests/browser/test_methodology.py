from playwright.sync_api import expect

from tests.browser.walking import sign_in


def test_a_market_is_created_and_a_change_to_it_back_tested_and_approved(stack, new_page):
    editor, supervisor = sign_in(new_page, stack, "editor"), sign_in(new_page, stack, "supervisor")
    editor.goto("/markets/")
    editor.get_by_role("link", name="New market").click()
    editor.select_option("[name=report]", "US-REFINED")
    editor.get_by_role("button", name="Go on").click()
    editor.get_by_label("Code (needed)").fill("USGC-UNL-DELIVERED")
    editor.get_by_label("Name (needed)").fill("Gulf Coast unleaded, delivered")
    editor.get_by_label("Unit (needed)").fill("cts/gal")
    editor.select_option('[name="rules.method.name"]', "formula")
    editor.locator('[name="rules.method.value"]').fill("[USGC-UNL.PROMPT] + freight")
    editor.get_by_text("Constants (0)").click()
    editor.get_by_role("button", name="Add to constants").click()
    editor.locator('[name="rules.constants[1].name"]').fill("freight")
    editor.locator('[name="rules.constants[1].value"]').fill("4.5")
    editor.fill("[name=reason]", "Subscribers asked for it.")
    editor.get_by_role("button", name="Propose it").click()
    expect(editor.locator("main")).to_contain_text("It waits for a supervisor other than you")
    supervisor.goto(editor.url)
    supervisor.get_by_role("button", name="Approve").click()
    expect(supervisor.locator("#messages")).to_contain_text("approved")

    editor.goto("/markets/USGC-UNL/")
    editor.get_by_role("link", name="Propose a change").click()
    editor.locator("summary", has_text="The rules by which inputs are excluded").click()
    editor.get_by_label("Minimum volume").fill("50000")
    editor.fill("[name=reason]", "Lots have grown.")
    editor.get_by_role("button", name="Propose it").click()
    expect(editor.get_by_role("row", name="Screening, minimum volume 25000 50000")).to_be_visible()
    editor.get_by_role("button", name="Run a back-test").click()
    expect(editor.get_by_role("img", name="The back-test against published prices")).to_be_visible()
    expect(editor.locator("tbody tr").first).to_contain_text("USGC-UNL")

    supervisor.goto("/reviews/")
    supervisor.get_by_role("link", name="Change to Gulf Coast unleaded", exact=True).click()
    expect(supervisor.locator("main")).to_contain_text("prices would have differed")
    supervisor.get_by_role("button", name="Approve").click()

    public = new_page(base_url=stack.url)
    public.goto("/methodology/USGC-UNL/")
    expect(public.locator("main")).to_contain_text("Lots have grown.")
    public.goto("/methodology/USGC-UNL-DELIVERED/")
    expect(public.locator("main")).to_contain_text("[USGC-UNL.PROMPT] + freight")
