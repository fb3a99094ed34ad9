"""Text tables: CSV, tab-separated files and cells pasted from a spreadsheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count, islice, pairwise

from assessor.tables import limits
from assessor.tables.questions import Unreadable
from assessor.tables.table import Row, Table

SEPARATORS = "\t;|,"  # in order of preference, since a comma is the likeliest to be part of a value

_MARKS = re.compile(rb"(?:\xef\xbb\xbf)+")
_DECLARED = re.compile(r'"?sep=([\t;|,])"?[\t;|,]*(?=[\r\n])', re.IGNORECASE | re.ASCII)
_MARKUP = re.compile(r"\s*(<(?![A-Z_]+>[,;\t]<)[?!a-zA-Z]|%PDF|\{\\rtf|[\[{]\s*[{\"])")
_SAMPLE_ROWS, _SAMPLE_BYTES = 60, 200_000


def read_text(content: bytes, separator: str = "", notes: tuple[str, ...] = ()) -> Table:
    """`content` is in UTF-8."""
    if marks := _MARKS.match(content):
        content = content[marks.end() :]
    content = content.removesuffix(b"\x1a")
    sample = content[:_SAMPLE_BYTES].decode("utf-8", "ignore")
    if not sample.strip() and not content.decode().strip():
        raise Unreadable("The file is empty.")
    if _MARKUP.match(sample):
        raise Unreadable("This is a web page or another document, not a table. Save it as csv or xlsx.")
    if (place := content.find(b"\0")) >= 0:
        line = content.count(b"\n", 0, place) + 1
        raise Unreadable(f"Line {line} holds a NUL character, so the file is damaged or is not a table.")
    if declared := _DECLARED.match(sample):
        content, separator = content[declared.end() :], declared[1]
    ends = content.count(max("\n\r", key=sample.count).encode())
    limits.require_shape(ends - 1, 0)
    separator = separator or max(SEPARATORS, key=partial(_regularity, sample))
    lines = ends + (not content.endswith((b"\n", b"\r")))
    rows = partial(_rows, content, separator)
    return Table(rows=rows, separator=separator, content=content, lines=lines, notes=notes)


def abridged(table: Table, numbers: Iterable[int]) -> Table:
    """Only these rows, under their own numbers. For a text table in which each row is one line."""
    wanted = sorted(number for number in set(numbers) if number <= table.lines)
    return replace(table, rows=partial(_rows, table.content, table.separator, wanted), content=b"", lines=0)


def _regularity(sample: str, separator: str) -> int:
    """How many of the first rows this separator splits into the same number of cells."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        for cells in islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), _SAMPLE_ROWS):
            widths[len(cells)] += 1
    split = [(width, rows) for width, rows in widths.items() if width > 1]
    # Wide rows weigh more, so that a semicolon in every remark does not outvote ragged commas.
    return max((rows * min(width - 1, 4) for width, rows in split), default=0)


def _rows(content: bytes, separator: str, only: Sequence[int] | None = None) -> Iterator[Row]:
    text = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline="")
    numbers = count(1) if only is None else only
    lines = text if only is None else _lines_numbered(text, only)
    reader, number = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True), 0
    try:
        for number in numbers:
            if (cells := next(reader, None)) is None:
                return
            if len(cells) > limits.MAX_COLUMNS or number > limits.MAX_ROWS + 1:
                limits.require_shape(number - 1, len(cells))
            yield number, list(map(str.strip, cells))
    except csv.Error:
        raise Unreadable(
            f"Row {number} has a quotation mark that is not closed at the end of its cell, or a cell of more than "
            f"{csv.field_size_limit():,} characters."
        ) from None


def _lines_numbered(lines: Iterator[str], numbers: Sequence[int]) -> Iterator[str]:
    for last, wanted in pairwise([0, *numbers]):
        yield next(islice(lines, wanted - last - 1, None))
