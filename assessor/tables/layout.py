"""Which rows of a table are its header, and which are titles, blanks, totals and notes."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from itertools import islice, takewhile

from assessor.tables.numbers import is_unit
from assessor.tables.price_units import find_units, is_price_unit
from assessor.tables.table import Row, Table, column_letters

NO_HEADER = 0
HEADER_SEARCH_ROWS = 100

Doubt = tuple[int, Callable[[str], object]]
"""A column's index, and a test of its cell that marks a row for a closer look."""


class Filler(StrEnum):
    """Kinds of row that hold no record."""

    TITLE = "title"
    HEADER = "header"
    UNITS = "units"
    SECTION = "section title"
    BLANK = "blank"
    TOTAL = "total"
    NOTE = "note"


@dataclass(frozen=True, slots=True)
class Header:
    row: int  # `NO_HEADER` if there is none
    headings: tuple[str, ...]  # one for each column, blank where it has none
    titles: tuple[tuple[str, ...], ...] = ()  # the rows above it
    units: tuple[str, ...] = ()  # the row of units under it, if there is one

    def label(self, index: int) -> str:
        """A column as a person finds it: `D (Price)`."""
        heading = self.headings[index] if index < len(self.headings) else ""
        return f"{column_letters(index)} ({' '.join(heading.split())[:60]})" if heading else column_letters(index)


_TOTAL = re.compile(r"((grand|sub|daily|day)[ -]?)?(totals?|sum|summe|gesamt|average|avg|count|vwap)\b.{0,30}", re.I)
_NO_RECORD = re.compile(rf"-+$|{_TOTAL.pattern}", re.I)
_FIGURE = re.compile(r"[-+\u2212($€£ ]*[0-9][0-9.,'\s]*[)%]?(\s?[a-z]{1,5})?|-", re.I)
_WHEN = re.compile(r"\d:\d\d|\d[-/.]\w{1,3}[-/.]\d")
_A_VALUE = re.compile(r"^[-+\u2212($€£ .]*\d|\d{4}|\d:\d\d")
_A_FORMAT = re.compile(r"units?:?|utc|gmt|local|[ec]t|%|[dmyhs/:. -]+", re.I)
_A_WORD = re.compile(r"[^\W\d_]{3,}:?|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]* \d{4}", re.I)
_UNSPLIT = re.compile(r"(?:[\t;|,].*?){3}", re.DOTALL)


