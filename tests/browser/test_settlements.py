from datetime import date

from playwright.sync_api import expect

from tests.browser.walking import call, sign_in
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
