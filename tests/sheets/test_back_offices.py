"""What publishers and back offices write around their figures."""

from decimal import Decimal

import pytest

from assessor.tables.questions import Topic
from deals.references.sheet_rows import read_prices
from deals.sheets import mapping_files
from tests.sheets.reading import as_file, mapping, read, reported
from tests.sheets.test_layouts import AS_CL, HEADER
from tests.sheets.test_units import AS_RB, DEAL, RB, means
from tests.tables.test_workbooks import merged
from tests.tables.workbooks import xlsx

QUOTES = "Date,Open,High,Low,Last,{}\n2026-05-12,60,66,58,64,65\n"


@pytest.mark.parametrize("cell", ["\u20133.25 cpg", "3.25- cpg", "\u2013$0.0325/gal", "(3.25) cpg"])
def test_a_price_with_a_unit_keeps_its_sign(cell):
    (deal,) = reported(f"{HEADER}{DEAL},{cell},25000\n")
    assert deal.terms.price == Decimal("-3.25")


@pytest.mark.parametrize("cell", ["3.25 cpg-", "<3.25 cpg", "3.25 cpg?", "~3.25 cpg"])
def test_no_character_beside_a_unit_is_dropped(cell):
    (problem,) = read(f"{HEADER}{DEAL},{cell},25000\n").problems
    assert "is not a number" in problem.cause


@pytest.mark.parametrize("title", ["RBOB 12.05.2026 $/gal", "Table 3.2 Dollars per gallon", "Dólares por galón", "DPG"])
def test_a_titles_unit_is_found_after_a_date_and_in_other_words(title):
    assert means(f"{title}\nsymbol,date,price\n{RB},2.41\n") == [241]


@pytest.mark.parametrize("unit", ["$/gal x 100", "1/100 cents per gallon", "thousand $/gal", "TRY/l", "points"])
def test_a_scaled_or_unknown_unit_is_a_question(unit):
    (question,) = read_prices(
        as_file(f"symbol,date,Price ({unit})\n{RB},241\n"), mapping("columns.price = 3")
    ).questions
    assert question.topic is Topic.UNIT


def test_points_are_hundredths_of_a_cent_once_a_person_says_so():
    text = f"Differentials in points\n{HEADER}{DEAL},-325,25000\n"
    (deal,) = reported(text, mapping_files.advice(read(text).questions[0])[0])
    assert deal.terms.price == Decimal("-3.25")


@pytest.mark.parametrize(
    "text",
    [
        f"symbol,date,price,unit\n{RB},2.41,$/gal\nNYMEX-RB.M1,2026-05-13,2.42,\n",
        f"symbol,date,price\n{RB},2.41 $/gal\nNYMEX-RB.M1,2026-05-13,2.42\n",
        "Date,NYMEX-RB.M1 ($/gal),NYMEX-HO.M1\n2026-05-12,2.41,2.42\n",
        f"symbol,date,price,change ($/gal)\n{RB},2.41,0\nNYMEX-RB.M1,2026-05-13,2.42,0.01\n",
    ],
)
def test_a_price_with_no_unit_beside_one_in_dollars_is_a_question(text):
    (question,) = read_prices(as_file(text)).questions
    assert means(text, mapping_files.advice(question)[0]) == [241, 242]


def test_a_footnote_on_brokerage_converts_nothing():
    sheet = f"{HEADER}{DEAL},-3.25,25000\n"
    assert [each.topic for each in read(f"{sheet}Brokerage is charged in $/gal\n").questions] == [Topic.UNIT]
    assert reported(f"{sheet}Commission is payable in USD within 30 days\n")[0].terms.price == Decimal("-3.25")


def test_cents_are_never_multiplied_by_a_mapping_written_for_dollars():
    assert means(f"symbol,date,price (cents)\n{RB},241\n", 'units."cts/gal" = "$/gal"') == [241]
    reading = read_prices(
        as_file("Date,RBOB (cents)\n2026-05-12,241\n"), mapping(AS_RB.replace("}", ", factor = 100}"))
    )
    assert "multiplies by 100" in reading.problems[0].cause


@pytest.mark.parametrize("unit", ["US cents per euro", "USD per 100 EUR"])
def test_a_rate_in_hundreds_is_refused(unit):
    reading = read_prices(as_file(f"Date,{unit}\n2026-05-12,117\n"), mapping(AS_RB.replace("NYMEX-RB.M1", "FX-EURUSD")))
    assert "Convert it first" in reading.problems[0].cause


