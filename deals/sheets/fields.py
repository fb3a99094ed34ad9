"""What a kind of file holds, field by field."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto


class Shape(Enum):
    """How a field's cells are read, and so what its value is."""

    TEXT = auto()  # str, or whatever the field's `parse` gives
    NUMBER = auto()  # Amount
    VOLUME = auto()  # Volume
    PERCENT = auto()  # Decimal
    DATE = auto()  # date
    DAYS = auto()  # (first, last) of a date or a month
    STAMP = auto()  # Stamp


NUMERIC = frozenset({Shape.NUMBER, Shape.VOLUME, Shape.PERCENT})


@dataclass(frozen=True, slots=True, kw_only=True)
class Field:
    name: str
    label: str
    synonyms: tuple[str, ...] = ()
    required: bool = False
    unless: str = ""  # another field that can stand in for this required one
    shape: Shape = Shape.TEXT
    parse: Callable[[str], object] | None = None  # for text; raises ValueError with a sentence
    understands: Callable[[str], bool] | None = None  # a heading's qualifier, such as the `kb` of `Volume (kb)`


FLAGS = "flags"
"""The field that a mapping's flag rules add to. Its value is a frozenset."""


def words(text: str) -> tuple[str, ...]:
    """Synonyms written as one comma-separated text."""
    return tuple(text.split(", "))
