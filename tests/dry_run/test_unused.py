"""Nothing supplied is dropped in silence."""

import json
from datetime import date
from decimal import Decimal

import pytest

from assessor.engine.months import days_from
from tests.tables.test_workbooks import merged

CMA, MONTHLY = ("--market", "WTI-CMA"), ("--market", "WTI-CUSHING-MONTH")


def prices(symbol, month, **by_day):
    return "symbol,date,price\n" + "".join(f"{symbol},{month}-{day[1:]},{price}\n" for day, price in by_day.items())


def means(run):
    return {row["date"]: Decimal(row["mean"]) for row in json.loads(run.out) if row["mean"]}


def test_nothing_is_said_when_every_price_is_used(assess):
    run = assess(*CMA, prices=prices("NYMEX-CL.M1", "2026-06", d01=70, d02=72))
    assert (means(run), run.err) == ({"2026-06-01": 70, "2026-06-02": 71}, "")


def test_each_unused_price_is_named_with_its_reason(assess):
    supplied = prices("NYMEX-CL.M1", "2026-07", d01=70, d02=71, d03=90, d04=91, d06=75, d07=92) + "OTHER,2026-07-06,1\n"
    run = assess(*CMA, "--date", "2026-07-06", prices=supplied)
    assert means(run) == {"2026-07-06": 72}
    assert run.err.replace("1 supplied price not used, as ", "").splitlines() == [
        "nothing in this run reads the symbol: OTHER on 2026-07-06.",
        "the NYMEX calendar is closed for a holiday: NYMEX-CL.M1 on 2026-07-03.",
        "the NYMEX calendar is closed for the weekend: NYMEX-CL.M1 on 2026-07-04.",
        "the date is outside the days assessed: NYMEX-CL.M1 on 2026-07-07.",
    ]
    assert "3 Jul 2026" in run.of("WTI-CMA")[0]["warnings"][0]


def test_a_price_after_the_months_last_publishing_day_is_named(assess):
    run = assess(*MONTHLY, prices=prices("WTI-CUSHING", "2027-05", d27=60, d28=62, d31=99))  # Memorial Day
    assert means(run) == {"2027-05-28": 61}
    assert "last publishing day had passed: WTI-CUSHING on 2027-05-31" in run.err


def test_prices_of_an_average_that_has_a_gap_are_named(assess):
    run = assess(*CMA, "--date", "2026-06-03", prices=prices("NYMEX-CL.M1", "2026-06", d01=70, d03=72))
    assert "has no price: NYMEX-CL.M1 on 2026-06-01 and 2026-06-03" in run.err


def test_a_mistyped_symbol_is_set_beside_the_one_needed(assess):
    run = assess(*CMA, prices=prices("NYMEX-CL.M01", "2026-06", d01=70))
    assert "NYMEX-CL.M1 is needed and was not supplied. NYMEX-CL.M01 was" in run.err


def test_thousands_are_summed_up(assess):
    year = days_from(date(2025, 1, 1), date(2025, 12, 31))
    others = "".join(f"S{number:02},{day},1\n" for number in range(20) for day in year)
    (said,) = assess(
        *CMA, "--date", "2026-06-01", prices=prices("NYMEX-CL.M1", "2026-06", d01=70) + others
    ).err.splitlines()
    assert said.startswith("7,300 supplied prices not used")
    assert "S00 on 365 days from 2025-01-01 to 2025-12-31" in said
    assert said.endswith("and 12 more symbols.")


def test_deals_that_no_assessment_saw_are_named_by_row(assess):
    rows = [("TET", "02"), ("TET", "03"), ("TET", "09"), ("OTHER", "02")]
    sheet = "market,time,price,volume\n" + "".join(f"MB-PROPANE-{a},2026-07-{b} 10:00,70,25000\n" for a, b in rows)
    run = assess("--market", "MB-PROPANE-TET", "--from", "2026-07-02", "--to", "2026-07-06", sheet=sheet)
    for said in ("closed for a holiday: row 3.", "outside the days assessed: row 4.", "MB-PROPANE-OTHER: row 5."):
        assert said in run.err


def test_a_month_is_assessed_though_its_last_day_has_no_row(assess):
    run = assess(*MONTHLY, prices=prices("WTI-CUSHING", "2026-04", d28=50, d29=53) + "WTI-CUSHING,2026-05-04,58\n")
    assert means(run) == {"2026-04-30": Decimal("51.5"), "2026-05-29": 58}
    assert "The rows end on 2026-05-04, so the average of 2026-05-29 lacks its last days." in run.err


def test_a_day_outside_the_calendar_stops_no_other(assess):
    supplied = prices("ICE-BRENT.M1", "2014-01", d02=104, d03=106) + "ICE-BRENT.M1,2012-05-01,119\n"
    run = assess("--market", "BRENT-CMA", prices=supplied)
    assert (run.code, means(run)) == (0, {"2014-01-02": 104, "2014-01-03": 105})
    assert "2012 are not known" in run.of("BRENT-CMA")[0]["problem"]
    assert "not known for the date: ICE-BRENT.M1 on 2012-05-01" in run.err
    assert assess("--market", "BRENT-CMA", "--date", "2012-05-01", prices=supplied).code == 2


@pytest.mark.parametrize(
    ("header", "areas"),
    [
        ([["Time", "Kind", "Price", "Volume"], []], "A2:A3 B2:B3 C2:C3 D2:D3"),
        ([["Time", "Kind", "Terms"], [None, None, "Price", "Volume"]], "A2:A3 B2:B3 C2:D2"),
    ],
)
def test_merged_offers_under_a_tall_header_are_not_deals(assess, tmp_path, header, areas):
    inputs = [
        ["2026-03-05 10:00", "deal", 75, 25000],
        ["2026-03-05 11:00", "offer", 90, 25000],
        [None, None, 91, 25000],
    ]
    path = tmp_path / "deals.xlsx"
    path.write_bytes(merged([["Propane deals"], *header, *inputs], "A1:D1", "A5:A6", "B5:B6", *areas.split()).content)
    row = json.loads(assess(path, "--market", "MB-PROPANE-TET").out)[0]
    assert (Decimal(row["high"]), row["used"], row["outranked"]) == (75, ["row 4"], ["row 5", "row 6"])


def test_the_months_of_a_future_are_counted(assess):
    others = "".join(f"NYMEX-CL-STRIP.M{month},2026-06-01,70\n" for month in range(1, 13))
    run = assess(*CMA, "--date", "2026-06-01", prices=prices("NYMEX-CL.M1", "2026-06", d01=70) + others)
    assert run.err.endswith("reads the symbol: 12 months of NYMEX-CL-STRIP on 2026-06-01.\n")