@pytest.mark.parametrize(
    "settings", ['columns.low = "Settle"', 'columns.mean = "Settle"', 'columns = {low = "Settle", high = "Settle"}']
)
def test_last_never_displaces_the_settlement_that_a_mapping_names(settings):
    assert means(QUOTES.format("Settle"), f"{AS_CL}\n{settings}") == [65]


def test_last_never_displaces_a_settlement_under_another_heading():
    assert means(QUOTES.format("Daily Settlement Price"), AS_CL) == [65]
    text = QUOTES.format("Exchange Settlement")
    (question,) = read_prices(as_file(text), mapping(AS_CL)).questions
    assert means(text, f"{AS_CL}\n{mapping_files.advice(question)[0]}") == [65]
    assert means(QUOTES.format("Prior Settle"), AS_CL) == [64]


def test_a_markets_history_keeps_its_range_beside_a_close_that_is_ignored():
    text = "symbol,date,low,high,last,close\nUSGC-UNL.PROMPT,2026-05-12,240,243,242,241\n"
    assert means(text, 'ignore = ["close"]') == [Decimal("241.5")]


@pytest.mark.parametrize(
    "text",
    [
        "Time,Open,High,Low,Last\n05/13/2026,60,66,58,65\n",
        "<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>\nD,20260512,000000,60,66,58,65\n",
        "Date,Settle,Status\nMay 2026\n2026-05-12,65,Final\n",
    ],
)
def test_ordinary_quote_tables_ask_nothing(text):
    assert means(text, AS_CL) == [65]


@pytest.mark.parametrize(
    ("top", "volume"),
    [
        ("time,price,Volume (1000 bbl)\n", 25),
        ("time,price,KB traded\n", 25),
        (f"{HEADER},cpg,x1000 bbl\n", 25),
        (f",cpg,kb\n{HEADER}", 25),
        (f'"Volumes in 1,000 bbl"\n{HEADER}', 25),
        (f"Volume: kb  Price: cents per gallon\n{HEADER}", 25),
        (f"Deal volumes and prices in cents per gallon\n{HEADER}", 25000),
        (f"Volume weighted recap in cents per gallon\n{HEADER}", 25000),
        (f"Size: 1000 bbl or more\n{HEADER}", 25000),
    ],
)
def test_a_volume_takes_its_own_unit_and_not_the_prices(top, volume):
    (deal,) = reported(f"{top}{DEAL},-3.25,{volume}\n", "columns.volume = 3")
    assert (deal.terms.volume, deal.terms.unit or "bbl") == (25000, "bbl")


@pytest.mark.parametrize("top", ["time,price,Volume (MB)\n", f"{HEADER},cpg,lots\n", f"Volumes in MB\n{HEADER}"])
def test_a_volume_of_uncertain_size_needs_the_mapping_to_say(top):
    text = f"{top}{DEAL},-3.25,25\n"
    assert "not certain" in read(text, "columns.volume = 3").problems[0].cause
    assert reported(text, 'columns.volume = 3\nconstants.unit = "kb"')[0].terms.volume == 25000


@pytest.mark.parametrize("title", ["Bids", "Cancelled trades"])
def test_the_first_sections_title_counts_above_the_header(title):
    assert [problem.row for problem in read(f"{title}\n{HEADER}{DEAL},-3.25,25000\n").problems] == [1]


def test_a_unit_on_a_worksheet_of_notes_is_a_question():
    book = xlsx(README=[["X1", "Gasoline, Dollars per Gallon, Daily"]], Daily=[["date", "X1"], ["2026-05-12", 2.41]])
    settings = f'worksheet = "Daily"\n{AS_RB}'
    (question,) = read_prices(book, mapping(settings)).questions
    (row,) = read_prices(book, mapping(f"{settings}\n{mapping_files.advice(question)[0]}")).rows
    assert row.prices[0].mean == 241


def test_a_deal_two_rows_high_is_one_deal():
    rows = [["time", "price", "volume", "Remark"], [DEAL, -3, 25000, "first line"], ["", "", "", "second line"]]
    reading = read(merged(rows, "A2:A3", "B2:B3", "C2:C3"))
    assert ([each.row for each in reading.rows], reading.skipped[-1].why) == ([2], "merged with the row above")
