"""Reading the exchanges' files, with no database. Expiries are from the exchanges' published rules, worked by hand."""

from datetime import date
from decimal import Decimal
from functools import partial

import pytest

from assessor.engine.almanac import Almanac
from assessor.markets import catalogue
from assessor.tables.files import File
from assessor.tables.questions import Unreadable
from deals.references.exchanges import products, read_settlements
from deals.sheets.mapping import Mapping
from publishing.assessments import dry_run_files
from tests.references import exchange_files as files
from tests.references.exchange_files import settlement

DAY, APRIL, MAY = date(2026, 3, 3), date(2026, 4, 1), date(2026, 5, 1)
UNITS = {each.symbol: each.unit for each in catalogue.series()}
CME_LAYOUTS = [files.cme_text, partial(files.cme_text, wide=True), files.cme_csv, files.cme_clearing]
ICE_HEADING = "TRADE DATE|HUB|PRODUCT|STRIP|CONTRACT|CONTRACT TYPE|STRIKE|SETTLEMENT PRICE|NET CHANGE|EXPIRATION DATE\n"


def read(file, mapping=None, **more):
    return read_settlements(file, mapping, products=products.shipped(), units=UNITS, almanac=Almanac(), **more)


def values(file):
    reading = read(file)
    assert reading.clean, reading.problems
    return {price.symbol: price.mean for row in reading.rows for price in row.prices}


def changed(file, old, new):
    assert old in file.content
    return File(file.name, file.content.replace(old, new))


def dry_run(folder, *given):
    told = []
    for number, file in enumerate(given):
        (folder / f"{number}-{file.name}").write_bytes(file.content)
    prices = dry_run_files.prices_at(sorted(folder.iterdir()), None, told.append)
    return {(price.symbol, price.date): price.mean for price in prices}, "\n".join(told)


@pytest.mark.parametrize("layout", CME_LAYOUTS)
def test_a_full_size_cme_file_fills_every_series_in_the_desks_units(layout):
    found = values(layout(DAY))

    assert {symbol: str(value) for symbol, value in found.items() if "STRIP" not in symbol} == {
        "NYMEX-RB.M1": "231.00",
        "NYMEX-RB.M2": "229.00",
        "NYMEX-HO.M1": "245.50",
        "NYMEX-HO.M2": "244.35",
        "NYMEX-CL.M1": "66.10",
        "NYMEX-CL.M2": "65.80",
        "NYMEX-NG.M1": "3.105",
        "NYMEX-NG.M2": "3.13",
        "NYMEX-NG-LNG.M1": "3.105",
        "NYMEX-NG-LNG.M2": "3.13",
    }
    assert [found[f"NYMEX-CL-STRIP.M{n}"] for n in range(2, 24)] == [Decimal(6610 - 30 * n) / 100 for n in range(22)]
    assert [found[f"NYMEX-NG-STRIP.M{n}"] for n in range(1, 22)] == [Decimal(3080 + 25 * n) / 1000 for n in range(21)]


@pytest.mark.parametrize("layout", [files.ice_text, files.ice_workbook])
def test_an_ice_product_is_known_by_its_code_and_its_name(layout):
    assert {symbol: str(value) for symbol, value in values(layout(DAY, rows=2000)).items()} == {
        "ICE-BRENT.M1": "70.60",
        "ICE-BRENT.M2": "70.10",
        "ICE-GASOIL.M1": "700.25",
        "ICE-GASOIL.M2": "698.25",
    }


def test_what_is_skipped_is_counted_and_every_row_has_a_fate():
    reading = read(files.ice_text(DAY))

    notes = " ".join(reading.notes)
    assert len(reading.rows) + len(reading.skipped) == 15_001
    assert "10 rows of options; 10 rows of balance-of-month" in notes
    assert f"{15_000 - 2 * (36 + 5 + 5):,} rows of products that have no code" in notes
    assert "B (Birch Hub Power Futures)" in notes


