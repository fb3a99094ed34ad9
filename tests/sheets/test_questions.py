from datetime import date
from decimal import Decimal
from itertools import permutations

import pytest

from assessor.tables.questions import Topic
from deals.sheets import mapping_files
from tests.sheets.reading import read, reported
from tests.tables.workbooks import xlsx

HEADER = ["time", "price", "volume"]


def asked(content, settings=""):
    reading = read(content, settings)
    assert not reading.rows
    (question,) = reading.questions
    return question


def test_an_answer_from_a_form_or_a_mapping_file_settles_the_date_order():
    text = "time,price,volume\n03/04/2026 09:10,1,25000\n"
    question = asked(text)
    by_form = read(text).mapping.answered(question, question.choices[0].value)
    assert reported(text, by_form)[0].terms.time.date() == date(2026, 4, 3)
    assert reported(text, mapping_files.advice(question)[1])[0].terms.time.date() == date(2026, 3, 4)


def test_another_date_column_can_show_the_order():
    (deal,) = reported("time,price,volume,delivery\n03/04/2026 09:10,1,25000,20/04/2026\n")
    assert deal.terms.time.date() == date(2026, 4, 3)


@pytest.mark.parametrize(
    "rows",
    [
        ['"1,250",25000'],
        ["2.5,25.000"],
        ["72.5,25000", '"71,125",25000'],
        ["2.5,25000", '"2,5",25000'],
        ['1.250,"25,000"', '"1,250",25000'],
    ],
)
def test_a_number_that_could_be_a_thousand_times_off_is_asked_about(rows):
    text = "time,price,volume\n" + "".join(f"2026-03-13 09:10,{row}\n" for row in rows)
    assert asked(text).topic is Topic.DECIMAL_MARK


@pytest.mark.parametrize("prices", [("1.5", "25.5", '"1,750"'), ("240.50", '"1,250"', '"241,125"'), ("72", '"71,125"')])
def test_a_price_out_of_scale_is_asked_about_wherever_it_stands(prices):
    for order in permutations(prices):
        text = "time,price,volume\n" + "".join(f"2026-03-13 09:10,{price},25000.5\n" for price in order)
        assert asked(text).topic is Topic.DECIMAL_MARK, order


def test_thousands_among_prices_of_their_own_size_are_not_asked_about():
    text = "time,price,volume\n" + "".join(f"2026-03-13 09:10,{price},25000\n" for price in ("0", "998.5", '"1,002"'))
    assert [each.terms.price for each in reported(text)] == [0, Decimal("998.5"), 1002]


def test_three_places_after_a_point_are_decimals_only_in_a_comma_separated_file():
    text = "time,price,volume\n2026-03-13 09:10,71.125,25000\n"
    assert reported(text)[0].terms.price == Decimal("71.125")
    assert asked(text.replace(",", ";")).topic is Topic.DECIMAL_MARK


def test_two_worksheets_of_deals_are_asked_about():
    book = xlsx(Monday=[HEADER, ["2026-03-09 09:10", 1, 25000]], Tuesday=[HEADER, ["2026-03-10 09:10", 2, 25000]])
    assert [choice.value for choice in asked(book).choices] == ["Monday", "Tuesday"]
    assert reported(book, 'worksheet = "Tuesday"')[0].terms.price == 2


@pytest.mark.parametrize(
    ("header", "field"),
    [
        ("time,px,level,volume", "price"),
        ("time,price,price,volume", "price"),
        ("time,cost,other,volume", "price"),
        ("time,price,other,volume (lots)", "volume"),
    ],
)
def test_an_unclear_column_is_asked_about(header, field):
    text = f"{header}\n2026-03-13 09:10,1,2,25000\n"
    question = asked(text)
    assert (question.topic, question.field) == (Topic.COLUMN, field)
    assert reported(text, mapping_files.advice(question)[0])[0].terms.price == 1


def test_a_sheet_with_no_header_is_read_by_position_from_its_first_row():
    text = "2026-03-13 09:10,1,25000\n"
    assert [question.field for question in read(text).questions] == ["time", "price"]
    assert reported(text, "columns = {time = 1, price = 2, volume = 3}")[0].terms.volume == 25000


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Void?", "Y"), ("Status", "Pending"), ("Confirmed", "N"), ("Comment", "deal cancelled"), ("Time zone", "UTC")],
)
def test_an_unread_column_that_may_change_a_rows_meaning_is_asked_about(heading, cell):
    text = f"time,price,volume,{heading}\n2026-03-13 09:10,1,25000,{cell}\n"
    question = asked(text)
    assert heading in question.text
    assert len(reported(text, mapping_files.advice(question)[-1])) == 1


def test_a_harmless_unread_column_is_reported():
    reading = read("time,price,volume,Trader,Void,Empty\n2026-03-13 09:10,1,25000,Sam,N,\n")
    assert reading.clean
    assert reading.ignored == ("D (Trader)", "E (Void)")
