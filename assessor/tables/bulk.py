"""The plain rows of a text table, a column at a time, through Arrow's CSV parser.

It is used only where it must agree with `Table.rows`: each row is one line, and quotation marks enclose whole cells.
"""

import csv
from array import array
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import reduce

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from assessor.tables import limits
from assessor.tables.layout import Doubt
from assessor.tables.table import Table
from assessor.tables.vectors import Vector, as_integers, as_vector, different, integers

BLOCK_BYTES = 1 << 20
_MOST_OTHERS = 100_000  # their numbers are held, and with so many there is little to gain
_CODED = pa.dictionary(pa.int32(), pa.string())


@dataclass(frozen=True)
class _Column:
    cells: list[str]  # the different ones, trimmed
    codes: Vector  # for each row, a place in `cells`


class Bulk:
    """`rows` has the numbers of the rows that it holds, and `others` those of the rest."""

    def __init__(self, rows: "array[int]", others: set[int], columns: Sequence[_Column]) -> None:
        self.rows, self.others, self._columns = rows, others, columns

    def different(self, index: int) -> list[str]:
        column = self._columns[index]
        return [column.cells[code] for code in different(column.codes)]

    def grouped(self, indexes: Sequence[int]) -> tuple[list[list[str]], "array[int]"]:
        """The different combinations of these columns' cells, a list for each column, and each row's place in them."""
        columns = [self._columns[index] for index in indexes]
        keys, span = pa.repeat(0, len(self.rows)), 1
        for column in columns:
            if span * len(column.cells) >= 2**63:
                keys, span = keys.dictionary_encode().indices.cast(pa.int64()), len(self.rows)
            keys, span = pc.add(pc.multiply(keys, len(column.cells)), column.codes), span * len(column.cells)
        found = keys.dictionary_encode()
        examples = pc.inverse_permutation(found.indices, max_index=len(found.dictionary) - 1)  # a row that has each
        cells = [[each.cells[code] for code in as_integers(each.codes.take(examples))] for each in columns]
        return cells, as_integers(found.indices)


def read_bulk(table: Table, width: int, apart: Collection[int], doubts: Sequence[Doubt]) -> Bulk | None:
    """The rows with `width` cells, less those numbered `apart` and those with a cell in doubt. None if there is no
    such row, or the table has to be read a row at a time. An empty line counts as a row of blank cells."""
    if not table.content or width < 2 or table.lines * width > limits.MAX_WORKSHEET_CELLS:
        return None
    if not _is_plainly_quoted(table) or not (parsed := _parse(table, width)):
        return None
    ragged, columns = parsed
    rows = pc.add(pc.indices_nonzero(pa.repeat(True, table.lines)), 1).cast(pa.int32())
    rows = rows.filter(pc.invert(_among(rows, ragged))) if ragged else rows
    doubted = (
        pa.array([bool(is_doubtful(cell)) for cell in columns[index].cells]).take(columns[index].codes)
        for index, is_doubtful in doubts
    )
    unusual = reduce(pc.or_, doubted, _among(rows, [row for row in apart if 0 < row <= table.lines]))
    usual = pc.invert(unusual)
    if not usual.true_count or len(ragged) + unusual.true_count > _MOST_OTHERS:
        return None
    kept = [_Column(column.cells, column.codes.filter(usual)) for column in columns]
    return Bulk(as_integers(rows.filter(usual)), {*ragged, *as_integers(rows.filter(unusual))}, kept)


def _is_plainly_quoted(table: Table) -> bool:
    """Arrow would take `"24"1` for 241, where the ordinary reader refuses it."""
    if b'"' not in table.content:
        return True
    ends = rf"{table.separator}\r\n"
    cell = rf'(?:"(?:[^"\r\n]|"")*"|[^"{ends}]*)'
    buffers = [None, pa.py_buffer(integers([0, len(table.content)])), pa.py_buffer(table.content)]
    whole = pa.Array.from_buffers(pa.binary(), 1, buffers)
    return bool(pc.match_substring_regex(whole, rf"\A(?:{cell}[{ends}])*{cell}\z").true_count)


def _parse(table: Table, width: int) -> tuple[list[int], list[_Column]] | None:
    """The numbers of the rows of another width, and the cells of the rest."""
    ragged: list[int] = []

    def pass_over(row: arrow_csv.InvalidRow) -> str:
        ragged.append(row.number)
        return "skip" if len(ragged) <= _MOST_OTHERS else "error"

    names = [str(index) for index in range(width)]
    try:
        found = arrow_csv.read_csv(
            pa.BufferReader(table.content),
            # With threads, rows would have no numbers.
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=BLOCK_BYTES),
            arrow_csv.ParseOptions(delimiter=table.separator, ignore_empty_lines=False, invalid_row_handler=pass_over),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, _CODED), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    if not len(found) or len(found) + len(ragged) != table.lines:
        return None
    columns = []
    for chunks in found.columns:
        column = chunks.combine_chunks()
        cells = column.dictionary.to_pylist()
        if max(map(len, cells)) > csv.field_size_limit():
            return None
        columns.append(_Column(list(map(str.strip, cells)), column.indices))
    return ragged, columns


def _among(rows: Vector, numbers: Sequence[int]) -> Vector:
    return pc.is_in(rows, as_vector(integers(numbers)))
