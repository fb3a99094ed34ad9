"""The engine against figures that others published."""

import csv
import os
from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import pytest

from assessor.engine.almanac import Almanac
from assessor.engine.hours import day_of, publishes_on
from assessor.engine.months import days_from, month_end
from assessor.markets import catalogue
from tests.engine.making import TUESDAY, deal, known, price

FOLDER = os.environ.get("SPOTDESK_PUBLIC_DATA")
pytestmark = pytest.mark.skipif(not FOLDER, reason="SPOTDESK_PUBLIC_DATA is not set")


def rows(name):
    return list(csv.DictReader(Path(FOLDER, name).read_text(encoding="utf-8").splitlines()))


def test_monthly_average_of_wti_agrees_with_the_eia_on_462_months():
    monthly = catalogue.market("WTI-CUSHING-MONTH").on(TUESDAY)
    daily = defaultdict(list)
    for row in rows("eia/wti-daily.csv"):
        daily[row["Date"][:7]].append(known("WTI-CUSHING", row["Date"], row["Price"]))
    agreed = []
    for row in rows("eia/wti-monthly.csv"):
        middle = date.fromisoformat(row["Date"])
        (due,) = (day for day in days_from(middle, month_end(middle)) if publishes_on(monthly, day, Almanac()))
        if price(monthly, *daily[row["Date"][:7]], day=due).mean == Decimal(row["Price"]):
            agreed.append(row["Date"][:7])
    assert len(agreed) == 462
    assert "2020-04" in agreed


def test_weighted_average_of_new_zealand_units_agrees_with_the_exchange_on_every_day():
    units = catalogue.market("NZU-VWAP").on(TUESDAY)

    def local(text, layout):
        return datetime.strptime(text, layout).replace(tzinfo=units.tz)

    log = defaultdict(list)
    for row in rows("nzu/CARBON_TRADE_DATA_24-05-24.csv"):
        if row["Product"] == "CP-NZU":
            delivered = local(row["Delivery.Period"].strip(), "%d-%b-%y").date()
            flags = "void " * (row["Voided"] == "Y") + "swap-leg" * (row["Swap"] == "Y")
            struck = local(row["Date...Time"].strip(), "%d/%m/%Y %H:%M")
            trade = deal(struck, row["Unit.Price"], row["Quantity"], flags=flags, delivery_start=delivered)
            log[day_of(units, trade.terms).isoformat()].append(trade)
    published = {row["Date"]: row["Daily.VWAP"] for row in rows("nzu/ECMI_ECQI_15_01_24.csv")}
    expected = {day: None if value == "NA" else Decimal(value) for day, value in published.items()}
    assert {day: price(units, *log[day], day=day).mean for day in published} == expected
    assert sum(value is not None for value in expected.values()) == 164
