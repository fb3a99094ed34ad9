import io
import struct
from zipfile import ZipFile

import pytest
import xlsxwriter

from assessor.tables.compound_files import SIGNATURE
from assessor.tables.files import File, open_tables
from assessor.tables.numbers import NumberCell
from assessor.tables.questions import Unreadable
from assessor.tables.table import NO_RESULT
from assessor.tables.workbooks import read_workbook
from tests.tables.workbooks import ods, xlsx, zipped

SHEET, BOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"


def cells(file):
    return [row for _, row in open_tables(file)[0].rows()]


def edited(file, part, old, new):
    archive = ZipFile(io.BytesIO(file.content))
    members = {name: archive.read(name) for name in archive.namelist()}
    assert old.encode() in members[part]
    return zipped(members | {part: members[part].replace(old.encode(), new.encode())})


def merged(rows, *areas):
    merges = "".join(f'<mergeCell ref="{area}"/>' for area in areas)
    return edited(xlsx(Deals=rows), SHEET, "</sheetData>", f"</sheetData><mergeCells>{merges}</mergeCells>")


def written(write):
    """By XlsxWriter, which calculates nothing and always asks for a recalculation."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        write(book, book.add_worksheet())
    return File("book.xlsx", content.getvalue())


def record(kind, data=b""):
    return struct.pack("<HH", kind, len(data)) + data


def xls(*records):
    """One worksheet of these records, in a compound file of a table sector, a directory sector and eight of data."""

    def opening(start):
        sheet = record(0x85, struct.pack("<IBBBB", start, 0, 0, 1, 0) + b"S")
        return record(0x809, struct.pack("<HH12x", 0x600, 5)) + sheet + record(0x0A)

    def entry(name, kind, child, start, size):
        title = name.encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiQ", title, len(title) + 2, kind, 1, -1, -1, child, start, size)

    stream = opening(len(opening(0))) + record(0x809, struct.pack("<HH12x", 0x600, 16)) + b"".join(records)
    header = SIGNATURE + struct.pack("<16x5H6x9i", 62, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0) + bytes(4)
    table = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    sectors = header.ljust(512, b"\xff") + table.ljust(512, b"\xff") + directory.ljust(512, b"\0")
    return File("book.xls", sectors + (stream + record(0x0A)).ljust(4096, b"\0"))


def xls_number(row, column, value):
    return record(0x203, struct.pack("<HHHd", row, column, 0, value))


def xls_formula(column, value, flags):
    return record(0x06, struct.pack("<HHHdHIHBH", 0, column, 0, value, flags, 0, 3, 0x1E, 7))


def ods_row(*cells):
    return f"<table:table-row>{''.join(cells)}</table:table-row>"


def ods_number(value, more="", *, shown=True, tag="table-cell"):
    text = f"<text:p>{value}</text:p>" if shown else ""
    return f'<table:{tag} office:value-type="float" office:value="{value}" {more}>{text}</table:{tag}>'


def test_a_merged_cell_holds_for_all_its_rows():
    rows = cells(merged([["offer", 5, 80], [None, None, 81], [None, 6, 82], [None, 7, 83]], "A1:A3", "B1:B2"))
    assert rows == [["offer", "5", "80"], ["offer", "5", "81"], ["offer", "6", "82"], ["", "7", "83"]]
    assert isinstance(rows[1][1], NumberCell)


def test_an_xls_merged_cell_holds_for_all_its_rows():
    numbers = (xls_number(0, 0, 5), xls_number(0, 1, 80), xls_number(1, 1, 81), xls_number(2, 1, 82))
    file = xls(*numbers, record(0xE5, struct.pack("<5H", 1, 0, 1, 0, 0)))
    assert cells(file) == [["5", "80"], ["5", "81"], ["", "82"]]


def test_an_ods_merged_cell_holds_for_all_its_rows():
    first = ods_row(ods_number(5, 'table:number-rows-spanned="3"'), ods_number(80))
    second = ods_row("<table:covered-table-cell/>", ods_number(81))
    third = ods_row(ods_number(9, tag="covered-table-cell"), ods_number(82))
    assert cells(ods(first + second + third)) == [["5", "80"], ["5", "81"], ["5", "82"]]


def test_nothing_is_repeated_sideways():
    rows = cells(merged([["Morning deals"], [], [1, 80, None], [2, None, None]], "A1:C2", "B3:C4"))
    assert [[cell for cell in row if cell] for row in rows] == [["Morning deals"], [], ["1", "80"], ["2", "80"]]


def test_a_deal_two_rows_high_is_one_deal():
    assert cells(merged([["a", 80], [], ["b", 81]], "A1:A2", "B1:B2")) == [["a", "80"], ["", ""], ["b", "81"]]


def test_a_heading_is_not_repeated_into_a_row_of_units():
    units = ["$/bbl", "(Dollars per Gallon)", "mt"]
    assert cells(merged([["Date", "Crude", "Jet", "Size"], [None, *units]], "A1:A2"))[1] == ["", *units]


def test_what_a_merge_hides_is_not_read():
    assert cells(merged([[80, 99, 1], [98, 97, 2]], "A1:B2")) == [["80", "", "1"], ["80", "", "2"]]


def test_a_merged_error_is_an_error_in_every_row():
    assert cells(merged([["#N/A", 1], [None, 2]], "A1:A2")) == [["#N/A", "1"], ["#N/A", "2"]]


def test_a_merge_to_the_worksheets_edge_adds_no_cells():
    assert cells(merged([[1, "x"], [2]], "B1:XFD1048576", "A9:A99")) == [["1", "x"], ["2", "x"]]


def test_merges_piled_on_each_other_are_refused(monkeypatch):
    monkeypatch.setattr("assessor.tables.limits.MAX_WORKSHEET_CELLS", 6)
    with pytest.raises(Unreadable, match="overlap"):
        cells(merged([[1, 2], [3, 4]], "A1:B2", "A1:B3"))


def test_a_formula_stored_as_0_is_no_zero_if_the_workbook_asks_to_be_recalculated():
    def write(book, sheet):
        sheet.write_row(0, 0, ["=3-1", 0])
        sheet.write_formula(0, 2, "=3-1", None, 2)
        sheet.write_formula(0, 3, "=9/24", book.add_format({"num_format": "hh:mm"}))
        sheet.write_formula(0, 4, "=TODAY()", book.add_format({"num_format": "yyyy-mm-dd"}))
        sheet.write_array_formula("A2:B2", "{=B1:C1+1}")

    first, second = cells(written(write))
    assert (first, second[:2]) == ([NO_RESULT, "0", "2", NO_RESULT, NO_RESULT], [NO_RESULT] * 2)


def test_a_calculated_zero_is_a_zero_unless_its_worksheet_asks_to_be_recalculated():
    saved = edited(written(lambda _, sheet: sheet.write_row(0, 0, ["=1-1", 5])), BOOK, ' fullCalcOnLoad="1"', "")
    asking = edited(saved, SHEET, "</sheetData>", '</sheetData><sheetCalcPr fullCalcOnLoad="true"/>')
    assert (cells(saved), cells(asking)) == ([["0", "5"]], [[NO_RESULT, "5"]])


@pytest.mark.parametrize(
    ("records", "read"),
    [
        ([xls_formula(0, 0, 0)], ["0"]),
        ([xls_formula(0, 0, 2)], [NO_RESULT]),
        ([xls_formula(0, 0, 2), xls_formula(1, 7, 2)], ["0", "7"]),
        ([record(0x5E, bytes(2)), xls_formula(0, 0, 0), xls_formula(1, 7, 0)], [NO_RESULT, "7"]),
    ],
)
def test_an_xls_formula_that_awaits_calculation_is_no_zero(records, read):
    assert cells(xls(*records)) == [read]


def test_an_ods_formula_that_was_never_shown_is_no_zero_and_no_blank():
    formula = 'table:formula="of:=1-1"'
    bare = f'<table:table-cell {formula} table:number-columns-repeated="2"/>'
    row = ods_row(
        ods_number(0, formula), ods_number(0, formula, shown=False), ods_number(4, formula, shown=False), bare
    )
    assert cells(ods(row)) == [["0", NO_RESULT, "4", NO_RESULT, NO_RESULT]]


def test_the_first_releases_reading_can_be_had_to_verify_what_it_loaded():
    def write(book, sheet):
        sheet.merge_range("A1:A2", "x")
        sheet.write_column("B1", ["=1-1", 2])

    content = written(write).content
    (table,) = read_workbook(content, ZipFile(io.BytesIO(content)), as_stored=True)
    assert [row for _, row in table.rows()] == [["x", "0"], ["", "2"]]


@pytest.mark.parametrize("size", ["A0:B2", "A0", "A1:B0", "A:B", ""])
def test_a_worksheet_opens_whatever_size_it_claims(size):
    file = edited(xlsx(Deals=[["a", 1], ["b", 2]]), SHEET, 'ref="A1:B2"', f'ref="{size}"')
    assert cells(file) == [["a", "1"], ["b", "2"]]
