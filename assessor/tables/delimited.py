"""Text tables: CSV, tab-separated files and cells pasted from a spreadsheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from assessor.tables import limits
from assessor.tables.questions import Unreadable
from assessor.tables.table import Row, Table

SEPARATORS = "\t;|,"  # in order of preference, since a comma is the likeliest to be part of a value

_DECLARED = re.compile(r'"?sep=([\t;|,])"?[\t;|,]*(?=[\r\n])', re.IGNORECASE)
_MARKUP = re.compile(r"\s*(<[?!a-zA-Z]|%PDF|\{\\rtf|[\[{]\s*[{\"])")
_SAMPLE_ROWS = 60


def read_text(text: str, separator: str = "", notes: tuple[str, ...] = ()) -> Table:
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    if _MARKUP.match(text):
        raise Unreadable("This is a web page or another document, not a table. Save it as csv or xlsx.")
    if (place := text.find("\x00")) >= 0:
        line = text.count("\n", 0, place) + 1
        raise Unreadable(f"Line {line} holds a NUL character, so the file is damaged or is not a table.")
    limits.require_shape(max(text.count("\n"), text.count("\r")) - 1, 0)
    if declared := _DECLARED.match(text):
        text, separator = text[declared.end() :], declared[1]
    separator = separator or max(SEPARATORS, key=partial(_regularity, text[:200_000]))
    content = text.encode("utf-8", "replace")
    return Table(rows=partial(_rows, content, separator), separator=separator, notes=notes)


def _regularity(sample: str, separator: str) -> int:
    """How many of the first rows this separator splits into the same number of cells."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        for cells in islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), _SAMPLE_ROWS):
            widths[len(cells)] += 1
    split = [(width, count) for width, count in widths.items() if width > 1]
    # Wide rows weigh more, so that a semicolon in every remark does not outvote ragged commas.
    return max((count * min(width - 1, 4) for width, count in split), default=0)


def _rows(content: bytes, separator: str) -> Iterator[Row]:
    lines = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline="")
    number = 0
    try:
        for number, cells in enumerate(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True), 1):
            if len(cells) > limits.MAX_COLUMNS:
                limits.require_shape(number, len(cells))
            yield number, list(map(str.strip, cells))
    except csv.Error:
        raise Unreadable(
            f"Row {number + 1} has a quotation mark that is not closed at the end of its cell, or a cell of more than "
            f"{csv.field_size_limit():,} characters."
        ) from None
