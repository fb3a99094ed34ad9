"""Seeded properties and a bounded fuzz: a value is read rightly or refused, and a file never crashes the reader."""

import random
from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assessor.tables.dates import DateOrder, decide_order, read_date, read_days, read_moment, read_stamp
from assessor.tables.files import File, open_tables
from assessor.tables.numbers import DecimalMark, decide_mark, read_number, read_volume
from assessor.tables.questions import Undecided, Unreadable
from tests.tables.workbooks import xlsx

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)
numbers = st.builds(lambda n, places: Decimal(n).scaleb(-places), st.integers(-(10**9), 10**9), st.integers(0, 4))
days = st.dates(date(1970, 1, 1), date(2069, 12, 31))


@seeded
@given(st.lists(numbers, min_size=1, max_size=4), st.sampled_from([",.", ".,", " ,", "'."]), st.booleans())
def test_a_column_of_numbers_is_read_rightly_or_asked_about(values, signs, grouped):
    texts = [f"{value:{',' if grouped else ''}f}".translate(str.maketrans(",.", signs)) for value in values]
    try:
        mark = decide_mark(texts, "A")
    except Undecided:
        mark = DecimalMark.POINT if signs[1] == "." else DecimalMark.COMMA
    assert [read_number(text, mark) for text in texts] == values


@seeded
@given(st.lists(days, min_size=1, max_size=3), st.sampled_from(["%d/%m/%Y", "%m/%d/%y", "%d.%m.%y", "%m-%d-%Y"]))
def test_a_column_of_dates_is_read_rightly_or_asked_about(values, form):
    texts = [value.strftime(form) for value in values]
    try:
        order = decide_order(texts, "A")
    except Undecided:
        order = DateOrder.DAY_FIRST if form.startswith("%d") else DateOrder.MONTH_FIRST
    assert [read_date(text, order) for text in texts] == values


@seeded
@given(days, st.times(), st.sampled_from(["%Y-%m-%dT%H:%M:%S.%f%z", "%d %b %Y %I:%M:%S.%f %p", "%B %d, %Y %X.%f"]))
def test_a_written_moment_reads_back(day, clock, form):
    moment = datetime.combine(day, clock, UTC)
    assert read_moment(moment.strftime(form), UTC) == moment


def test_no_number_is_read_by_dropping_a_digit():
    chance, read = random.Random(1), 0
    for _ in range(20_000):
        text = "".join(chance.choices("0123456789012345.,-+() $'k_\x00\u2212٣", k=chance.randint(1, 8)))
        with suppress(ValueError):
            digits = "".join(map(str, read_number(text).as_tuple().digits))
            assert digits.lstrip("0") == "".join(filter(str.isdigit, text)).lstrip("0")
            read += 1
    assert read > 1000


@pytest.mark.parametrize("reader", [read_number, read_volume, read_stamp, read_days])
def test_noise_is_read_or_refused_with_a_sentence(reader):
    chance = random.Random(2)
    pieces = [*"0123456789-/.,: +TZek²", "2026", "03", "13", "Mar", "pm", "Fri ", "kb", "2026-03-13 ", "10:00", "\x00"]
    refusals = []
    for _ in range(10_000):
        try:
            reader("".join(chance.choices(pieces, k=chance.randint(0, 7))))
        except ValueError as error:
            refusals.append(str(error))
    assert all(refusal.endswith(".") for refusal in refusals)


@pytest.mark.parametrize(
    "content",
    [xlsx(Deals=[["a", 1.5], ["#N/A", date(2026, 3, 3)]]).content, (Path(__file__).parent / "deals.xls").read_bytes()],
    ids=["xlsx", "xls"],
)
def test_a_damaged_workbook_is_read_or_refused(content):
    chance, refused = random.Random(3), 0
    for _ in range(300):
        damaged = bytearray(content)
        for _ in range(3):
            damaged[chance.randrange(len(damaged))] = chance.randrange(256)
        try:
            for table in open_tables(File("book", bytes(damaged))):
                list(table.rows())
        except (Unreadable, Undecided):
            refused += 1
    assert refused