@pytest.mark.parametrize(
    ("symbol", "code", "last_day", "next_day", "month"),
    [
        ("NYMEX-CL.M1", "CL", date(2026, 3, 20), date(2026, 3, 23), 4),
        ("NYMEX-RB.M1", "RB", date(2026, 3, 31), date(2026, 4, 1), 4),
        ("NYMEX-HO.M1", "HO", date(2026, 5, 29), date(2026, 6, 1), 6),
        ("NYMEX-NG.M1", "NG", date(2026, 3, 27), date(2026, 3, 30), 4),
        ("NYMEX-NG-LNG.M1", "NG", date(2026, 3, 25), date(2026, 3, 26), 4),
        ("ICE-BRENT.M1", "B", date(2026, 2, 27), date(2026, 3, 2), 4),
        ("ICE-GASOIL.M1", "G", date(2026, 3, 12), date(2026, 3, 13), 3),
    ],
)
def test_a_month_is_the_front_one_through_its_last_day_and_no_longer(symbol, code, last_day, next_day, month):
    layout, factor = files.cme_text if code in files.CME else files.ice_text, 100 if code in ("RB", "HO") else 1

    assert values(layout(last_day, rows=0))[symbol] == settlement(code, date(2026, month, 1)) * factor
    assert values(layout(next_day, rows=0))[symbol] == settlement(code, date(2026, month + 1, 1)) * factor


@pytest.mark.parametrize("layout", CME_LAYOUTS)
def test_a_missing_front_month_does_not_promote_the_next(layout):
    file = layout(DAY, rows=0, prices={("RB", APRIL): None})

    assert {symbol: value for symbol, value in values(file).items() if "RB" in symbol} == {"NYMEX-RB.M2": 229}
    assert read(file).cautions == ["No settlement for RB Apr 2026 on 3 Mar 2026, so nothing for NYMEX-RB.M1."]


@pytest.mark.parametrize("blank", [b"----", b"    "])
def test_a_blank_settlement_is_not_taken_from_another_column(blank):
    file = changed(files.cme_text(DAY, rows=0), b"    2.2900", b"      " + blank)

    assert "NYMEX-RB.M2" not in values(file)


@pytest.mark.parametrize("layout", [files.cme_text, files.cme_csv, files.cme_clearing, files.ice_text])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_byte_order_mark_and_windows_line_ends_change_nothing(layout, encoding):
    file = layout(DAY, rows=0)
    text = "\r\n".join(file.content.decode().splitlines())

    assert values(File("saved.txt", text.encode(encoding))) == values(file)


def test_a_negative_settlement_is_read_with_its_sign():
    file = files.cme_text(date(2020, 4, 20), rows=0, prices={("CL", date(2020, 5, 1)): "-37.63"})

    assert values(file)["NYMEX-CL.M1"] == Decimal("-37.63")


@pytest.mark.parametrize("layout", CME_LAYOUTS)
def test_a_file_that_ends_inside_a_price_is_a_problem(layout):
    file = layout(DAY, rows=0)
    cut = file.content[: file.content.index(b"2.3100") + 3] + b'"' * (layout is files.cme_clearing)

    assert "cut short" in read(File(file.name, cut)).problems[0].cause


def test_two_prices_for_one_contract_are_a_problem_that_can_be_fixed():
    file = File("a.csv", b"BizDt,Sym,MMY,SettlePrice\n2026-03-03,RB,202604,2.31\n2026-03-03,RB,202604,2.32\n")

    assert str(read(file).problems[0]) == "row 3, column SettlePrice: Row 2 has another price for RB Apr 2026."
    assert read(file, corrections={(3, "price"): "2.31"}).clean


@pytest.mark.parametrize("strip", ["27-Feb", "2026-01-05"])
def test_months_that_a_spreadsheet_has_changed_are_refused_once(strip):
    row = f"3/3/2026|North Sea|Brent Crude Futures|{strip}|B|F||70.6|0|\n"

    with pytest.raises(Unreadable, match=r"row 2: .* is not a contract month"):
        read(File("ice.dat", (ICE_HEADING + row * 3).encode()))


