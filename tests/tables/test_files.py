from datetime import date, datetime, time
from pathlib import Path

import openpyxl
import pytest

from assessor.tables import limits
from assessor.tables.files import File, open_tables
from assessor.tables.numbers import NumberCell
from assessor.tables.questions import Topic, Undecided, Unreadable
from tests.tables.workbooks import ods, saved, xlsx, zipped

NINE = datetime.combine(date(2026, 3, 3), time(9))


def cells(file, **options):
    file = file if isinstance(file, File) else File("sheet.csv", file)
    return [row for _, row in open_tables(file, **options)[0].rows()]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("separator", ",;\t|")
def test_encoding_and_separator_make_no_difference(encoding, separator):
    text = f"buyer{separator}price\r\n Société Érable {separator}€2\r\n"
    assert cells(text.encode(encoding)) == [["buyer", "price"], ["Société Érable", "€2"]]


@pytest.mark.parametrize(("name", "encoding"), [("Нефть", "cp1251"), ("Łódź", "cp1250"), ("石油", "cp932")])
def test_a_code_page_that_is_not_plainly_western_is_asked_for(name, encoding):
    content = f"buyer,price\n{name},2\n".encode(encoding)
    with pytest.raises(Undecided) as doubt:
        cells(content)
    question = doubt.value.question
    assert question.topic is Topic.ENCODING
    assert name in next(choice.label for choice in question.choices if choice.value == encoding)
    assert cells(content, encoding=encoding)[1] == [name, "2"]


def test_decimal_commas_are_not_taken_for_separators():
    assert cells(b"A;1,5;2,5\nB;1,5;2,5\n")[0] == ["A", "1,5", "2,5"]


def test_a_row_is_numbered_as_a_spreadsheet_shows_it():
    table = open_tables(File.pasted('a\tb\n"two\nlines"\t1\n\nc\t2'))[0]
    assert [number for number, row in table.rows() if row] == [1, 2, 4]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b" \n", "empty"),
        (b'a,b\n1,"2\n3,4\n', "Row 2 has a quotation mark"),
        (b"reference,price\nD1,2\x005\n", "Line 2 holds a NUL"),
        ("a,b\nÉté,Côté\n".encode() + b"\xe9,1", "Line 3 is not valid utf-8"),
        (b"<html><table></table></html>", "web page"),
        (b"PK\x03\x04broken", "damaged"),
        (bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600), "damaged"),
    ],
)
def test_a_file_that_is_not_a_sound_table_is_refused(content, cause):
    with pytest.raises(Unreadable, match=cause):
        cells(content)


def test_a_workbook_gives_the_values_that_the_person_saw():
    (row,) = cells(xlsx(Deals=[[0.1 + 0.2, 222.7 - 225, 25000, NINE, date(2026, 3, 4), time(9, 10), True, " a "]]))
    assert row == ["0.3", "-2.3", "25000", "2026-03-03 09:00:00", "2026-03-04", "09:10:00", "TRUE", "a"]
    assert isinstance(row[0], NumberCell)


def test_an_xlsx_error_or_uncalculated_formula_is_never_a_blank():
    assert cells(xlsx(Deals=[[], [None, 1, "#N/A"], ["=1+1"]]))[1:] == [["", "1", "#N/A"], ["#NO-RESULT!"]]


def test_an_xls_error_is_never_a_blank():
    rows = cells((Path(__file__).parent / "deals.xls").read_bytes())
    assert rows[1:] == [["time", "price", "volume"], ["2026-03-03 09:00:00", "-2.25", "#N/A"]]


def test_an_ods_error_is_never_a_blank():
    file = ods(
        '<table:table-row table:number-rows-repeated="2"><table:table-cell/></table:table-row><table:table-row>'
        '<table:table-cell table:number-columns-repeated="2" office:value-type="float" office:value="1.5"/>'
        '<table:table-cell table:formula="of:=NA()" office:value-type="string" office:string-value="">'
        "<text:p>#N/A</text:p></table:table-cell></table:table-row>"
    )
    assert cells(file)[2] == ["1.5", "1.5", "#N/A"]


def test_a_zip_of_one_csv_file_is_that_file():
    assert cells(zipped({"rates.csv": "a,b\n"})) == [["a", "b"]]


def test_a_stray_far_cell_is_refused_before_the_worksheet_is_laid_out():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["ZZ1000000"] = 1
    with pytest.raises(Unreadable, match="stray cells"):
        open_tables(saved(book))


@pytest.mark.parametrize(
    ("limit", "file", "cause"),
    [
        ("MAX_BYTES", File("a.csv", b"a,b\n" * 50), "larger than"),
        ("MAX_ROWS", File("a.csv", b"a,b\n" * 50), "rows"),
        ("MAX_COLUMNS", File("a.csv", b"a," * 50), "columns"),
        ("MAX_UNPACKED_BYTES", zipped({"a.csv": "a,b\n" * 50}), "unpacks"),
    ],
)
def test_a_file_past_a_limit_is_refused(monkeypatch, limit, file, cause):
    monkeypatch.setattr(limits, limit, 20)
    with pytest.raises(Unreadable, match=cause):
        cells(file)
