import csv
import io
import json
from decimal import Decimal

import pytest

from assessor.engine.methodology_files import render
from publishing.assessments.dry_run import Rules
from tests.sheets.reading import EXAMPLES, public

GULF = ("--market", "USGC-UNL")
PROMPT = "USGC-UNL.PROMPT"
SHEET = """reference,time,price,volume,buyer,seller,source
A,2026-03-05 10:00,-3.00,25000,Alder,Birch,One
B,2026-03-05 11:00,-1.00,75000,Alder,Birch,One
C,2026-03-05 12:00,-9.00,100,Alder,Birch,One
"""
SITES = {"TET": 70, "NONTET": 72, "OTHER": 99}
PRICES = "symbol,date,low,high\n" + "".join(f"NYMEX-RB.M1,2026-03-0{day},{220 + day},\n" for day in (5, 6, 9))


def figures(row, *names):
    return [Decimal(row[name]) for name in names]


def test_without_a_date_the_sheets_own_is_assessed_and_every_period_listed(assess):
    run = assess(*GULF, sheet=SHEET, prices=PRICES)
    (row,) = run.of(PROMPT)
    assert run.code == 0
    assert figures(row, "low", "high", "mean", "weighted_average") == [222, 224, 223, Decimal("223.5")]
    assert (row["date"], row["basis"], row["problem"]) == ("2026-03-05", "deals", None)
    assert (row["used"], row["excluded"]) == (["A", "B"], {"C": "volume"})
    assert tuple(row["symbol"] for row in json.loads(run.out)) == Rules().latest("USGC-UNL").symbols


def test_no_price_exits_1_and_says_why(assess):
    run = assess(*GULF, sheet=SHEET)
    (row,) = run.of(PROMPT)
    assert (run.code, row["basis"], row["low"]) == (1, "none", None)
    assert "NYMEX-RB.M1" in row["problem"]


def test_a_span_carries_each_day_forward_and_lists_closed_days(assess):
    rows = assess(*GULF, "--from", "2026-03-05", "--to", "2026-03-09", sheet=SHEET, prices=PRICES).of(PROMPT)
    assert [row["basis"] for row in rows] == ["deals", "carried", "none", "none", "carried"]
    assert "does not publish on Saturday" in rows[2]["problem"]
    assert figures(rows[4], "low", "high") == [226, 228]


def test_a_supplied_day_outranks_the_runs_own_as_the_previous_price(assess):
    prices = f"{PRICES}{PROMPT},2026-03-05,230,231\n"
    first, second = assess(*GULF, "--from", "2026-03-05", "--to", "2026-03-06", sheet=SHEET, prices=prices).of(PROMPT)
    assert (figures(first, "low"), figures(second, "low", "high")) == ([222], [231, 232])


def test_rows_of_other_markets_are_not_inputs(assess):
    sheet = "market,time,price,volume\nMB-PROPANE-TET,2026-03-05 10:00,70,25000\nUSGC-UNL,2026-03-05 10:00,-1,25000\n"
    run = assess(*GULF, sheet=sheet, prices=PRICES)
    assert (run.of(PROMPT)[0]["used"], run.of(PROMPT)[0]["excluded"]) == (["row 3"], {})
    assert "1 of 2 inputs" in run.err


def test_two_sources_with_one_reference_are_named_apart(assess):
    sheet = SHEET + "A,2026-03-05 10:05,-3.00,25000,ALDER,birch.,Two\n"
    (row,) = assess(*GULF, sheet=sheet, prices=PRICES).of(PROMPT)
    assert (row["used"], row["excluded"]) == (["A (One)", "B"], {"A (Two)": "duplicate", "C": "volume"})


def test_a_methodology_file_takes_the_catalogues_place(assess):
    rules = render(Rules().latest("USGC-UNL")).replace('code = "USGC-UNL"', 'code = "MINE"')
    (row,) = assess(sheet=SHEET, prices=PRICES, methodology=rules).of("MINE.PROMPT")
    assert figures(row, "low", "high") == [222, 224]


def test_a_market_that_another_is_quoted_over_is_assessed_from_the_sheet(assess):
    rules = (
        """format = 1
    code = "REGRADE"
    name = "Over Gulf Coast unleaded"
    unit = "cts/gal"
    volume_unit = "bbl"
    zone = "America/New_York"
    over = "USGC-UNL.PROMPT"
    method = {name = "range"}
    """
        + f'calendar = "{Rules().latest("USGC-UNL").calendar}"'
    )
    sheet = "market,time,price,volume\nUSGC-UNL,2026-03-05 10:00,-1,25000\nREGRADE,2026-03-06 10:00,4,25000\n"
    run = assess(sheet=sheet, prices=PRICES, methodology=rules)
    assert [(row["symbol"], Decimal(row["mean"])) for row in json.loads(run.out)] == [("REGRADE", 226 - 1 + 4)]
    assert "USGC-UNL.PROMPT on 2026-03-06 was not supplied" in run.err


