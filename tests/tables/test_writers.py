import io
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import count

import openpyxl

from assessor.tables.writers import csv_chunks, write_xlsx

ROW = ["=1+1", " @cmd", Decimal("-2.50"), date(2026, 3, 3), None, datetime(2026, 3, 3, 9, tzinfo=UTC)]


def test_csv_guards_text_and_leaves_negative_numbers_alone():
    text = "".join(csv_chunks(["+a"], [ROW]))
    assert text == "'+a\r\n'=1+1,' @cmd,-2.50,2026-03-03,,2026-03-03T09:00:00+00:00\r\n"


def test_csv_streams_without_reading_every_row():
    assert next(csv_chunks(["n"], ([n] for n in count()))).startswith("n\r\n0\r\n")


def test_a_workbook_holds_text_as_text_and_numbers_as_numbers():
    content = io.BytesIO()
    write_xlsx(content, ["=a"], [[*ROW, Decimal("1234567890.1234567")]])
    header, row = openpyxl.load_workbook(content).active.rows
    assert header[0].data_type == "s"
    assert [cell.data_type for cell in row[:4]] == ["s", "s", "n", "d"]
    assert [row[place].value for place in (0, 2, 6)] == ["=1+1", -2.5, "1234567890.1234567"]
