"""What a kind of file holds, field by field."""

import re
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
    ranks: tuple[tuple[str, ...], ...] = ()  # further synonyms, best first, for a file that has several of them
    rivals: re.Pattern[str] | None = (
        None  # unknown headings that may outrank all but the first rank, so are asked about
    )
    may_be_blank: bool = False  # a required field whose column may have gaps
    in_titles: re.Pattern[str] | None = None  # words by which a section's title gives this field for its rows
    is_mended_by_name: bool = False  # the preview offers to say what each of its unknown values means

    @property
    def names(self) -> tuple[str, ...]:
        return (*(name for rank in self.ranks for name in rank), *self.synonyms, self.label, self.name)


PRODUCT_WORDS = re.compile(
    r"\b(gasoline|unl(eaded)?|[rc]bob|carbob|premium|ulsd|diesel|gasoil|heating oil|jet|kero(sene)?|fuel oil|vgo"
    r"|crude|wti|brent|naphtha|(prop|but|eth|isobut)(ane|ylene)|benzene|toluene|ethanol|biodiesel|lng|lpg|(non.?)?tet)\b"
    r"|(?-i:\b[A-Z]{2,}-[A-Z]{2,})",
    re.IGNORECASE,
)
"""A section's title with one of these, or with a market's code, probably says what its rows are about."""

FLAGS = "flags"
"""The field that a mapping's flag rules add to. Its value is a frozenset."""


def words(text: str) -> tuple[str, ...]:
    """Synonyms written as one comma-separated text."""
    return tuple(text.split(", "))
