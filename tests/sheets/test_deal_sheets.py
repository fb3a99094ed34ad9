from datetime import UTC, date, datetime, time
from decimal import Decimal

import pytest

from assessor.engine.inputs import Flag, Kind
from assessor.tables.files import File
from tests.sheets.reading import EXAMPLES, public_file, read, reported
from tests.tables.workbooks import xlsx

CLEAN = """time,price,volume,unit,buyer,seller
2026-03-13 09:10,-2.25,25000,bbl,Alder,Birch
2026-03-13 14:40,0.5,50000,bbl,Birch,Cedar
"""
DAY = date(2026, 3, 13)
MESSY = {
    "semicolons": "TIME;PRICE;VOLUME;UNIT;BUYER;SELLER\n13.03.2026 09:10;-2,25;25.000;bbl;Alder;Birch\n"
    "13.03.2026 14:40;0,50;50.000;BBLS;Birch;Cedar\n",
    "traders' words": "Trade Date,Time,Px,Qty,Buyer,Cpty\n3/13/26,9:10 AM,(2.25),25 kb,Alder,Birch\n"
    '3/13/26,2:40 PM,0.50,"50,000 bbl",Birch,Cedar\n',
    "units in headings": "Time (UTC),Price (cts/gal),Volume (kb),Buyer,Seller\n"
    "2026-03-13 13:10,\u22122.25,25,Alder,Birch\n2026-03-13 18:40,+.5,50k,Birch,Cedar\n",
    "fillers": "Deals, March\n\n,time,price,volume,unit,buyer,seller\n,2026-03-13 09:10,-2.25,25,kb,Alder,Birch\n,,,,\n"
    ",time,price,volume,unit,buyer,seller\n,2026-03-13 14:40,0.5,50,kb,Birch,Cedar\n,Total,,75,,,\nEnd of report\n",
    "pasted": File.pasted(CLEAN.replace(",", "\t")),
    "workbook": xlsx(
        Cover=[["Prepared for the desk"]],
        Deals=[
            ["Daily deals"],
            ["Date", "Time", "Price", "Volume", "UOM", "Buyer", "Seller"],
            [DAY, time(9, 10), 222.75 - 225, 25000.0, "bbl", "Alder", "Birch"],
            [DAY, time(14, 40), "0.50", 50000, "bbl", "Birch", "Cedar"],
        ],
    ),
}


def one(columns="", cells="", settings="", **options):
    return read(f"time,price,volume{columns}\n2026-03-13 09:10,-2.25,25000{cells}\n", settings, **options)


def test_a_clean_sheet_gives_its_terms():
    first = reported(CLEAN)[0]
    assert (first.market, first.source, first.buyer, first.seller) == ("USGC-UNL", "Broker One", "Alder", "Birch")
    assert first.terms.time == datetime(2026, 3, 13, 13, 10, tzinfo=UTC)
    assert (first.terms.kind, first.terms.price, first.terms.volume) == (Kind.DEAL, Decimal("-2.25"), 25000)


@pytest.mark.parametrize("name", MESSY)
def test_a_sheet_saved_another_way_gives_the_same_inputs_and_identities(name):
    assert reported(MESSY[name]) == reported(CLEAN)
    assert [row.identity for row in read(MESSY[name]).rows] == [row.identity for row in read(CLEAN).rows]


def test_an_identity_never_changes_between_releases():
    # SHA-256 of market=USGC-UNL\nsource=brokerone\nkind=deal\ntime=2026-03-13 13:10:00+00:00\nprice=-2.25\nvolume=25000
    assert one().rows[0].identity == "8365e9154ade4db1426351651a0a78af-1"


def test_equal_rows_without_references_are_separate_inputs():
    first, _, third = (row.identity for row in read(CLEAN + CLEAN.splitlines()[1]).rows)
    assert third == first.removesuffix("1") + "2"


def test_a_reference_given_twice_is_one_input_if_equal_and_a_problem_if_not():
    reading = read(
        "reference,time,price,volume,source\nA,2026-03-13 09:10,1,25000,One\nA,2026-03-13 09:10,1.00,25k,ONE\n"
        "A,2026-03-13 09:10,2,25000,One\nA,2026-03-13 09:10,2,25000,Two\nA,2026-03-16 09:10,2,25000,One\n"
    )
    assert [row.row for row in reading.rows] == [2, 5, 6]
    assert (reading.skipped[-1].row, reading.skipped[-1].why) == (3, "same as row 2")
    assert [(problem.row, problem.field) for problem in reading.problems] == [(4, "reference")]


