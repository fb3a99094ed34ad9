"""Workbooks: xlsx, xls and ods."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cache, lru_cache, partial
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from assessor.tables import limits
from assessor.tables.merged_cells import spread_merged
from assessor.tables.numbers import NumberCell
from assessor.tables.questions import Unreadable
from assessor.tables.table import NO_RESULT, Row, Table
from assessor.tables.workbook_survey import Survey, survey_ods, survey_xls, survey_xlsx, with_sound_dimensions

# Excel keeps 15 digits. Subtracting one price from another leaves noise from about the 12th place on.
_DIGITS, _PLACES = 15, 10

_ZEROS = frozenset({"0", "FALSE", "00:00:00", "0:00:00"})  # a stored 0, by the cell's type and format


def read_workbook(content: bytes, archive: ZipFile | None, *, as_stored: bool = False) -> list[Table]:
    """The worksheets of an xlsx or ods `archive`, or of an xls file. Each is loaded when first read.

    `as_stored` takes no account of merges, nor of a request to recalculate. Release 0.1.0 read workbooks so, and what
    it loaded is verified against that reading.
    """
    with refusing_damage():
        if archive is None:
            in_order = survey_xls(content)
            for number, survey in enumerate(in_order, 1):
                limits.require_worksheet_shape(str(number), survey.rows, survey.columns)
            book = CalamineWorkbook.from_filelike(io.BytesIO(content))
            surveys = dict(zip(book.sheet_names, in_order, strict=True))
        else:
            surveys = survey_ods(archive) if "content.xml" in archive.namelist() else survey_xlsx(archive)
            for name, survey in surveys.items():
                limits.require_worksheet_shape(name, survey.rows, survey.columns)
            if parts := {survey.bad_dimension for survey in surveys.values() if survey.bad_dimension}:
                content = with_sound_dimensions(archive, parts)
            book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if as_stored:
            surveys = {name: replace(survey, merged=set(), awaiting=set()) for name, survey in surveys.items()}
        return [
            _table(book, sheet.name, surveys[sheet.name], hidden=sheet.visible != SheetVisibleEnum.Visible)
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]


@contextmanager
def refusing_damage() -> Iterator[None]:
    """Zip, XML and workbook parsers each fail in their own ways, and a Rust panic is not even an `Exception`."""
    try:
        yield
    except (Unreadable, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise Unreadable("The file is damaged, has a password, or is not an xlsx, xls or ods workbook.") from error


def _table(book: CalamineWorkbook, name: str, survey: Survey, *, hidden: bool) -> Table:
    load = cache(partial(_load, book, name, survey))
    return Table(rows=lambda: _numbered(load()[0]), name=name, hidden=hidden, merged_down=lambda: load()[1])


def _numbered(rows: list[list[str]]) -> Iterator[Row]:
    return enumerate(rows, 1)


def _load(book: CalamineWorkbook, name: str, survey: Survey) -> tuple[list[list[str]], dict[int, set[int]]]:
    with refusing_damage():
        values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        rows = [[cell.strip() if isinstance(cell, str) else _text(cell) for cell in row] for row in values]
    rows += [[] for _ in range(len(rows), survey.rows)]
    for (row, column), error in survey.errors.items():
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = error
    _mark_uncalculated(rows, survey)
    return rows, spread_merged(rows, survey.merged)


def _mark_uncalculated(rows: list[list[str]], survey: Survey) -> None:
    for top, left, bottom, right in survey.awaiting:
        for cells in rows[top : bottom + 1]:
            cells[left : right + 1] = [NO_RESULT if cell in _ZEROS else cell for cell in cells[left : right + 1]]


@lru_cache(maxsize=65536, typed=True)
def _text(value: float | date | time | timedelta) -> str:
    match value:
        case bool():
            return "TRUE" if value else "FALSE"
        case int() | float():
            if not math.isfinite(value):
                return "#NUM!"
            shown = round(value, _PLACES) if abs(value) >= 1e-3 or abs(value) < 1e-12 else value
            return NumberCell(f"{Decimal(f'{shown + 0.0:.{_DIGITS}g}'):f}")
        case datetime():
            return _to_the_second(value).isoformat(" ")
        case date():
            return value.isoformat()
        case time():
            return _to_the_second(datetime.combine(date.min, value)).time().isoformat()
        case timedelta():
            return str(timedelta(seconds=round(value.total_seconds())))


def _to_the_second(moment: datetime) -> datetime:
    """A time is stored as a fraction of a day, so 09:00 can come back a millisecond short, before the market opens."""
    nearest = (moment + timedelta(milliseconds=500)).replace(microsecond=0)
    return nearest if abs(nearest - moment) <= timedelta(milliseconds=5) else moment
