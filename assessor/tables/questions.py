"""What a file cannot tell about itself, and files that cannot be read at all."""

from dataclasses import dataclass
from enum import StrEnum

Answer = str | int | dict[str, object]
"""A setting's value. That of a rule which leaves rows out is the rule itself."""


class Topic(StrEnum):
    """Each is the name of the mapping's setting that holds the answer."""

    ENCODING = "encoding"
    WORKSHEET = "worksheet"
    COLUMN = "columns"
    IGNORE = "ignore"
    DATE_ORDER = "date_order"
    DECIMAL_MARK = "decimal_mark"
    UNIT = "units"


@dataclass(frozen=True, slots=True)
class Choice:
    value: Answer
    label: str


@dataclass(frozen=True, slots=True)
class Question:
    topic: Topic
    text: str
    choices: tuple[Choice, ...]
    field: str = ""  # the field whose column is asked for, or the desk's unit of the prices in doubt


class Undecided(ValueError):
    """Reading on would be a guess."""

    def __init__(self, question: Question) -> None:
        super().__init__(question.text)
        self.question = question


class Unreadable(ValueError):
    """The file is damaged, too big or not a table. The message says which."""


def quoted(text: str) -> str:
    """A person's value as a message shows it: short, and with invisible characters made visible."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