@pytest.mark.parametrize(
    ("columns", "cells", "field", "cause"),
    [
        (",market", ",USGC-UNLL", "market", "not a known market"),
        (",period", ",NEVER", "period", "no period NEVER"),
        (",kind", ",swap", "kind", "not one of"),
        (",flags", ",viod", "flags", "not a flag"),
        (",unit", ",parsecs", "unit", "cannot be converted"),
        (",currency", ",EUR", "currency", "quoted in cts/gal"),
        (",price unit", ",$/mt", "currency", "quoted in cts/gal"),
        (",date", ",2026-03-12", "time", "trade date is 2026-03-12"),
        (",buyer", ",#N/A", "buyer", "error #N/A"),
        (",buyer", ",Al\u200bder", "buyer", "invisible"),
    ],
)
def test_a_cell_that_cannot_be_right_names_its_field(columns, cells, field, cause):
    (problem,) = one(columns, cells).problems
    assert (problem.row, problem.field) == (2, field)
    assert cause in problem.cause


def test_a_dollar_sign_on_a_price_in_cents_is_asked_about():
    (question,) = read(CLEAN.replace("0.5", "$0.5")).questions
    assert [choice.value for choice in question.choices] == ["$/gal", "$/bbl", "cts/gal"]


def test_units_that_disagree_are_refused():
    (problem,) = read("time,price,volume,unit\n2026-03-13 09:10,1,25 kb,gal\n").problems
    assert "both bbl and gal" in problem.cause


def test_a_date_alone_is_not_taken_for_midnight():
    (problem,) = read("date,price,volume\n2026-03-13,1,25000\n").problems
    assert "no time of day" in problem.cause


@pytest.mark.parametrize(("side", "parties"), [("B", ("Broker One", "Alder")), ("Sold", ("Alder", "Broker One"))])
def test_a_side_is_the_sources_own(side, parties):
    deal = one(",cpty,b/s", f",Alder,{side}").rows[0].reported
    assert (deal.buyer, deal.seller) == parties


def test_undisclosed_parties_are_blank():
    deal = one(",buyer,seller", ",Undisclosed,n/a").rows[0].reported
    assert (deal.buyer, deal.seller) == ("", "")


def test_a_market_may_be_an_alias_or_a_symbol():
    aliased = one(",product", ",Gulf unl", market="", resolve_market={"Gulf unl": "USGC-UNL"}.get).rows[0].reported
    symbol = one(",market", ",usgc-unl.prompt", market="").rows[0].reported
    assert (aliased.market, symbol.market, symbol.terms.period) == ("USGC-UNL", "USGC-UNL", "PROMPT")


def test_a_quote_withdrawn_at_a_bare_time_ends_that_day():
    bid = one(",kind,until", ",Bid,12:00").rows[0].reported
    assert bid.terms.until == datetime(2026, 3, 13, 16, tzinfo=UTC)


@pytest.mark.parametrize(
    ("name", "settings", "inputs", "left_out", "flags"),
    [
        ("CARBON_TRADE_DATA_24-05-24.csv", "emstradepoint", 980, 9, [Flag.SWAP_LEG, Flag.SWAP_LEG, Flag.VOID]),
        ("NZUTrades_lMxVvM3.csv", "emstradepoint-2025", 570, 0, []),
        ("NZUTrades_n8BUSp5.csv", "emstradepoint-no-header", 600, 0, []),
    ],
)
def test_the_carbon_exchanges_exports_load_untouched(name, settings, inputs, left_out, flags):
    reading = read(public_file(f"nzu/{name}"), (EXAMPLES / f"{settings}.toml").read_text())
    assert reading.clean
    assert (len(reading.rows), len(reading.left_out), reading.ignored) == (inputs, left_out, ())
    assert sorted(flag for row in reading.rows for flag in row.reported.terms.flags) == flags


def test_dates_that_excel_turned_round_are_not_believed():
    fourth_of_march_as_excel_read_it = datetime.combine(date(2026, 4, 3), time(9))
    rows = [["time", "price", "volume"], [fourth_of_march_as_excel_read_it, 1, "25,000"], ["13/03/2026 9:00", 1, 25000]]
    (problem,) = read(xlsx(Deals=rows)).problems
    assert (problem.row, "swapped" in problem.cause) == (2, True)
    assert len(reported(xlsx(Deals=rows), corrections={(2, "time"): "2026-03-04 09:00"})) == 2
