"""Remakes the manual's pictures from a fresh demo: `make screenshots`."""

import io
import shutil
import tempfile
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from assessor.runtime.processes import wait_until
from tests.browser.walking import sign_in
from tests.stack import PATIENCE_SECONDS, QUIET_CHROMIUM, stack_in

IMAGES = Path(__file__).parents[2] / "docs" / "guides" / "images"
WIDTH, HEIGHT, COLOURS = 1280, 800, 256
LINES = (
    "80.10 2kb alder/birch via demo broker",
    "80.35 3kb elm/fir",
    "80.30 500 birch/fir",
    "84.90 1kb fir/hazel",
)
SHEET = """Px\tQty\tBuyer\tSeller\tTime\tProduct
80.20\t2 kb\tAlder Energy\tElm Petroleum\t{day} 00:00\tPRACTICE
80.25\t1k\tFir Marine\tBirch Trdg\t{day} 00:00\tPRACTICE
about 80\t1,000\tHazel Fuels\tAlder Energy\t{day} 00:00\tPRACTICE
"""


def take(page, name, path=None, *, height=HEIGHT):
    if path:
        page.goto(path)
    page.set_viewport_size({"width": WIDTH, "height": height})
    page.evaluate("scrollTo(0, 0)")
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    reduced = picture.quantize(COLOURS, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)
    reduced.save(file := IMAGES / f"{name}.png", optimize=True)
    print(f"{file.name}: {file.stat().st_size // 1000} kB")


def editor(page):
    take(page, "editor-desk", "/desk/?report=US-REFINED")
    take(page, "editor-inbox", "/inbox/")

    page.goto("/desk/PRACTICE/")
    for count, line in enumerate(LINES, start=1):
        page.fill("[name=line]", line)
        page.press("[name=line]", "Enter")
        expect(page.get_by_role("button", name="Log", exact=True)).to_be_focused()
        page.keyboard.press("Enter")
        expect(page.locator("table.inputs tbody tr:not(.more)")).to_have_count(count)
    take(page, "editor-day", page.url, height=980)

    page.goto("/sheets/deals/")
    page.fill("[name=pasted]", SHEET.format(day=datetime.now(UTC).date()))
    page.select_option("[name=source]", label="Demo Broker")
    page.get_by_role("button", name="Upload and preview").click()
    expect(page.get_by_role("button", name="Remember these")).to_be_visible()
    take(page, "editor-sheet", height=860)

    page.goto("/markets/USGC-UNL/change/")
    page.locator("summary", has_text="The rules by which inputs are excluded").click()
    page.get_by_label("Minimum volume").fill("50000")
    page.fill("[name=reason]", "Lots have grown.")
    page.get_by_role("button", name="Propose it").click()
    page.get_by_role("button", name="Run a back-test").click()
    expect(page.get_by_role("img", name="The back-test against published prices")).to_be_visible()
    take(page, "backtest", height=860)


def supervisor(page):
    take(page, "supervisor-sign-off", height=960)
    page.goto("/freezes/")
    page.get_by_role("link", name="Rack contract benchmarks").first.click()
    expect(page.locator("#proposal")).to_be_visible()
    take(page, "supervisor-freeze")


def compliance(page):
    take(page, "compliance-overview")
    page.goto("/prices/USGC-UNL.PROMPT/")
    take(page, "compliance-evidence", page.get_by_role("link", name="Evidence", exact=True).first.get_attribute("href"))


def subscriber(page):
    wait_until(lambda: "PDF" in page.reload().text(), PATIENCE_SECONDS)  # the worker issues the reports
    take(page, "subscriber-prices", height=720)
    take(page, "subscriber-history", "/prices/USGC-UNL.PROMPT/", height=720)


def admin(page):
    take(page, "administrator-people", height=560)
    take(page, "administrator-catalogue", "/markets/catalogue/", height=560)


def main():
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, closing(stack_in(Path(folder))) as stack, sync_playwright() as driver:
        stack.start("--demo")
        chromium = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = driver.chromium.launch(executable_path=chromium, args=[*QUIET_CHROMIUM, "--disable-lcd-text"])
        for role in (admin, subscriber, compliance, supervisor, editor):  # the editor changes what the others see
            role(sign_in(browser.new_page, stack, role.__name__))


if __name__ == "__main__":
    main()
