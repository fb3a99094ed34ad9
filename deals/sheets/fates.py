"""What became of each row of a file."""

from dataclasses import dataclass, field
from typing import Generic, TypeVar

from assessor.tables.questions import Question
from deals.sheets.mapping import Mapping

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Problem:
    row: int
    field: str  # blank if the fault is not in one field's cell
    column: str  # such as `D (Price)`; blank if the field has no column
    value: str
    cause: str

    def __str__(self) -> str:
        where = f", column {self.column}" if self.column else f", {self.field}" if self.field else ""
        return f"row {self.row}{where}: {self.cause}"


@dataclass(frozen=True, slots=True)
class Bad:
    row: int
    cells: tuple[str, ...]
    problems: tuple[Problem, ...]


@dataclass(frozen=True, slots=True)
class LeftOut:
    row: int
    why: str  # in the mapping's words


@dataclass(frozen=True, slots=True)
class Skipped:
    row: int
    why: str  # a `Filler`, or the row that this one repeats
    text: str = ""  # of a title, total or note


@dataclass(slots=True, kw_only=True)
class Reading(Generic[T]):
    """Each row is in exactly one of the four lists. While there are questions, no row is read."""

    mapping: Mapping  # as given, with the columns that were found
    headings: tuple[str, ...] = ()
    questions: tuple[Question, ...] = ()
    ignored: tuple[str, ...] = ()  # columns that hold something and were not read
    notes: tuple[str, ...] = ()  # what was assumed
    rows: list[T] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    bad: list[Bad] = field(default_factory=list)

    @property
    def clean(self) -> bool:
        return not self.questions and not self.bad

    @property
    def problems(self) -> list[Problem]:
        return [problem for row in self.bad for problem in row.problems]


class Faults(Exception):
    """Raised by a row's builder: a sentence for each field that is wrong."""

    def __init__(self, causes: dict[str, str]) -> None:
        self.causes = causes


class NoRecord(Exception):
    """Raised by a row's builder: the row is sound, and holds nothing."""

    def __init__(self, why: str, text: str = "") -> None:
        self.why, self.text = why, text


class Repeat(Exception):
    """Raised by a row's builder: the row says what an earlier one said."""

    def __init__(self, of: int) -> None:
        self.of = of
