"""Write rows as CSV or as a workbook. Text never becomes a formula, and numbers stay numbers."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, islice
from typing import IO

import xlsxwriter

Value = str | int | Decimal | date | None
"""What a cell may hold. Pass a number as a number: as text, `-2.25` would be guarded like a formula."""

CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_FORMULA_STARTS = ("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20")
_ROWS_PER_CHUNK = 1000
_ROWS_PER_WORKSHEET = 1_048_575
_LONGEST_TEXT = 32_767
_EXACT_DIGITS = 15


def csv_chunks(header: Sequence[str], rows: Iterable[Sequence[Value]], *, newline: str = "\r\n") -> Iterator[str]:
    """The file a piece at a time, for a streaming response."""
    remaining: Iterator[Sequence[Value]] = chain([header], rows)
    while batch := list(islice(remaining, _ROWS_PER_CHUNK)):
        chunk = io.StringIO()
        csv.writer(chunk, lineterminator=newline).writerows(map(_csv_text, row) for row in batch)
        yield chunk.getvalue()


@dataclass(frozen=True)
class Worksheet:
    name: str
    header: Sequence[str]
    rows: Iterable[Sequence[Value]]


def write_xlsx(target: IO[bytes], header: Sequence[str], rows: Iterable[Sequence[Value]], name: str = "Data") -> None:
    write_workbook(target, [Worksheet(name, header, rows)])


def write_workbook(target: IO[bytes], worksheets: Iterable[Worksheet]) -> None:
    """Rows that do not fit one worksheet go on to the next. Times are written as text, to keep their offsets."""
    with xlsxwriter.Workbook(target, {"constant_memory": True}) as book:
        for worksheet in worksheets:
            _fill(book, worksheet)


def _fill(book: xlsxwriter.Workbook, worksheet: Worksheet) -> None:
    day_format = book.add_format({"num_format": "yyyy-mm-dd"})
    sheet = _add_worksheet(book, worksheet.name, worksheet.header)
    for count, row in enumerate(worksheet.rows):
        page, line = divmod(count, _ROWS_PER_WORKSHEET)
        if page and not line:
            sheet = _add_worksheet(book, f"{worksheet.name} {page + 1}", worksheet.header)
        for column, value in enumerate(row):
            if isinstance(value, date) and not isinstance(value, datetime):
                sheet.write_datetime(line + 1, column, value, day_format)
            elif isinstance(value, int | Decimal) and _fits_a_float(value):
                sheet.write_number(line + 1, column, value)
            elif text := _text(value):
                if len(text) > _LONGEST_TEXT:
                    raise ValueError(f"Row {count + 2} has a text too long for a workbook's cell. Use CSV.")
                sheet.write_string(line + 1, column, text)


def _add_worksheet(book: xlsxwriter.Workbook, name: str, header: Sequence[str]) -> xlsxwriter.worksheet.Worksheet:
    sheet = book.add_worksheet(name)
    bold = book.add_format({"bold": True})
    sheet.freeze_panes(1, 0)
    for column, heading in enumerate(header):
        sheet.set_column(column, column, max(12, len(heading) + 2))
        sheet.write_string(0, column, heading, bold)
    return sheet


def _fits_a_float(number: int | Decimal) -> bool:
    return len(Decimal(number).normalize().as_tuple().digits) <= _EXACT_DIGITS


def _csv_text(value: Value) -> str:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r")) else value
    return _text(value)


def _text(value: Value) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, date):
        return value.isoformat()
    return "" if value is None else str(value)
