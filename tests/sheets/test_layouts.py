"""Tables as publishers lay them out: which column is the price, and which rows are none."""

from decimal import Decimal

import pytest

from deals.references.sheet_rows import read_prices
from deals.sheets import mapping_files
from deals.sheets.common_faults import in_brief
from tests.sheets.reading import as_file, mapping, read, reported
from tests.sheets.test_units import means

AS_CL = 'constants.symbol = "NYMEX-CL.M1"'
HEADER, DEAL = "time,price,volume\n", "2026-05-12 10:00,-2,25000\n"


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Open,High,Low,Last,Change,Settle", "60,66,58,64,1,65"),
        ("Close,Settlement Price,Prior Settle", "64,65,63"),
        ("Open,High,Low,Close,Adj Close", "60,66,58,65,64"),
        ("High,Low,Close/Last", "66,58,65"),
        ("High,Low,Last", "66,58,65"),
        ("Price,Open,High,Low", "65,60,66,58"),
        ("PX_LAST", "65"),
    ],
)
def test_a_single_valued_series_takes_settle_else_close_or_last(headings, cells):
    text = f"Date,{headings}\n2026-05-12,{cells}\n"
    pinned = read_prices(as_file(text), mapping(AS_CL)).mapping
    assert means(text, AS_CL) == means(text, pinned) == [65]


def test_a_future_is_never_the_middle_of_high_and_low():
    (problem,) = read_prices(as_file("Date,High,Low\n2026-05-12,66,58\n"), mapping(AS_CL)).problems
    assert (problem.column, "Settle, Close or Last" in problem.cause) == ("B (High)", True)


def test_an_assessed_range_keeps_its_ends_beside_its_last():
    (row,) = read_prices(as_file("symbol,date,low,high,last\nUSGC-UNL.PROMPT,2026-05-12,240,242,242\n")).rows
    assert (row.prices[0].low, row.prices[0].mean, row.prices[0].last) == (240, 241, 242)


@pytest.mark.parametrize("blank", ["", ".", "ND", "-"])
def test_a_day_without_a_price_is_reported_and_not_filled_from_other_columns(blank):
    text = f"Date,High,Low,Last,Settle\n2026-05-11,66,58,64,65\n2026-05-12,67,59,63,{blank}\n"
    assert means(text, AS_CL) == [65]
    assert read_prices(as_file(text), mapping(AS_CL)).notes == ("No price for NYMEX-CL.M1 on 1 day: 2026-05-12.",)


def test_the_header_is_found_under_a_row_of_keys():
    text = "Contents,Sheet 1: futures,\nKey,K1,K2\nDatum,First month,Second month\n2026-05-12,70.5,70.25\n"
    settings = 'columns.date = 1\nseries = [{column = 3, symbol = "NYMEX-CL.M2"}]'
    assert means(text, settings) == [Decimal("70.25")]


def test_a_rule_of_dashes_and_a_full_row_of_totals_are_skipped():
    assert means("Date,Open,High,Low,Close\n---,-,-,-,-\n2026-05-12,60,66,58,65\nTotal,60,66,58,65\n", AS_CL) == [65]


def test_a_fault_common_to_all_rows_is_one_question():
    rows = "".join(f"2026-04-{day:02},crude {day},{60 + day}\n" for day in range(1, 29))
    reading = read_prices(as_file(f"Date,Price,Level\n{rows}"), mapping(AS_CL))
    (question,) = reading.questions
    assert (reading.problems, "All 28 rows" in question.text, "B (Price)" in question.text) == ([], True, True)
    assert means(f"Date,Price,Level\n{rows}", f"{AS_CL}\n{mapping_files.advice(question)[0]}")[-1] == 88


def test_a_fault_that_many_rows_share_is_said_once():
    reading = read(HEADER + DEAL + "".join(f"2026-05-12 10:00,x{row},25000\n" for row in range(4)))
    (line,) = in_brief(reading.problems)
    assert line == "row 3, column B (price): 'x0' is not a number. 3 more rows have this fault: 4, 5, 6"


def test_a_missing_value_is_named_by_the_files_own_column():
    (problem,) = read("Trade date,Px,Qty\n,1,25000\n").problems
    assert (problem.column, problem.cause) == ("A (Trade date)", "The trade date is missing.")


def test_section_titles_and_repeated_headers_are_skipped():
    units = ",cts/gal,bbl\n"
    assert len(reported(f"{HEADER}{units}Morning\n{DEAL}\nAfternoon session\n{HEADER}{units}{DEAL}")) == 2


@pytest.mark.parametrize("title", ["Cancelled", "Bids", "Gulf Coast ULSD", "Second cycle", "Fixed price deals"])
def test_a_section_title_that_may_change_its_rows_is_not_skipped(title):
    assert [problem.row for problem in read(f"{HEADER}{DEAL}{title}\n{DEAL}").problems] == [3]


def test_a_second_table_in_another_unit_is_not_read_under_the_first_header():
    (problem,) = read(f"{HEADER}{DEAL}time,price ($/gal),volume\n{DEAL}").problems
    assert "Another table" in problem.cause


@pytest.mark.parametrize(("heading", "good", "bad"), [("Status", "Done", "Cancelled"), ("Voided", "N", "Y")])
def test_leaving_cancelled_rows_out_is_the_first_choice(heading, good, bad):
    text = f"time,price,volume,{heading}\n2026-05-12 10:00,1,25000,{good}\n2026-05-12 10:05,9,25000,{bad}\n"
    reading = read(text)
    (question,) = reading.questions
    assert question.choices[0].label == f"Leave those rows out: {bad}"
    for answer in (mapping_files.advice(question)[0], reading.mapping.answered(question, question.choices[0].value)):
        assert [deal.terms.price for deal in reported(text, answer)] == [1]


def test_a_mapping_that_leaves_out_one_word_asks_about_another():
    rule = 'leave_out = [{column = "Status", values = ["Cancelled"], why = "cancelled"}]'
    (question,) = read("time,price,volume,Status\n2026-05-12 10:00,1,25000,Busted\n", rule).questions
    assert "Busted" in question.text


def test_a_name_that_begins_like_an_alarming_word_stops_nothing():
    assert reported("time,price,volume,Office\n2026-05-12 10:00,1,25000,Rua Cancela Preta / Bustamante\n")
