"""Turn one column's cells into values."""

import re
from collections.abc import Callable
from typing import Any

from assessor.tables import dates, numbers
from assessor.tables.dates import DateOrder
from assessor.tables.numbers import DecimalMark
from assessor.tables.price_units import read_price
from assessor.tables.questions import quoted
from assessor.tables.table import ERRORS, NO_RESULT
from deals.sheets.fields import Field, Shape
from deals.sheets.mapping import Mapping

Style = DecimalMark | DateOrder | None

PLACEHOLDERS = frozenset({"", "-", "--", "----", "\u2013", "\u2014", ".", "..", "n/a", "n.a.", "na", "null", "none"})
"""What people and databases write for a blank."""

LONGEST_TEXT = 200

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\u202a-\u202e\u2066-\u2069\ufeff\ufffd]")
_REVERSIBLE = re.compile(r"\d{4}-(\d\d)-(?!\1)")
_REMEMBERED = 50_000
_READERS: dict[Shape, Callable[[str, Any], object]] = {
    Shape.NUMBER: read_price,
    Shape.VOLUME: numbers.split_volume,
    Shape.PERCENT: numbers.read_percent,
    Shape.DATE: dates.read_date,
    Shape.DAYS: dates.read_days,
    Shape.STAMP: dates.read_stamp,
}


class CellReader(dict[str, Any]):
    """Look a text cell up to get its value, which is None for a blank. Columns repeat themselves, so it remembers."""

    def __init__(self, field: Field, mapping: Mapping, style: Style, *, half_converted: bool = False) -> None:
        self._half_converted = half_converted
        self._field = field
        self._translations = {plain(old): new for old, new in mapping.translations.get(field.name, {}).items()}
        self._style = style
        self._blank: object = None
        self._blank = self.typed(mapping.constants.get(field.name, "").strip())

    def __missing__(self, text: str) -> object:
        if len(self) >= _REMEMBERED:
            self.clear()
        if self._half_converted and _REVERSIBLE.match(text):
            raise ValueError(
                f"The spreadsheet may have swapped the day and month of {quoted(text)}: it left the column's dates "
                "after the 12th as text. Type it again, or use the file as it was sent."
            )
        value = self[text] = self._read(text, self._style)
        return value

    def typed(self, text: str) -> object:
        """Read a correction, a constant or a workbook's number, to which the style of the column does not apply."""
        return self._read(text, None)

    def _read(self, text: str, style: Style) -> object:
        if self._translations and plain(text) in self._translations:
            text, style = self._translations[plain(text)], None
        if text in ERRORS:
            what = "a formula that was never calculated" if text == NO_RESULT else f"the error {text}"
            raise ValueError(f"The cell holds {what}.")
        if len(text) < 5 and text.lower() in PLACEHOLDERS:
            return self._blank
        if text == "ND" and self._field.shape is Shape.NUMBER:  # no data; among names it is North Dakota
            return self._blank
        if self._field.shape is not Shape.TEXT:
            return _READERS[self._field.shape](text, style)
        text = _clean(text)
        return self._field.parse(text) if self._field.parse else text


def plain(text: str) -> str:
    """How a mapping's values are compared with cells: without regard to case and spacing."""
    return " ".join(text.casefold().split())


def _clean(text: str) -> str:
    if _INVISIBLE.search(text):
        raise ValueError(f"{quoted(text)} holds an invisible or damaged character. Type it again.")
    if len(text) > LONGEST_TEXT:
        raise ValueError(f"{quoted(text)} is longer than {LONGEST_TEXT} characters.")
    return " ".join(text.split())
