"""Invented settlement files in the exchanges' layouts, at their real size unless `rows` says otherwise.

    file = cme_text(date(2026, 3, 3))
    Path(file.name).write_bytes(file.content)

A month's price is the same in every layout and on every day, and `settlement` gives it: RB for April 2026 is 2.3100.
Every month from the current one on is listed, expired or not, so that no reader can go by the first row.
"""

import csv
import io
import random
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import xlsxwriter

from assessor.tables.files import File

FULL_SIZE = 15_000
FINAL = "FINAL POST-CLEARING"

# Name, price for April 2026, and the step from one month to the next.
CME = {
    "CL": ("Light Sweet Crude Oil Futures", "66.10", "-0.30"),
    "HO": ("NY Harbor ULSD Futures", "2.4550", "-0.0115"),
    "NG": ("Henry Hub Natural Gas Futures", "3.105", "0.025"),
    "RB": ("RBOB Gasoline Futures", "2.3100", "-0.0200"),
}
ICE = {"B": ("Brent Crude Futures", "71.10", "-0.50"), "G": ("LS Gasoil Futures", "698.25", "-2.00")}
MONTHS_LISTED = 36


class Row(NamedTuple):
    code: str
    name: str
    month: date
    price: Decimal
    strike: str = ""  # of an option
    day: str = ""  # of a balance-of-month contract


def settlement(code, month):
    _, april, step = (CME | ICE)[code]
    return Decimal(april) + Decimal(step) * ((month.year - 2026) * 12 + month.month - 4)


def cme_text(day, *, rows=FULL_SIZE, state=FINAL, wide=False, prices=None):
    """`wide` has the later years' widths. `prices` changes settlements by code and month, and None drops the row."""
    widths = (16, 13, 13, 13, 13, 13, 12, 15, 12, 12) if wide else (9, 10, 10, 10, 10, 8, 12, 11, 12, 12)

    def line(label, *cells):
        text = label.ljust(6)
        for width, cell in zip(widths, cells, strict=False):
            text += cell.rjust(width)
        return text.rstrip()

    lines = [
        f"        {state} PRICES AS OF {day:%m/%d}/{day.year if wide else day.year % 100} 10:31 PM (CST)",
        "MTH/                 ---- DAILY ---                        PT              -------  PRIOR  DAY  -------",
        line("STRIKE", "OPEN", "HIGH", "LOW", "LAST", "SETT", "CHGE", "EST.VOL", "SETT", "VOL", "INT"),
    ]
    section = None
    for number, row in enumerate(_rows(CME, day, rows, prices)):
        month = f"{row.month:%b%y}".upper().replace("JUL", "JLY")
        title = f"{row.code} {month} {row.name}" if row.strike or row.day else f"{row.code} {row.name}"
        if title != section:
            lines += [line("TOTAL", *[""] * 6, "9100", "", "9100", "9100")] * bool(section) + [title]
            section = title
        price, other = _bare(row.price), _bare(row.price + 1)
        cells = (
            (other, f"{other}B", f"{other}A", other, price, "+.01", "5000", other, "4100", "9100"),
            ("----", "----", "----", "----", price, "UNCH", "", other),
            ("", "", "", "", "CAB" if row.strike else price, "-.01", "", other, "", "70"),
        )[number % 3]
        lines.append(line(row.strike or row.day or month, *cells))
    return File("stlnymex.txt", "\n".join([*lines, "TOTAL", ""]).encode())


def cme_csv(day, *, rows=FULL_SIZE, prices=None):
    heading = (
        "PRODUCT SYMBOL,CONTRACT MONTH,CONTRACT YEAR,CONTRACT DAY,CONTRACT,PRODUCT DESCRIPTION,OPEN,HIGH,"
        "HIGH AB INDICATOR,LOW,LOW AB INDICATOR,LAST,LAST AB INDICATOR,SETTLE,PT CHG,EST. VOL,PRIOR SETTLE,PRIOR VOL,"
        "PRIOR INT,TRADEDATE"
    )
    lines = [heading.split(",")]
    for row in _shuffled(_rows(CME, day, rows, prices, options=False)):
        month, other = row.month, row.price + 1
        contract = f"{row.code}{'FGHJKMNQUVXZ'[month.month - 1]}{month:%y}"
        traded = [other, other, "B", other, "", other, "A"]
        named = [row.code, f"{month:%m}", month.year, row.day, contract, row.name]
        lines.append([*named, *traded, _bare(row.price), "UNCH", 60, other, "", 70, f"{day:%m/%d/%Y}"])
    return File("nymex_future.csv", _delimited(lines))


