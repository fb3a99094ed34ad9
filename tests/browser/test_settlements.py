import re
from datetime import date
from decimal import Decimal

from playwright.sync_api import expect

from tests.browser.walking import call, sign_in
from tests.desk import public_data
from tests.references import exchange_files

DAY = date(2021, 3, 3)  # before the demo's own history, so that nothing is on record
DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.querySelector("h1").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def test_a_full_size_file_dropped_on_the_page_fills_the_days_settlements(stack, new_page):
    file = exchange_files.cme_text(DAY, prices={("RB", date(2021, 4, 1)): "1.9518"})
    editor = sign_in(new_page, stack, "editor")
    editor.goto("/references/")

    editor.evaluate(DROP, [file.name, file.content.decode()])

    expect(editor.get_by_role("heading", name="Prices for")).to_be_visible()
    [price] = call(editor, stack, "editor", f"references/?symbol=NYMEX-RB.M1&date={DAY}")["results"]
    assert price["value"] == "195.18"


def commit(page, reason=""):
    """Answers whatever the preview asks."""
    button = page.get_by_role("button", name=re.compile("^Commit"))
    expect(button).to_be_visible()
    for box in page.locator("[name=confirmed]").all():
        box.check()
    for field in page.locator("textarea[name=reason]").all():
        field.fill(reason)
    button.click()
    expect(button).to_be_hidden()
    page.wait_for_load_state()
    expect(page.locator("progress")).to_have_count(0, timeout=120_000)  # a big file's page loads again when it is done


def test_public_history_and_an_exchanges_file_lead_to_a_released_gulf_coast_price(stack, new_page, tmp_path):
    history, day = public_data("eia/nymex_settlements_2019_2022.csv"), date(2023, 3, 3)
    editor = sign_in(new_page, stack, "editor")
    for file, settings in ((history, "nymex-settlements"), (public_data("eia/wti-daily.csv"), "wti-daily")):
        editor.goto("/sheets/references/" if file is history else "/sheets/history/")
        rows = file.read_text().splitlines()
        (copy := tmp_path / file.name).write_text("\n".join(rows[:1] + [row for row in rows if row.startswith("2022")]))
        editor.set_input_files("[name=file]", file if file is history else copy)
        editor.set_input_files("[name=mapping_file]", f"docs/examples/eia-{settings}.toml")
        editor.get_by_role("button", name="Upload and preview").click()
        commit(editor, "The agency's own figures")
    [first] = call(editor, stack, "editor", "references/?symbol=NYMEX-RB.M1&date=2019-01-02")["results"]
    assert first["value"] == "132.6"  # 1.326 $/gal

    file = exchange_files.cme_csv(day, prices={("RB", date(2023, 4, 1)): "2.7504"})
    editor.goto("/references/")
    editor.evaluate(DROP, [file.name, file.content.decode()])
    commit(editor)

    editor.goto("/sheets/deals/")
    deals = [("10:00", "-0.1250", 25), ("11:30", "-0.1175", 50), ("14:00", "-0.1200", 25), ("14:30", "-0.2000", 5)]
    lines = (f"USGC-UNL\t{day} {time}\t{price}\t{kb}\tDemo Broker" for time, price, kb in deals)
    editor.fill("[name=pasted]", "\n".join(["Market\tTime\tPrice ($/gal)\tVolume (kb)\tSource", *lines]))
    editor.get_by_role("button", name="Upload and preview").click()
    commit(editor)
    supervisor = sign_in(new_page, stack, "supervisor")
    supervisor.goto(editor.url)
    supervisor.fill("[name=note]", "The broker's recap")
    supervisor.get_by_role("button", name="Admit the back-fill").click()

    editor.goto(f"/desk/USGC-UNL/{day}/")
    editor.get_by_role("button", name="Submit for approval").click()
    supervisor.goto(editor.url)
    while (answers := supervisor.locator("[name=answer]")).count():
        answers.first.fill("Checked")
        with supervisor.expect_navigation():
            answers.first.press("Enter")
    supervisor.get_by_role("button", name="Approve", exact=True).click()
    supervisor.get_by_role("button", name="Release to subscribers").click()
    expect(supervisor.locator("#messages")).to_contain_text("Released")

    # 275.04 less 12.50 and 11.75. The 5,000 bbl are too few, so the average is (12.5 + 2 x 11.75 + 12) / 4 under.
    [price] = call(editor, stack, "editor", f"prices/?symbol=USGC-UNL.PROMPT&from={day}&to={day}")["results"]
    figures = [Decimal(price[name]) for name in ("low", "high", "mean", "weighted_average")]
    assert figures == [Decimal(each) for each in ("262.54", "263.29", "262.915", "263.04")]
