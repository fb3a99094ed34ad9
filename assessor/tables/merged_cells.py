"""Merged cells, read as they look: one value that holds for all its rows."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from assessor.tables import limits
from assessor.tables.numbers import is_unit
from assessor.tables.questions import Unreadable

_PER = re.compile(r"/| per ", re.IGNORECASE)


class Area(NamedTuple):
    """Rows and columns count from 0, and the ends are included."""

    top: int
    left: int
    bottom: int
    right: int


def spread_merged(rows: list[list[str]], merged: Iterable[Area]) -> dict[int, set[int]]:
    """Repeat each merged value down its first column, and drop whatever a merge hides. Returns the columns that
    were filled so, by the number of the row.

    Nothing is repeated sideways, so a title stays one cell and a number one value. A row that has nothing of its own
    stays blank: it is the lower half of a tall title, header or deal, and not a second one. Nor are
    headings repeated into a row of units, which would then pass for the header.
    """
    width = max(map(len, rows), default=0)
    areas = [
        Area(top, left, min(bottom, len(rows) - 1), min(right, width - 1))
        for top, left, bottom, right in sorted(merged)
        if top < len(rows) and left < width
    ]
    if sum((area.bottom - area.top + 1) * (area.right - area.left + 1) for area in areas) > limits.MAX_WORKSHEET_CELLS:
        raise Unreadable("The workbook is damaged: its merged cells overlap. Unmerge them, or save it as CSV.")
    for top, left, bottom, right in areas:
        _clear(rows[top], left + 1, right)
        for cells in rows[top + 1 : bottom + 1]:
            _clear(cells, left, right)
    tall = [area for area in areas if area.bottom > area.top and any(rows[area.top][area.left : area.left + 1])]
    has_own = list(map(_has_more_than_units, rows)) if tall else []
    filled: dict[int, set[int]] = {}
    for top, left, bottom, _ in tall:
        for number in range(top + 1, bottom + 1):
            if has_own[number]:
                rows[number] += [""] * (left + 1 - len(rows[number]))
                rows[number][left] = rows[top][left]
                filled.setdefault(number + 1, set()).add(left)
    return filled


def _has_more_than_units(cells: list[str]) -> bool:
    return not all(is_unit(_PER.split(cell.strip("()[]"))[-1].strip()) for cell in cells if cell)


def _clear(cells: list[str], first: int, last: int) -> None:
    cells[first : last + 1] = [""] * (min(last + 1, len(cells)) - first)