def test_a_file_that_disagrees_with_its_name_or_the_expiry_rule_says_so():
    row = "3/3/2026|North Sea|Brent Crude Futures|Apr26|B|F||70.6|0|3/13/2026\n"

    cautions = " ".join(read(File("icecleared_oil_2026_03_04.dat", (ICE_HEADING + row).encode())).cautions)

    assert "B Apr 2026 expiring on 13 Mar 2026" in cautions
    assert "named for 4 Mar 2026" in cautions


def test_a_report_made_after_midnight_is_of_the_day_before():
    reading = read(changed(files.cme_text(date(2026, 3, 7), rows=0), b"10:31 PM", b"12:40 AM"))

    assert {price.date for row in reading.rows for price in row.prices} == {date(2026, 3, 6)}
    assert "early hours" in reading.cautions[0]


def test_the_page_that_ice_serves_for_a_missing_day_is_explained():
    page = b"<!DOCTYPE html>\n<html><body><table><tr><td>No Files Available</td></tr></table></body></html>"

    with pytest.raises(Unreadable, match="a day that has no file"):
        read(File("icecleared_oil_2026_03_01.dat", page))


def test_other_files_and_files_with_a_mapping_of_their_own_are_left_to_the_usual_reader():
    file = files.cme_clearing(DAY, rows=0)

    assert read(File("a.csv", b"symbol,date,price\nNYMEX-RB.M1,2026-03-03,231\n")) is None
    assert read(file, Mapping(columns={"symbol": "Sym", "price": "SettlePrice"})) is None
    assert read(file, Mapping(columns={"price": "Of another file"})).rows


def test_a_dry_run_says_that_a_file_is_preliminary_and_prefers_the_final_one(tmp_path):
    early = files.cme_text(DAY, rows=0, state="PRELIMINARY", prices={("RB", APRIL): "2.3000"})

    prices, told = dry_run(tmp_path, early, files.cme_csv(DAY))

    assert prices["NYMEX-RB.M1", DAY] == 231
    assert "are preliminary" in told
    assert len(told.splitlines()) < 12


def test_an_expired_month_of_a_strip_keeps_its_final_settlement(tmp_path):
    expiry, later = date(2026, 3, 27), date(2026, 4, 2)
    last = files.cme_csv(expiry, rows=0, prices={("NG", APRIL): "3.333"})

    prices, _ = dry_run(tmp_path, files.cme_csv(later, rows=0, prices={("NG", APRIL): None}), last)

    assert prices["NYMEX-NG-STRIP.M1", later] == Decimal("3.333")
    assert prices["NYMEX-NG-STRIP.M2", later] == settlement("NG", MAY)


def test_a_dry_run_takes_further_product_codes(tmp_path):
    codes = b'[[product]]\nexchange = "CME"\ncode = "BZ"\nunit = "$/bbl"\nfamily = "NYMEX-BZ"\nexpiry = "ICE-BRENT"'
    file = File("a.csv", b"BizDt,Sym,MMY,SettlePrice\n2026-03-03,BZ,202605,70.55\n")

    assert dry_run(tmp_path, file, File("codes.toml", codes))[0] == {("NYMEX-BZ.M1", DAY): Decimal("70.55")}


def test_a_settlement_file_given_as_a_deal_sheet_is_sent_to_the_right_place(tmp_path):
    (path := tmp_path / "stlnymex.txt").write_bytes(files.cme_text(DAY, rows=0).content)

    with pytest.raises(dry_run_files.Refused, match=r"CME's settlement report.*--prices"):
        dry_run_files.inputs_at(path, None, None, "USGC-UNL", print)


@pytest.mark.parametrize("month", ["202604.0", '"202,604"'])
def test_a_month_that_a_spreadsheet_reformatted_is_not_skipped_as_a_daily_contract(month):
    with pytest.raises(Unreadable, match="not a contract month"):
        read(File("settle.csv", f"BizDt,Sym,MMY,SettlePrice\n2026-03-03,RB,{month},2.31\n".encode()))


def test_a_settlement_may_have_an_exponent():
    file = File("settle.csv", b"BizDt,Sym,MMY,SettlePrice\n2026-03-03,CL,202604,6.61E+01\n")
    assert values(file)["NYMEX-CL.M1"] == Decimal("66.1")
