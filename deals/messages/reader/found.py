"""What the reader makes of a message."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from datetime import time as TimeOfDay
from decimal import Decimal

from assessor.engine.inputs import Channel, Flag, Kind, Pricing

Answers = Mapping[int, Mapping[str, str]]
"""By an input's place in the message, counted from 0, and then by field: the value of one of a question's choices."""


@dataclass(frozen=True, slots=True)
class Choice:
    value: str
    label: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Question:
    field: str
    text: str
    choices: tuple[Choice, ...] = ()  # none: a person has to type it
    words: str = ""  # for a market: the words in doubt, for which the answer can be remembered


@dataclass(frozen=True, slots=True, kw_only=True)
class Found:
    """One input. A field is None where the text does not say it, or where it is in question."""

    market: str | None = None
    period: str | None = None
    kind: Kind | None = None
    pricing: Pricing | None = None
    against: str | None = None
    price: Decimal | None = None  # in the market's unit; as typed while the market is a question
    volume: Decimal | None = None
    time: TimeOfDay | None = None  # in the market's zone
    delivery_start: date | None = None
    delivery_end: date | None = None
    flags: tuple[Flag, ...] = ()
    buyer: str | None = None  # as typed
    seller: str | None = None
    source: str | None = None  # as typed after `via`
    channel: Channel | None = None  # only in shorthand
    unread: tuple[str, ...] = ()  # the words beside it that mean nothing to the reader
    questions: tuple[Question, ...] = ()
    marks: Mapping[str, tuple[tuple[int, int], ...]] = field(default_factory=dict)  # by field: its spans in the text
