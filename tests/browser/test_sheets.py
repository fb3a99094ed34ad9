import csv
import io
import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import openpyxl
from playwright.sync_api import expect

from tests.browser.walking import call, sign_in
from tests.desk import public_data


def test_the_exchanges_own_file_leads_through_sign_off_to_its_published_prices(stack, new_page):
    trades, published = public_data("nzu/CARBON_TRADE_DATA_24-05-24.csv"), public_data("nzu/ECMI_ECQI_15_01_24.csv")
    editor = sign_in(new_page, stack, "editor")
    editor.goto("/sheets/deals/")
    editor.set_input_files("[name=file]", trades)
    editor.set_input_files("[name=mapping_file]", "docs/examples/emstradepoint.toml")
    editor.get_by_role("button", name="Upload and preview").click()
    editor.get_by_label("emsTradepoint is new").check()
    editor.select_option("[name=role]", "platform")
    editor.get_by_role("button", name="Remember these").click()
    editor.get_by_role("button", name="Commit 980 inputs").click()

    supervisor = sign_in(new_page, stack, "supervisor")
    supervisor.goto("/sources/")
    supervisor.get_by_role("link", name="emsTradepoint").click()
    supervisor.locator("form", has=supervisor.get_by_role("button", name="Approve")).locator("[name=reason]").fill(
        "An exchange"
    )
    supervisor.get_by_role("button", name="Approve").click()
    supervisor.goto(editor.url)
    supervisor.fill("[name=note]", "The exchange's own export")
    supervisor.get_by_role("button", name="Admit the back-fill").click()

    span = "/span/?market=NZU-VWAP&from=2023-01-15&to=2024-01-14"
    editor.goto(span)
    editor.get_by_role("button", name=re.compile("^Submit")).click()
    expect(editor.locator("#said")).to_contain_text("Submitted")
    supervisor = sign_in(new_page, stack, "supervisor2")  # the first approved the source of deals already logged
    supervisor.goto(span)
    supervisor.get_by_label("Tick all").check()
    for box in supervisor.locator("[name=answer]:visible").all():
        box.fill("Exchange trades, as published.")
    supervisor.get_by_role("button", name=re.compile(r"^Approve \d")).click()
    supervisor.get_by_role("button", name=re.compile(r"^Release \d")).click()
    expect(supervisor.locator("#said")).to_contain_text("164 prices")

    rows = csv.DictReader(published.read_text().splitlines())
    expected = {row["Date"]: Decimal(row["Daily.VWAP"]) for row in rows if row["Daily.VWAP"] != "NA"}
    ours = call(editor, stack, "subscriber", "prices/?symbol=NZU-VWAP&to=2024-01-14")["results"]
    assert {price["date"]: Decimal(price["mean"]) for price in ours} == expected


def messy_workbook(day):
    book = openpyxl.Workbook()
    book.active.title = "Read me"
    book.active.append(["Sent every evening"])
    sheet = book.create_sheet("Blotter")
    for row in (
        ["DEMO BROKER: daily recap"],
        [],
        ["Deal No", "Trade Date", "TIME", "Product", "Px", "Qty", "Buyer", "Seller"],
        ["M-1", day, "09:15", "Prac", 80.1, "25k", "ALDR", "Birch Trading"],
        [],
        ["M-2", day, "10:40", "Prac", "$80.35", "25 kb", "Birch Trading", "ALDR"],
        ["M-3", day, "11:05", "Prac", "(1.25)", "25,000", "alder energy", "Birch Trading"],
        ["M-4", day, "11:30", "Prac", "8O.2", 5000, "Birch Trading", "Alder Energy"],
        ["Total", None, None, None, None, 80000],
    ):
        sheet.append(row)
    book.save(content := io.BytesIO())
    return {"name": "recap.xlsx", "mimeType": "application/octet-stream", "buffer": content.getvalue()}


def test_a_messy_workbook_goes_through_to_the_log(stack, new_page):
    day = datetime.now(UTC).date() - timedelta(days=400)
    editor = sign_in(new_page, stack, "editor")
    editor.goto("/sheets/deals/")
    editor.set_input_files("[name=file]", messy_workbook(day))
    editor.select_option("[name=source]", "Demo Broker")
    editor.get_by_role("button", name="Upload and preview").click()

    editor.get_by_label("Prac means").fill("PRACTICE")
    editor.get_by_role("button", name="Remember these").click()
    editor.get_by_label("ALDR means").fill("Alder Energy")
    editor.get_by_role("button", name="Remember these").click()
    editor.get_by_label("Row 8, price").fill("80.2")
    editor.get_by_role("button", name="Save fixes").click()
    editor.get_by_role("button", name="Commit 4 inputs").click()
    expect(editor.locator("#messages")).to_contain_text("Added 4 inputs")

    logged = call(editor, stack, "editor", f"deals/?market=PRACTICE&date={day}")["results"]
    assert [(each["price"], each["volume"], each["buyer"]) for each in logged] == [
        ("80.1", "25000", "Alder Energy"),
        ("80.35", "25000", "Birch Trading"),
        ("-1.25", "25000", "Alder Energy"),
        ("80.2", "5000", "Birch Trading"),
    ]


def test_a_big_sheet_is_read_by_the_worker_behind_a_progress_bar(stack, new_page):
    day = datetime.now(UTC).date() - timedelta(days=500)
    rows = "".join(f"BIG-{n},{day} 10:00,80.{n % 100:02},1000,Alder Energy,Birch Trading\n" for n in range(7000))
    file = {"name": "big.csv", "mimeType": "text/csv", "buffer": f"Ref,Time,Price,Volume,Buyer,Seller\n{rows}".encode()}
    editor = sign_in(new_page, stack, "editor")
    editor.goto("/sheets/deals/?market=PRACTICE")
    editor.set_input_files("[name=file]", file)
    editor.select_option("[name=source]", "Demo Platform")
    editor.get_by_role("button", name="Upload and preview").click()
    expect(editor.get_by_role("progressbar")).to_be_visible()
    editor.get_by_role("button", name="Commit 7,000 inputs").click()
    expect(editor.locator("main")).to_contain_text("Back-fill of 7,000 inputs")
