"""How each published figure is rounded."""

from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_FLOOR, ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal
from typing import Literal

from assessor.engine.arithmetic import tidy, to_step
from assessor.engine.schema.fields import Part, Positive

_MODES = {
    "half-away-from-zero": ROUND_HALF_UP,
    "half-even": ROUND_HALF_EVEN,
    "towards-zero": ROUND_DOWN,
    "down": ROUND_FLOOR,
    "up": ROUND_CEILING,
}
ROUNDED_FIELDS = ("low", "high", "mean", "last", "weighted_average", "differential")


class Step(Part):
    step: Positive | None = None  # None keeps up to four places
    mode: Literal["half-away-from-zero", "half-even", "towards-zero", "down", "up"] = "half-away-from-zero"

    def apply(self, value: Decimal) -> Decimal:
        mode = _MODES[self.mode]
        return to_step(value, self.step, mode) if self.step else tidy(value, mode=mode)


class Rounding(Step):
    """The market's step, and the fields that have their own."""

    low: Step | None = None
    high: Step | None = None
    mean: Step | None = None
    last: Step | None = None
    weighted_average: Step | None = None
    differential: Step | None = None
    mean_of_rounded: bool = False  # the mean is the midpoint of the published low and high

    def of(self, field: str) -> Step:
        own: Step | None = getattr(self, field)
        return own or self
