import random
from decimal import Decimal

import pytest

from assessor.engine.inputs import Flag
from assessor.tables.questions import Unreadable
from deals.sheets.mapping import LeaveOut
from tests.sheets.reading import read, reported

HEADER = "time,price,volume,buyer\n"
GOOD = "2026-03-13 09:10,-2.25,25000,Alder\n"


def rows_by_fate(reading):
    return [[fate.row for fate in fates] for fates in (reading.rows, reading.left_out, reading.skipped, reading.bad)]


def test_every_row_has_one_fate_and_every_problem_is_listed():
    reading = read(
        f"Deals\n{HEADER}{GOOD}\nsoon,abc,,Alder\n2026-03-13 09:10,x,1,Test\nTotal,,25000,\n",
        '[[leave_out]]\ncolumn = "Buyer"\nvalues = ["test"]\nwhy = "a trial"',
    )
    assert rows_by_fate(reading) == [[3], [6], [1, 2, 4, 7], [5]]
    assert reading.left_out[0].why == "a trial"
    assert [(one.column, one.value) for one in reading.problems] == [("A (time)", "soon"), ("B (price)", "abc")]


def test_a_company_called_total_is_not_a_total_row():
    reading = read("buyer,seller,time,price,volume\nTotal,,2026-03-13 09:10,1,25000\nTotal,Birch,,1,25000\n")
    assert rows_by_fate(reading) == [[2], [], [1], [3]]


def test_a_line_of_words_among_the_deals_is_not_skipped():
    assert rows_by_fate(read(f"{HEADER}{GOOD}Cancelled deals\n{GOOD}")) == [[2, 4], [], [1], [3]]


def test_a_deal_above_the_header_is_not_a_title():
    assert rows_by_fate(read(GOOD + HEADER + GOOD)) == [[3], [], [2], [1]]


@pytest.mark.parametrize("row", ["2026-03-13 09:10,-2.25,25,000,Alder", "2026-03-13 09:10,-2,25,25000,"])
def test_an_unquoted_comma_does_not_shift_the_cells(row):
    assert "5 cells under 4 headings" in read(HEADER + row).problems[0].cause


def test_a_correction_mends_a_cell_whatever_the_files_style():
    text = "time;price;volume\n2026-03-13 09:10;-2,25;25000\n2026-03-13 09:20;1.5x;\n"
    corrections = {(3, "price"): "1.125", (3, "volume"): "25k", (3, "flags"): "paper"}
    terms = reported(text, corrections=corrections)[1].terms
    assert (terms.price, terms.volume, terms.flags) == (Decimal("1.125"), 25000, {Flag.PAPER})


def test_a_bad_correction_is_a_problem_with_its_own_text():
    (problem,) = read(HEADER + GOOD, corrections={(2, "price"): "two"}).problems
    assert problem.value == "two"


def test_a_bad_row_can_be_set_aside():
    reading = read(f"{HEADER}{GOOD}x,y,z,w,v\n")
    again = read(f"{HEADER}{GOOD}x,y,z,w,v\n", reading.mapping.changed(leave_out=[LeaveOut(rows=(3,), why="garbled")]))
    assert rows_by_fate(again) == [[2], [3], [1], []]


def test_a_flag_column_with_an_unknown_value_makes_the_row_bad():
    text = "time,price,volume,Voided\n" + "".join(f"2026-03-13 09:10,1,25000,{cell}\n" for cell in ("y", "", "V"))
    reading = read(text, '[[flags]]\ncolumn = "Voided"\nflag = "void"')
    assert [row.reported.terms.flags for row in reading.rows] == [{Flag.VOID}, set()]
    assert [(one.row, one.column) for one in reading.problems] == [(4, "D (Voided)")]


def test_translations_and_constants_fill_fields():
    settings = '[constants]\nseller = "Birch"\nvolume = 50000\n[translations.buyer]\n"ALDER" = "Alder Energy"'
    (deal,) = reported(HEADER + GOOD.replace("25000", ""), settings)
    assert (deal.buyer, deal.seller, deal.terms.volume) == ("Alder Energy", "Birch", 50000)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ('columns.prise = "price"', "field 'prise'"),
        ('constants.kind = "swap"', "constant kind"),
        ('flags = [{column = "Voided", flag = "void"}]', "does not have"),
        ('flags = [{column = "buyer", flag = "viod"}]', "not a flag"),
    ],
)
def test_a_mapping_that_does_not_fit_is_refused(settings, cause):
    with pytest.raises(Unreadable, match=cause):
        read(HEADER + GOOD, settings)


def test_a_mangled_sheet_is_refused_or_has_one_fate_for_each_row():
    chance, answered = random.Random(4), 0
    pieces = [*",;\n\t-.#( 019", "Total", "#N/A", "price", "é", "\r\n", "03/04/2026", HEADER]
    for _ in range(400):
        text = list(HEADER + GOOD * 3)
        for _ in range(chance.randint(1, 4)):
            start = chance.randrange(len(text))
            text[start : start + chance.randint(0, 6)] = [chance.choice(pieces)]
        reading = read("".join(text))
        if not reading.questions:
            fated = sorted(row for rows in rows_by_fate(reading) for row in rows)
            assert fated == list(range(1, len("".join(text).splitlines()) + 1))
            answered += 1
    assert answered > 150