def fold(text: str) -> str:
    """Text without case, accents, punctuation or spacing, so that `Trade.ID` matches `trade id`."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))


def find_header(table: Table, recognises: Callable[[str], bool], row: int | None = None) -> Header:
    """The header at `row`, else the early row with the most headings that are recognised, else the last full row
    of words before the records."""
    first_rows = list(islice(table.rows(), max(HEADER_SEARCH_ROWS, row or 0)))
    width = max((_width(cells) for _, cells in first_rows), default=0)
    if row is None:
        row = _best_known(first_rows, recognises) or _last_of_words(first_rows, recognises)
    cells = next((cells for number, cells in first_rows if number == row), [])
    if row == NO_HEADER:
        lone = takewhile(lambda cells: sum(map(bool, cells)) < 2, (cells for _, cells in first_rows))
        return Header(row, ("",) * width, tuple(map(tuple, lone)))
    titles = (each for number, each in first_rows if number < row and any(each))
    under = next((each for number, each in first_rows if number > row and any(each)), [])
    added = ["" if cell in cells else cell for cell in under]  # a heading two rows high may be written twice
    return Header(row, tuple(cells), tuple(map(tuple, titles)), tuple(under) if _is_of_units(added) else ())


def sort_rows(table: Table, header: Header) -> Iterator[tuple[int, list[str], Filler | None]]:
    """Every row in order, with its kind if it holds no record."""
    headings = [fold(heading) for heading in header.headings]
    key = next((index for index, heading in enumerate(headings) if heading), None)
    key_heading = header.headings[key].lower() if key is not None else ""
    started = header.row != NO_HEADER
    units = _trimmed(list(header.units))
    # A lone line of words is a footnote if no record follows, and otherwise the title of a section.
    held: list[tuple[int, list[str], Filler]] = []
    for number, cells in table.rows():
        # Nearly every row is a record whose first cell shows it, and a file may have a million.
        usual = started and not held and number > header.row and len(cells) > 1 and cells[0] and cells[1]
        is_units = bool(units) and cells[: len(units)] == units and _trimmed(cells) == units
        if usual and not is_units and cells[0].lower() != key_heading and not _NO_RECORD.match(cells[0]):
            yield number, cells, None
            continue
        filler: Filler | None = None
        if number == header.row:
            filler = Filler.HEADER
        elif not "".join(cells).strip("-"):
            filler = Filler.BLANK
        elif number < header.row:
            filler = None if _is_record_above(cells, header) else Filler.TITLE
        elif is_units:
            filler = Filler.UNITS
        elif "" in cells or len(cells) < len(headings) or len(cells) < 4 or _TOTAL.match(cells[0]):
            filler = _sparse_filler(cells)
        if filler is None and key is not None and key < len(cells) and cells[key].lower() == key_heading:
            filler = Filler.HEADER if _trimmed(list(map(fold, cells))) == _trimmed(headings) else None
        if filler is Filler.NOTE and (not started or _only(cells).startswith("#")):
            yield number, cells, Filler.NOTE if started else Filler.TITLE
        elif filler is Filler.NOTE or (filler and held):
            held.append((number, cells, filler))
        else:
            for earlier, words, kind in held:
                yield earlier, words, Filler.SECTION if kind is Filler.NOTE else kind
            held.clear()
            started = started or filler is None
            yield number, cells, filler
    yield from held


def doubts_of(header: Header, filled: Iterable[int] = ()) -> list[Doubt]:
    """To `sort_rows`, a row below the header that raises none of these is a record, whatever stands around it.
    `filled` are columns that a record is unlikely to leave blank."""
    key = next((index for index, heading in enumerate(header.headings) if fold(heading)), None)
    second = next(filter(None, filled), 1)
    doubts: list[Doubt] = [(0, lambda cell: not cell or _NO_RECORD.match(cell)), (second, lambda cell: not cell)]
    doubts += [(index, unit.__eq__) for index, unit in enumerate(header.units) if unit][:1]
    return doubts if key is None else [*doubts, (key, lambda cell: cell.lower() == header.headings[key].lower())]


def _sparse_filler(cells: list[str]) -> Filler | None:
    first, *others = filter(None, cells)
    if _TOTAL.fullmatch(first) and all(_FIGURE.fullmatch(cell) and not _WHEN.search(cell) for cell in others):
        return Filler.TOTAL
    if not others and (_is_remark(first) or _A_WORD.fullmatch(first) or is_price_unit(first)):
        return Filler.NOTE
    return None


def _is_remark(text: str) -> bool:
    words = re.findall(r"[^\W\d]{2,}", text)
    return text.startswith("# ") or (len(words) > 1 and " " in text and not _UNSPLIT.search(text))


def _is_record_above(cells: list[str], header: Header) -> bool:
    """Records can stand above a header, when a sheet was sorted with it or pasted together from two."""
    filled = [cell for cell in cells if cell]
    full = len(filled) >= max(3, _width(list(header.headings)) * 2 // 3)
    return full and any(map(_FIGURE.fullmatch, filled)) and any(map(_WHEN.search, filled))


def _best_known(rows: list[Row], recognises: Callable[[str], bool]) -> int:
    scores = {number: len({cell for cell in cells if cell and recognises(cell)}) for number, cells in rows}
    candidates = [number for number, cells in rows if scores[number] >= 2 and not any(map(_WHEN.search, cells))]
    return max(candidates, key=scores.__getitem__, default=NO_HEADER)


def _last_of_words(rows: list[Row], recognises: Callable[[str], bool]) -> int:
    """Statistics offices put a row of keys above the headings, and others a row of units under them."""
    most = max((sum(map(bool, cells)) for _, cells in rows), default=0)
    full = [(number, cells) for number, cells in rows if sum(map(bool, cells)) >= max(2, most * 2 // 3)]
    of_words = list(takewhile(lambda row: _is_of_units(row[1]) or not _has_values(row[1]), full))
    headers = [row for row in of_words if row is of_words[0] or not _is_only_units(row[1])]
    known = [number for number, cells in headers if any(map(recognises, filter(None, cells)))]
    if len(of_words) == len(full):  # a table of words alone
        return full[0][0] if full else NO_HEADER
    return known[-1] if known else headers[-1][0] if headers else NO_HEADER


def is_another_header(cells: list[str], header: Header) -> bool:
    """A second table, with other headings or units, that starts under the first."""
    shared = {fold(cell) for cell in cells} & {fold(heading) for heading in header.headings} - {""}
    return len(shared) >= min(2, _width(list(header.headings)) - 1) > 0 and not _has_values(cells)


def _has_values(cells: list[str]) -> bool:
    return any(_FIGURE.fullmatch(cell) or _WHEN.search(cell) for cell in cells)


def _is_of_units(cells: list[str]) -> bool:
    others = [cell for cell in cells if cell and not _names_a_unit(cell)]
    if not any(cells[1:]) or any(map(_A_VALUE.search, others)):
        return False
    return _is_only_units(cells) or any(unit.is_whole for cell in cells for unit in find_units(cell))


def _is_only_units(cells: list[str]) -> bool:
    rest = [cell for cell in cells if cell and not _A_FORMAT.fullmatch(cell.strip("()[]"))]
    return bool(rest) and all(map(_names_a_unit, rest))


def _names_a_unit(cell: str) -> bool:
    return is_price_unit(cell) or is_unit(cell.strip("()[]"))


def _only(cells: list[str]) -> str:
    return next(filter(None, cells))


def _width(cells: list[str]) -> int:
    return len(_trimmed(cells))


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((index + 1 for index, cell in enumerate(cells) if cell), default=0)]
