"""A parsed formula."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal


@dataclass(frozen=True, slots=True)
class Number:
    value: Decimal


@dataclass(frozen=True, slots=True)
class Name:
    """A constant or a working."""

    name: str


@dataclass(frozen=True, slots=True)
class Price:
    """One figure of a symbol, of the day assessed unless `days_back`, `on` or `or_latest` says otherwise."""

    symbol: str
    figure: str = "mean"
    days_back: int = 0  # publishing days
    on: date | None = None
    or_latest: bool = False
    calendar: str = ""  # whose open days count, where the symbol keeps other holidays than the market

    @property
    def is_today(self) -> bool:
        return not (self.days_back or self.on or self.or_latest)


@dataclass(frozen=True, slots=True)
class Operation:
    """An operator or a function, with what it works on."""

    name: str
    operands: tuple["Node", ...]


@dataclass(frozen=True, slots=True)
class Conversion:
    price: "Node"
    unit: str
    to: str


Node = Number | Name | Price | Operation | Conversion


def depth(node: Node, of_names: Mapping[str, int]) -> int:
    """How many steps lie one inside another, counting those behind each name."""
    if isinstance(node, Operation):
        return 1 + max((depth(operand, of_names) for operand in node.operands), default=0)
    if isinstance(node, Conversion):
        return 1 + depth(node.price, of_names)
    return 1 + (of_names.get(node.name, 0) if isinstance(node, Name) else 0)


def walk(node: Node) -> Iterator[Node]:
    yield node
    if isinstance(node, Operation):
        for operand in node.operands:
            yield from walk(operand)
    elif isinstance(node, Conversion):
        yield from walk(node.price)
