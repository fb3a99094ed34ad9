"""Rows of cells, whatever file they came from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

Row = tuple[int, list[str]]
"""A row's number, as a spreadsheet shows it, and its cells with their outer spaces trimmed."""

NO_RESULT = "#NO-RESULT!"
"""Stands for a formula that was saved without being calculated."""

ERRORS = frozenset(
    {NO_RESULT, "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!"}
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Table:
    """One worksheet or text file. Every cell is text: a workbook's number is a `NumberCell`, its dates are in ISO
    form, and its errors read as they do on screen. `rows` starts afresh on each call, so that a large text file is
    never held as cells."""

    rows: Callable[[], Iterator[Row]]
    name: str = ""  # of the worksheet
    hidden: bool = False
    separator: str = ""  # of a text file
    content: bytes = field(default=b"", repr=False)  # of a text file, in UTF-8
    lines: int = 0  # in `content`, if they all end alike
    notes: tuple[str, ...] = ()  # what was assumed in opening it
    annotations: tuple[str, ...] = ()  # the cells of the workbook's sheets of notes
    merged_down: Callable[[], dict[int, set[int]]] = dict  # by row, the columns whose cell is that of the row above


def column_letters(index: int) -> str:
    """The letters of the column at this index from 0: `A`, `B`, ... `AA`."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
