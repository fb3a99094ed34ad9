from datetime import date
from decimal import Decimal

import pytest

from assessor.tables.questions import Unreadable
from deals.references.sheet_rows import read_prices
from tests.sheets.reading import EXAMPLES, as_file, mapping, public_file

DAY = date(2026, 3, 3)


def prices(content, settings=""):
    reading = read_prices(as_file(content), mapping(settings))
    assert (reading.questions, reading.problems) == ((), [])
    return {(price.symbol, price.date): price for row in reading.rows for price in row.prices}


def test_a_blank_high_is_a_single_value_and_a_range_has_its_midpoint():
    found = prices("symbol,date,low,high,differential_low,differential_high\nA,2026-03-03,2,\nB,2026-03-03,1,2,-3,-2\n")
    single, ranged = found["A", DAY], found["B", DAY]
    assert (single.low, single.high, single.mean, single.differential_low) == (2, 2, 2, None)
    assert (ranged.mean, ranged.differential_low, ranged.differential_high) == (Decimal("1.5"), -3, -2)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,2026-03-03,2,1", "below the low"),
        ("A,2026-03-03,,1", "low is missing"),
        ("A B,2026-03-03,1,", "not a symbol"),
        ("A,2026-03-03,1,\nA,2026-03-03,1.0,\nA,2026-03-03,2,", "Row 2 has another price"),
    ],
)
def test_a_price_that_cannot_be_right_is_a_problem(rows, cause):
    (problem,) = read_prices(as_file(f"symbol,date,low,high\n{rows}\n")).problems
    assert cause in problem.cause


def test_headings_that_are_symbols_each_give_a_series():
    found = prices("date,NYMEX-RB.M1,NYMEX-HO.M1\n2026-03-03,225.5,N/A\n")
    assert {key: price.mean for key, price in found.items()} == {("NYMEX-RB.M1", DAY): Decimal("225.5")}


def test_a_series_is_converted_by_its_factor_or_units():
    settings = """series = [
        {column = "a", symbol = "A", factor = 0.01},
        {column = "b", symbol = "B", unit = "$/bbl", to_unit = "cts/gal"},
    ]"""
    found = prices("date,a,b\n2026-03-03,250,84\n", settings)
    assert (found["A", DAY].mean, found["B", DAY].mean) == (Decimal("2.5"), 200)


def test_units_that_do_not_convert_are_refused():
    with pytest.raises(Unreadable, match="exchange rate"):
        prices("date,a\n2026-03-03,1\n", 'series = [{column = "a", symbol = "A", unit = "EUR/mt", to_unit = "$/mt"}]')


@pytest.mark.parametrize(
    ("name", "day", "dollar", "yen"),
    [
        ("eurofxref.csv", date(2026, 4, 13), "1.1684", "186.75"),
        ("eurofxref-hist.zip", date(2026, 4, 10), "1.1711", "186.43"),
        ("eurofxref-daily.xml", date(2025, 5, 9), "1.1252", "163.36"),
    ],
)
def test_the_central_banks_files_load_as_they_are(name, day, dollar, yen):
    found = prices(public_file(f"ecb/{name}"))
    assert (str(found["FX-EURUSD", day].mean), str(found["FX-EURJPY", day].mean)) == (dollar, yen)
    assert ("FX-EURCYP", day) not in found


def test_settlements_in_dollars_load_in_cents():
    settings = (EXAMPLES / "eia-nymex-settlements.toml").read_text()
    found = prices(public_file("eia/nymex_settlements_2019_2022.csv"), settings)
    first_day = [str(found[f"NYMEX-{code}.M1", date(2019, 1, 2)].mean) for code in ("CL", "RB", "HO")]
    assert first_day == ["46.54", "132.6", "170.1"]


def test_one_series_loads_under_a_constant_symbol():
    found = prices(public_file("eia/wti-daily.csv"), (EXAMPLES / "eia-wti-daily.toml").read_text())
    assert found["WTI-CUSHING", date(2020, 4, 20)].mean == Decimal("-36.98")
