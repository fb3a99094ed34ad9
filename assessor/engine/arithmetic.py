"""Decimal arithmetic that does not depend on the caller's context."""

from collections.abc import Iterable
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal, DivisionByZero, InvalidOperation, Overflow

CONTEXT = Context(
    prec=60, rounding=ROUND_HALF_EVEN, Emin=-999, Emax=999, traps=[DivisionByZero, InvalidOperation, Overflow]
)
LARGEST = Decimal(10**15)
"""No price, volume or constant reaches this."""

_FOUR_PLACES = Decimal("0.0001")
_TWO_PLACES = Decimal("0.01")
_NOISE = Decimal("1E-30")


def mean(values: Iterable[Decimal]) -> Decimal:
    listed = list(values)
    return sum(listed, Decimal(0)) / len(listed)


def midpoint(one: Decimal, other: Decimal) -> Decimal:
    return (one + other) / 2


def to_step(value: Decimal, step: Decimal, mode: str = ROUND_HALF_UP) -> Decimal:
    # A repeating quotient multiplied out again falls a hair short of the tie that it really is.
    steps = CONTEXT.divide(value, step).quantize(_NOISE, context=CONTEXT)
    rounded = CONTEXT.multiply(steps.quantize(Decimal(1), mode, CONTEXT), step)
    return rounded if rounded else rounded.copy_abs()


def tidy(value: Decimal, finest: Decimal = _FOUR_PLACES, mode: str = ROUND_HALF_UP) -> Decimal:
    """The value with two decimal places, or as many more as it needs, up to those of `finest`."""
    rounded = to_step(value, finest, mode)
    short = rounded.quantize(_TWO_PLACES, context=CONTEXT)
    return short if short == rounded else rounded.normalize(CONTEXT)