def cme_clearing(day, *, rows=FULL_SIZE, prices=None):
    heading = (
        "BizDt,Sym,ID,StrkPx,SecTyp,MMY,MatDt,PutCall,Exch,Desc,LastTrdDt,BidPrice,OpeningPrice,SettlePrice,PrevDayOI"
    )
    lines = [heading.split(",")]
    for row in _shuffled(_rows(CME, day, rows, prices)):
        named = [day, row.code, row.code, row.strike, "OOF" if row.strike else "FUT", f"{row.month:%Y%m}{row.day}"]
        lines.append([*named, "", "1" if row.strike else "", "NYMEX", "", "", "", row.price + 1, row.price, 70])
    return File(f"nymex.settle.{day:%Y%m%d}.s.csv", _delimited(lines, quoting=csv.QUOTE_ALL))


def ice_text(day, *, rows=FULL_SIZE, prices=None):
    lines = _ice(day, rows, prices, lambda when: f"{when.month}/{when.day}/{when.year}", lambda price: f"{price:.5f}")
    return File(f"icecleared_oil_{day:%Y_%m_%d}.dat", _delimited(lines, delimiter="|"))


def ice_workbook(day, *, rows=FULL_SIZE, prices=None):
    options = {"in_memory": True, "default_date_format": "m/d/yyyy"}
    with xlsxwriter.Workbook(content := io.BytesIO(), options) as book:
        sheet = book.add_worksheet()
        for number, cells in enumerate(_ice(day, rows, prices, lambda when: when, float)):
            sheet.write_row(number, 0, cells)
    return File(f"icecleared_oil_{day:%Y_%m_%d}.xlsx", content.getvalue())


def _ice(day, rows, prices, dated, priced):
    heading = "TRADE DATE|HUB|PRODUCT|STRIP|CONTRACT|CONTRACT TYPE|STRIKE|SETTLEMENT PRICE|NET CHANGE|EXPIRATION DATE"
    yield [*heading.split("|"), "PRODUCT_ID"]
    namesakes = [Row("B", "Birch Hub Power Futures", month, Decimal("41.50")) for month in _months(day, 6)]
    for number, row in enumerate(_shuffled(namesakes + _rows(ICE, day, rows - len(namesakes), prices))):
        strip = f"{row.day} {row.month:%b %y}" if row.day else dated(row.month) if number % 2 else f"{row.month:%b%y}"
        kind = "C" if row.strike else "F"
        yield [dated(day), "Hub", row.name, strip, row.code, kind, row.strike, priced(row.price), priced(0), "", 90001]


def _rows(products, day, count, prices, *, options=True):
    """The known products, with options and daily contracts under the same codes, among many unknown ones."""
    months, rows = _months(day, MONTHS_LISTED), []
    for code, (name, *_) in products.items():
        listed = ((month, (prices or {}).get((code, month), settlement(code, month))) for month in months)
        rows += [Row(code, name, month, Decimal(price)) for month, price in listed if price is not None]
        rows += [Row(code, name, months[1], Decimal("9.99"), day=f"{each:02}") for each in range(1, 6)]
        if options:
            rows += [Row(code, f"{name} CALL", months[2], Decimal("0.91"), strike=f"{each}00") for each in range(1, 6)]
    others = [
        Row(f"Z{number // len(months)}", "Invented Swap Futures", months[number % len(months)], Decimal(number) / 100)
        for number in range(max(count - len(rows), 0))
    ]
    middle = len(others) // 2 // len(months) * len(months)
    return others[:middle] + rows + others[middle:]


def _months(day, count):
    return [
        date(day.year + (day.month - 1 + ahead) // 12, (day.month - 1 + ahead) % 12 + 1, 1) for ahead in range(count)
    ]


def _bare(price):
    return str(price).removeprefix("0") if 0 < price < 1 else str(price)


def _shuffled(rows):
    return random.Random(1).sample(rows, len(rows))


def _delimited(lines, **dialect):
    csv.writer(text := io.StringIO(), **dialect).writerows(lines)
    return text.getvalue().encode()
