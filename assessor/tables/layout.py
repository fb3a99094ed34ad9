"""Which rows of a table are its header, and which are titles, blanks, totals and notes."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from itertools import islice

from assessor.tables.table import Row, Table, column_letters

NO_HEADER = 0
HEADER_SEARCH_ROWS = 100

Doubt = tuple[int, Callable[[str], object]]
"""A column's index, and a test of its cell that marks a row for a closer look."""


class Filler(StrEnum):
    """Kinds of row that hold no record."""

    TITLE = "title"
    HEADER = "header"
    BLANK = "blank"
    TOTAL = "total"
    NOTE = "note"


@dataclass(frozen=True, slots=True)
class Header:
    row: int  # `NO_HEADER` if there is none
    headings: tuple[str, ...]  # one for each column, blank where it has none

    def label(self, index: int) -> str:
        """A column as a person finds it: `D (Price)`."""
        heading = self.headings[index] if index < len(self.headings) else ""
        return f"{column_letters(index)} ({' '.join(heading.split())[:60]})" if heading else column_letters(index)


_TOTAL = re.compile(r"((grand|sub|daily|day)[ -]?)?(totals?|sum|summe|gesamt|average|avg|count|vwap)\b.{0,30}", re.I)
_FIGURE = re.compile(r"[-+\u2212($€£ ]*[0-9][0-9.,'\s]*[)%]?(\s?[a-z]{1,5})?|-", re.I)
_WHEN = re.compile(r"\d:\d\d|\d[-/.]\w{1,3}[-/.]\d")
_UNSPLIT = re.compile(r"(?:[\t;|,].*?){3}", re.DOTALL)


def fold(text: str) -> str:
    """Text without case, accents, punctuation or spacing, so that `Trade.ID` matches `trade id`."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))


def find_header(table: Table, recognises: Callable[[str], bool], row: int | None = None) -> Header:
    """The header at `row`, else the early row with the most headings that are recognised, else the first full row
    if it is all words."""
    first_rows = list(islice(table.rows(), max(HEADER_SEARCH_ROWS, row or 0)))
    width = max((_width(cells) for _, cells in first_rows), default=0)
    if row is None:
        row = _best_known(first_rows, recognises) or _first_of_words(first_rows)
    cells = next((cells for number, cells in first_rows if number == row), [])
    return Header(row, tuple(cells) if row != NO_HEADER else ("",) * width)


def sort_rows(table: Table, header: Header) -> Iterator[tuple[int, list[str], Filler | None]]:
    """Every row in order, with its kind if it holds no record."""
    headings = [fold(heading) for heading in header.headings]
    key = next((index for index, heading in enumerate(headings) if heading), None)
    key_heading = header.headings[key].lower() if key is not None else ""
    started = header.row != NO_HEADER
    # A lone line of words is a footnote only if no record follows. Among records it may head a section, such as
    # "Cancelled", that changes their meaning.
    held: list[tuple[int, list[str], Filler]] = []
    for number, cells in table.rows():
        # Nearly every row is a record whose first cell shows it, and a file may have a million.
        usual = started and not held and number > header.row and len(cells) > 1 and cells[0] and cells[1]
        if usual and cells[0].lower() != key_heading and not _TOTAL.match(cells[0]):
            yield number, cells, None
            continue
        filler: Filler | None = None
        if number == header.row:
            filler = Filler.HEADER
        elif not any(cells):
            filler = Filler.BLANK
        elif number < header.row:
            filler = None if _is_record_above(cells, header) else Filler.TITLE
        elif "" in cells or len(cells) < len(headings) or len(cells) < 4:
            filler = _sparse_filler(cells)
        if filler is None and key is not None and key < len(cells) and cells[key].lower() == key_heading:
            filler = Filler.HEADER if _trimmed(list(map(fold, cells))) == _trimmed(headings) else None
        if filler is Filler.NOTE and (not started or _only(cells).startswith("#")):
            yield number, cells, Filler.NOTE if started else Filler.TITLE
        elif filler is Filler.NOTE or (filler and held):
            held.append((number, cells, filler))
        else:
            for earlier, words, kind in held:
                yield earlier, words, None if kind is Filler.NOTE else kind
            held.clear()
            started = started or filler is None
            yield number, cells, filler
    yield from held


def doubts_of(header: Header, filled: Iterable[int] = ()) -> list[Doubt]:
    """To `sort_rows`, a row below the header that raises none of these is a record, whatever stands around it.
    `filled` are columns that a record is unlikely to leave blank."""
    key = next((index for index, heading in enumerate(header.headings) if fold(heading)), None)
    second = next(filter(None, filled), 1)
    doubts: list[Doubt] = [(0, lambda cell: not cell or _TOTAL.match(cell)), (second, lambda cell: not cell)]
    return doubts if key is None else [*doubts, (key, lambda cell: cell.lower() == header.headings[key].lower())]


def _sparse_filler(cells: list[str]) -> Filler | None:
    first, *others = filter(None, cells)
    if _TOTAL.fullmatch(first) and all(_FIGURE.fullmatch(cell) and not _WHEN.search(cell) for cell in others):
        return Filler.TOTAL
    if not others and _is_remark(first):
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


def _first_of_words(rows: list[Row]) -> int:
    most = max((sum(map(bool, cells)) for _, cells in rows), default=0)
    for number, cells in rows:
        filled = [cell for cell in cells if cell]
        if len(filled) >= max(2, most * 2 // 3):
            return NO_HEADER if any(_FIGURE.fullmatch(cell) or _WHEN.search(cell) for cell in filled) else number
    return NO_HEADER


def _only(cells: list[str]) -> str:
    return next(filter(None, cells))


def _width(cells: list[str]) -> int:
    return len(_trimmed(cells))


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((index + 1 for index, cell in enumerate(cells) if cell), default=0)]
