"""Formulas, the constants that they name and the symbols that they read."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, StrictInt, model_validator

from assessor.engine.formulas import syntax
from assessor.engine.formulas.currencies import pair_of, routes
from assessor.engine.formulas.parser import parse_formula
from assessor.engine.schema.fields import Day, Name, Number, Part
from assessor.engine.units import PriceUnit

_MOST_STEPS = 150


def _numbers_as_text(value: object) -> object:
    return format(Decimal(value), "f") if type(value) is int or isinstance(value, Decimal) else value


def _readable(text: str) -> str:
    parse_formula(text)
    return text


Expression = Annotated[str, BeforeValidator(_numbers_as_text), Field(max_length=4000), AfterValidator(_readable)]


class Need(Enum):
    """How much a market depends on a symbol."""

    ALWAYS = auto()  # the same date's price, every day
    AT_TIMES = auto()  # the same date's price, on the days that call for it
    IF_THERE = auto()  # the same date's price, but it can do without
    EARLIER = auto()  # only earlier dates


@dataclass(frozen=True, slots=True)
class Use:
    symbol: str
    need: Need


class Constant(Part):
    """A named figure. One name may have several entries, each in force from its `year` or from `since`."""

    name: Name
    value: Number | None = None  # None until the desk sets it
    unit: str = ""
    source: str = ""
    year: Annotated[StrictInt, Field(ge=1900, le=2200)] | None = None  # for a figure that a regulator resets
    since: Day | None = None
    estimate: bool = False

    @property
    def starts(self) -> date:
        return self.since or (date(self.year, 1, 1) if self.year else date.min)

    @property
    def shown(self) -> str:
        amount = "not set" if self.value is None else f"{self.value:f} {self.unit}".strip()
        notes = [self.year and f"for {self.year}", self.since and f"from {self.since}", self.estimate and "estimate"]
        noted = "; ".join(note for note in (*notes, self.source) if note)
        return f"{amount} ({noted})" if noted else amount


def constant_on(constants: Iterable[Constant], name: str, day: date) -> Constant | None:
    in_force = (constant for constant in constants if constant.name == name and constant.starts <= day)
    return max(in_force, key=lambda constant: constant.starts, default=None)


class Working(Part):
    """A named step of a formula. It may use the workings before it."""

    name: Name
    formula: Expression


class Formula(Part):
    value: Expression | None = None
    low: Expression | None = None
    high: Expression | None = None
    workings: Annotated[tuple[Working, ...], Field(max_length=40)] = ()

    @property
    def ends(self) -> tuple[str, ...]:
        """The single value's formula, or the low's and the high's."""
        return tuple(formula for formula in (self.value, self.low, self.high) if formula)

    def formulas(self) -> tuple[str, ...]:
        return (*(working.formula for working in self.workings), *self.ends)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.low is None) != (self.high is None) or (self.value is None) == (self.low is None):
            raise ValueError("give either value, or both low and high")
        later = [working.name for working in self.workings]
        if len(set(later)) < len(later):
            raise ValueError("two workings have the same name")
        for place, working in enumerate(self.workings):
            if early := names_in([working.formula]) & set(later[place:]):
                raise ValueError(f"the working {working.name} uses {min(early)} before it is worked out")
        return self

    @model_validator(mode="after")
    def _within_the_stack(self) -> Self:
        depths: dict[str, int] = {}
        for working in self.workings:
            depths[working.name] = syntax.depth(parse_formula(working.formula), depths)
        if max(syntax.depth(parse_formula(formula), depths) for formula in self.ends) > _MOST_STEPS:
            raise ValueError(f"more than {_MOST_STEPS} steps follow one from another: make some a market of their own")
        return self


def nodes_in(formulas: Iterable[str]) -> Iterator[syntax.Node]:
    for formula in formulas:
        yield from syntax.walk(parse_formula(formula))


def names_in(formulas: Iterable[str]) -> set[str]:
    return {node.name for node in nodes_in(formulas) if isinstance(node, syntax.Name)}


def uses_in(formulas: Iterable[str], need: Need) -> Iterator[Use]:
    """The symbols that formulas read. `need` is that of the ones they read plainly, on the day."""
    for node in nodes_in(formulas):
        if isinstance(node, syntax.Conversion):
            yield from _rates(PriceUnit.parse(node.unit).currency, PriceUnit.parse(node.to).currency)
        elif isinstance(node, syntax.Price):
            if not node.is_today:
                yield Use(node.symbol, Need.IF_THERE if node.or_latest else Need.EARLIER)
            elif not node.calendar and (pair := pair_of(node.symbol)):
                yield from _rates(*pair)
            else:
                yield Use(node.symbol, need)


def _rates(base: str, quote: str) -> list[Use]:
    return [Use(symbol, Need.IF_THERE) for route in routes(base, quote) for symbol in route if base != quote]