def test_a_formula_takes_a_supplied_input_as_it_stands_and_assesses_the_others(assess):
    rows = "".join(f"MB-PROPANE-{site},2026-03-05 10:00,{price},25000\n" for site, price in SITES.items())
    prices = "symbol,date,low,high\nMB-PROPANE-OTHER.ANY,2026-03-05,77,\n"
    run = assess("--market", "MB-PROPANE-AGG", sheet=f"market,time,price,volume\n{rows}", prices=prices)
    (row,) = run.of("MB-PROPANE-AGG.ANY")
    assert (row["basis"], Decimal(row["mean"])) == ("formula", (70 + 72 + 77) // 3)
    assert all(row["symbol"].startswith("MB-PROPANE-AGG") for row in json.loads(run.out))


def test_an_average_assesses_each_of_its_days_from_the_sheet(assess):
    rules = (
        """format = 1
    code = "TET-MONTH"
    name = "Month to date"
    unit = "cts/gal"
    zone = "America/New_York"
    method = {name = "average", of = "MB-PROPANE-TET.ANY", span = "month"}
    """
        + f'calendar = "{Rules().latest("MB-PROPANE-TET").calendar}"'
    )
    rows = "".join(f"MB-PROPANE-TET,2026-03-0{day} 10:00,{70 + day},25000\n" for day in (2, 3, 4))
    run = assess("--date", "2026-03-04", sheet=f"market,time,price,volume\n{rows}", methodology=rules)
    assert figures(run.of("TET-MONTH")[0], "mean") == [73]


def test_csv_keeps_negative_numbers_and_guards_references(assess):
    run = assess(*GULF, "--format", "csv", sheet=SHEET.replace("\nA,", "\n=A,"), prices=PRICES)
    row = next(csv.DictReader(io.StringIO(run.out)))
    assert (Decimal(row["differential_low"]), row["used"], row["excluded"]) == (-3, "'=A; B", "C: volume")


def test_the_table_shows_the_price_and_what_was_excluded(assess):
    heading, first, *rest = assess(*GULF, "--format", "table", sheet=SHEET, prices=PRICES).out.splitlines()
    assert heading.split()[:2] == ["Symbol", "Date"]
    assert "223.50" in first
    assert any(line.startswith("  Excluded C (volume)") for line in rest)


@pytest.mark.parametrize(
    ("arguments", "files", "said"),
    [
        (GULF, {"sheet": SHEET.replace("-1.00", "abc")}, "sheet: row 3, column C (price): 'abc' is not a number."),
        (GULF, {"sheet": SHEET.replace("2026-03-05", "03/05/2026")}, 'date_order = "day-first"'),
        (GULF, {"prices": PRICES.replace("225", "x")}, "prices: row 2, column C (low)"),
        (GULF, {"sheet": SHEET, "mapping": "zone = 1"}, "mapping: zone:"),
        ((*GULF, "absent.csv"), {}, "absent.csv: No such file"),
        ((*GULF, "--from", "2026-03-05"), {}, "both --from and --to"),
        ((*GULF, "--from", "2026-03-05", "--to", "2026-03-04"), {}, "is before"),
        (GULF, {}, "Give --date"),
        (("--market", "USGC-UNK"), {}, "Did you mean USGC-UNL"),
        ((), {"methodology": "format = 1"}, "methodology: code: is missing"),
    ],
)
def test_unreadable_input_exits_2_with_its_cause_and_no_result(assess, arguments, files, said):
    run = assess(*arguments, **files)
    assert (run.code, run.out) == (2, "")
    assert said in run.err


def test_the_carbon_exchanges_own_average_is_met_on_every_day(assess):
    with public("nzu/ECMI_ECQI_15_01_24.csv").open() as stream:
        published = {row["Date"]: row["Daily.VWAP"] for row in csv.DictReader(stream)}
    wanted = {day: None if figure == "NA" else Decimal(figure) for day, figure in published.items()}
    run = assess(
        public("nzu/CARBON_TRADE_DATA_24-05-24.csv"),
        *("--market", "NZU-VWAP", "--mapping", EXAMPLES / "emstradepoint.toml"),
        *("--from", "2023-01-15", "--to", "2024-01-14"),
    )
    assert (len(wanted), list(wanted.values()).count(None)) == (365, 201)
    assert {row["date"]: row["mean"] and Decimal(row["mean"]) for row in run.of("NZU-VWAP")} == wanted


def test_outright_that_turns_gasoline_negative_is_warned_of(assess):
    run = assess(*GULF, sheet=SHEET.replace("-3.00", "-250"), prices=PRICES)
    assert run.of(PROMPT)[0]["warnings"] == ["-25.00 is outside the plausible range, 15 to 1400 cts/gal."]
