"""What a freeze is made from: listings, and the values posted for them over time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple


class Sort(StrEnum):
    """The last six are registers: facts about a city, product or station, which also stand until they are replaced."""

    RACK = "racks"
    PURCHASE = "purchases"
    TEMPERATURE = "temperatures"
    CRUDE = "crudes"
    RETAIL = "retail"
    VOLUME = "volumes"
    TERMINAL = "terminals"
    CARBON = "carbon"
    FACTOR = "factors"
    ROUTE = "routes"
    STATION = "stations"
    STATE = "states"


class Tag(StrEnum):
    OUT_OF_PRODUCT = "out-of-product"
    OUT_OF_AVERAGE = "out-of-average"
    WITHDRAWN = "withdrawn"  # the listing ends, until something is posted for it again
    VOID = "void"  # it was never posted, so the posting before it still stands
    CAR_INCLUDED = "car-included"
    LCFS_INCLUDED = "lcfs-included"


NOT_COUNTED = frozenset({Tag.OUT_OF_PRODUCT, Tag.OUT_OF_AVERAGE})
NEEDS_NO_VALUE = frozenset({Tag.OUT_OF_PRODUCT, Tag.WITHDRAWN, Tag.VOID})
BRANDS = ("branded", "unbranded")
GROSS, NET = "gross", "net"


class Listing(NamedTuple):
    """What is posted for. Each part is a code without hyphens, or blank; a confidential party's is an opaque id."""

    id: int
    sort: str
    place: str
    product: str
    party: str
    site: str
    brand: str
    basis: str


class Posting(NamedTuple):
    listing: Listing
    effective: datetime
    value: Decimal | None
    tags: frozenset[str]
    details: Mapping[str, str]

    @property
    def price(self) -> Decimal:
        """Only a posting that does not count may lack one."""
        assert self.value is not None
        return self.value


History = Sequence[Posting]
"""One listing's postings, the newest first."""


class Span(NamedTuple):
    """The postings of one sort that a freeze reads: those that took effect after `start` and by `end`, and for each
    listing the one that stood at `start`, unless that is older than `oldest`."""

    sort: str  # the key of a pool
    start: datetime
    end: datetime
    oldest: datetime | None = None


@dataclass(frozen=True, slots=True)
class Posted:
    histories: Sequence[History] = ()
    published: tuple[str, ...] = ()  # periods that a correction must answer for, though nothing is left of them


class Concern(StrEnum):
    """In the order in which a supervisor should see them."""

    OUT_OF_BOUNDS = "out of bounds"
    NO_PRICE = "no price"
    OUT_OF_AVERAGE = "out of average"
    OUT_OF_PRODUCT = "out of product"
    ANOMALY = "anomaly"
    VOID = "void"
    WITHDRAWN = "withdrawn"
    NO_PRIMARY = "no primary terminal"
    UNCHANGED = "unchanged"
    FEW_DAYS = "few days"


class Finding(NamedTuple):
    """An exception in a freeze, about a posting or a symbol. Its words name no party."""

    concern: str
    detail: str
    period: str = ""
    listing: int | None = None
    effective: datetime | None = None
    excluded: bool = False


@dataclass(frozen=True, slots=True)
class Account:
    """What became of a freeze's postings. The outranked were replaced in time, or only looked back on."""

    used: int = 0
    outranked: int = 0
    excluded: int = 0
    findings: tuple[Finding, ...] = ()

    @property
    def fates(self) -> tuple[object, ...]:
        """All but the wording."""
        return self.used, self.outranked, self.excluded, [each._replace(detail="") for each in self.findings]
