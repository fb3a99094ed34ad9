"""What the market reported, as the engine sees it."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum


class Kind(StrEnum):
    DEAL = "deal"
    BID = "bid"
    OFFER = "offer"
    INDICATION = "indication"


class Pricing(StrEnum):
    FIXED = "fixed"
    DIFFERENTIAL = "differential"


class Channel(StrEnum):
    PHONE = "phone"
    CHAT = "chat"
    EMAIL = "e-mail"
    SHEET = "sheet"
    PLATFORM = "platform"


class Flag(StrEnum):
    UNCONFIRMED = "unconfirmed"
    AFFILIATE = "affiliate"
    PAPER = "paper"
    RESTRICTIVE = "restrictive"
    OFF_SPEC = "off-spec"
    NOT_FOR_PUBLICATION = "not-for-publication"
    SWAP_LEG = "swap-leg"
    VOID = "void"
    CONFIDENTIAL = "confidential"
    HELD = "held"


class Rule(StrEnum):
    """The screening rules, in the order in which they are tried."""

    VOID = "void"
    SOURCE = "source"
    UNCONFIRMED = "unconfirmed"
    HELD = "held"
    AFFILIATE = "affiliate"
    TERMS = "terms"
    HOURS = "hours"
    LATE = "late"
    VOLUME = "volume"
    DELIVERY = "delivery"
    DUPLICATE = "duplicate"
    FIXED_PRICE = "fixed-price"
    JUDGEMENT = "judgement"


ADMISSIBLE = frozenset({Rule.SOURCE, Rule.HOURS, Rule.LATE, Rule.VOLUME})
"""The rules that a supervisor may waive."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Terms:
    """The terms of a deal or quote. Times carry their zone. A blank has the meaning that the comment gives."""

    kind: Kind = Kind.DEAL
    time: datetime
    until: datetime | None = None
    period: str = ""  # found from the delivery dates, else the first
    price: Decimal
    pricing: Pricing | None = None  # the way the market is quoted
    against: str = ""  # the symbol that a differential is quoted over; blank is the market's own reference
    spread_period: str = ""  # set on a calendar spread, whose price is `period` less this period
    fixed_share: Decimal | None = None  # percent
    floating_premium: Decimal | None = None
    volume: Decimal | None = None
    unit: str = ""  # the market's volume unit
    delivery_start: date | None = None
    delivery_end: date | None = None
    flags: frozenset[Flag] = frozenset()
    channel: Channel = Channel.SHEET


@dataclass(frozen=True, slots=True, kw_only=True)
class Input:
    """One input, with what the register and the supervisors say of it. Ids and parties are opaque."""

    id: str
    terms: Terms
    received: datetime
    buyer: str = ""
    seller: str = ""
    source: str = ""
    source_approved: bool = True
    parties_related: bool = False
    admitted: frozenset[Rule] = frozenset()  # the rules that a supervisor has waived
    excluded_for: str = ""  # the listed reason of an exclusion by judgement, in words fit for subscribers
