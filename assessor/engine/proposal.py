"""What a method makes of one period, before the settlement is added and anything is rounded."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal

from assessor.engine.results import Basis
from assessor.engine.tape import Entry


@dataclass(frozen=True, slots=True, kw_only=True)
class Proposal:
    """Figures are in the way the market is quoted."""

    low: Decimal
    high: Decimal
    basis: Basis
    mean: Decimal | None = None  # None is the midpoint
    last: Decimal | None = None
    weighted_average: Decimal | None = None
    average_is_mean: bool = False  # the weighted average follows the mean, whatever becomes of that
    widened: tuple[Decimal, Decimal] | None = None
    measures: Mapping[str, Decimal] = field(default_factory=dict)
    used: tuple[Entry, ...] = ()
    passed_over: Mapping[str, str] = field(default_factory=dict)  # why, by input id, where the method has a reason
    steps: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    disclosures: tuple[str, ...] = ()  # sentences for the statement

    def then(self, *steps: str) -> "Proposal":
        return replace(self, steps=(*self.steps, *steps))

    def warning(self, *warnings: str) -> "Proposal":
        return replace(self, warnings=(*self.warnings, *warnings))

    def at(self, value: Decimal, basis: Basis, step: str, *using: Entry) -> "Proposal":
        return replace(self, low=value, high=value, basis=basis, used=(*self.used, *using)).then(step)

    def shifted(self, by: Decimal, basis: Basis, step: str, *using: Entry) -> "Proposal":
        moved = replace(self, low=self.low + by, high=self.high + by, basis=basis, used=(*self.used, *using))
        return moved.then(step)


def single(value: Decimal, basis: Basis, *steps: str, used: tuple[Entry, ...] = ()) -> Proposal:
    return Proposal(low=value, high=value, basis=basis, steps=steps, used=used)
