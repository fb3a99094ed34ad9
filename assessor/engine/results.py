"""What an assessment produces."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

from assessor.engine.inputs import Rule
from assessor.engine.postings import Account
from assessor.engine.prices import KnownPrice


class Basis(StrEnum):
    DEALS = "deals"
    QUOTES = "quotes"
    SPREAD = "spread"
    CARRIED = "carried"
    FORMULA = "formula"
    POSTINGS = "postings"
    JUDGEMENT = "judgement"
    LOADED = "loaded"
    NONE = "none"


class Fate(StrEnum):
    USED = "used"
    OUTRANKED = "outranked"
    EXCLUDED = "excluded"


@dataclass(frozen=True, slots=True, kw_only=True)
class Treatment:
    """What became of one input."""

    input: str
    period: str  # the period it was placed in; the first, if it fits none
    fate: Fate
    rule: Rule | None = None
    detail: str = ""  # why, in a sentence without ids or names
    value: Decimal | None = None  # its price in the way the market is quoted, where that can be worked out
    duplicate_of: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """One symbol's price, or with the basis `none`, why there is no price and any differentials so far."""

    symbol: str
    period: str
    date: datetime.date
    unit: str
    delivery_start: datetime.date | None = None
    delivery_end: datetime.date | None = None
    low: Decimal | None = None
    high: Decimal | None = None
    mean: Decimal | None = None
    last: Decimal | None = None
    weighted_average: Decimal | None = None
    differential_low: Decimal | None = None
    differential_high: Decimal | None = None
    reference: str = ""  # the symbol that the differentials are over
    widened_low: Decimal | None = None  # a wider range that the closing quotes would justify, offered to the
    widened_high: Decimal | None = None  # editor as an adjustment, in the way the market is quoted
    measures: Mapping[str, Decimal] = field(default_factory=dict)  # further figures that a method publishes
    basis: Basis
    running_basis: Basis | None = field(default=None, compare=False)  # of differentials that await their settlement
    substitute: bool = False  # rests on a substitute settlement
    problem: str = ""
    missing: tuple[tuple[str, datetime.date], ...] = ()  # the symbols and dates for want of which there is no price
    warnings: tuple[str, ...] = ()  # what the supervisor should look at
    explanation: tuple[str, ...] = ()  # step by step, for the desk
    statement: str = ""  # for subscribers


@dataclass(frozen=True, slots=True, kw_only=True)
class Outcome:
    """An assessment of one market, date and edition. `read` and `consulted` are all that a replay needs beside
    the facts."""

    results: tuple[Result, ...]  # every period, in the methodology's order
    treatments: tuple[Treatment, ...]  # every input, exactly once, by time
    read: tuple[KnownPrice, ...]  # every price that was found in the book, by symbol and date
    consulted: Mapping[str, str]  # every answer that the almanac gave
    account: Account | None = None  # of a freeze's postings, which are too many for treatments
    engine: int = 1  # the earliest version of the engine that gives this outcome
