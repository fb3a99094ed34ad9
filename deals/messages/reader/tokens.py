"""The pieces that a line is cut into."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto

from assessor.markets.words import Facet, Term


class Role(Enum):
    TERM = auto()  # a place, product or qualifier
    AMOUNT = auto()  # a number that may be a price
    STRAY = auto()  # a number that is not the price, and is not explained
    VOLUME = auto()
    REPEAT = auto()  # twice, x3
    EACH = auto()
    DELIVERY = auto()
    TIME = auto()
    KIND = auto()
    PRICING = auto()
    FLAG = auto()
    CHANNEL = auto()
    SIGN = auto()  # before a number: minus
    SIDE = auto()  # after a number: under
    FLAT = auto()
    REFERENCE = auto()
    LINK = auto()  # at, to, from, a stroke
    BREAK = auto()  # ends a clause
    VETO = auto()  # what stands with it is not today's business
    WARNING = auto()  # what stands with it needs a person
    NAME = auto()  # of a company whose side is not known
    BUYER = auto()
    SELLER = auto()
    SOURCE = auto()
    FILLER = auto()
    NOISE = auto()  # figures that are no price: a telephone number, the day's change
    UNKNOWN = auto()
    EDGE = auto()  # stands for what lies beyond either end of the line


@dataclass(frozen=True, slots=True, kw_only=True)
class Amount:
    size: Decimal
    sign: int = 0  # 0: none was written
    currency: str = ""
    cents: bool = False
    per: str = ""
    relative: bool = False  # words made it a differential: under, flat
    doubt: str = ""  # why the figures cannot be taken as they stand

    @property
    def value(self) -> Decimal:
        return -self.size if self.sign < 0 and self.size else self.size

    @property
    def places(self) -> int:
        return max(0, -int(self.size.as_tuple().exponent))

    @property
    def has_unit(self) -> bool:
        return bool(self.currency or self.cents or self.per)

    @property
    def is_bare(self) -> bool:
        """A whole number with nothing to mark it as a price."""
        return not (self.sign or self.has_unit or self.relative or self.places)

    def is_near(self, other: "Amount") -> bool:
        """They could be two prices of one market."""
        if self.sign or other.sign:
            return bool(self.sign and other.sign)
        return abs(self.size - other.size) * 5 <= max(self.size, other.size)


@dataclass(frozen=True, slots=True)
class Quantity:
    number: Decimal
    unit: str = ""
    scales: tuple[int, ...] = (1,)  # several: `25m` is thousands to some and millions to others


@dataclass(frozen=True, slots=True, kw_only=True)
class Delivery:
    """What was said of the timing. Nothing is yet matched to a market's periods."""

    code: str = ""  # PROMPT, ANY, C2
    month: int = 0
    half: int = 0
    days: tuple[int, int] | None = None
    last_month: int = 0  # where the days run into another
    quarter: int = 0
    year: int = 0
    vintage: int = 0  # a year that stands alone
    cycle: int = 0
    vague: bool = False  # early April, next week


@dataclass(slots=True)
class Token:
    role: Role
    start: int
    end: int
    text: str  # in lower case
    value: str = ""  # what it means within its role
    term: Term | None = None
    amounts: tuple[Amount, ...] = ()  # two in a two-way quote or a range
    quantity: Quantity | None = None
    delivery: Delivery | None = None
    over: tuple["Token", ...] = ()  # what an amount is quoted against

    def is_a(self, role: Role, *values: str) -> bool:
        return self.role is role and (not values or self.value in values)

    @property
    def is_product(self) -> bool:
        return self.role is Role.TERM and self.term is not None and self.term.facet is Facet.PRODUCT


_EDGE = Token(Role.EDGE, 0, 0, "")


def at(tokens: Sequence[Token], place: int) -> Token:
    return tokens[place] if 0 <= place < len(tokens) else _EDGE


def having(tokens: Iterable[Token], role: Role) -> list[Token]:
    return [token for token in tokens if token.role is role]


def terms_of(tokens: Iterable[Token]) -> tuple[Term, ...]:
    return tuple(token.term for token in tokens if token.role is Role.TERM and token.term)


def clause_around(tokens: Sequence[Token], place: int) -> tuple[Sequence[Token], Sequence[Token]]:
    """What stands before and after a token, as far as the nearest breaks."""
    first, last = place, place + 1
    while at(tokens, first - 1).role not in (Role.BREAK, Role.EDGE):
        first -= 1
    while at(tokens, last).role not in (Role.BREAK, Role.EDGE):
        last += 1
    return tokens[first:place], tokens[place + 1 : last]
