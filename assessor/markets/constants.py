"""Constants of a methodology that look like a slip beside the figures that they replace."""

from assessor.engine.methodology import Methodology
from assessor.engine.schema.formulas import Constant, constant_on
from assessor.markets.models import MethodologyVersion


def far_constants(old: Methodology | None, new: Methodology) -> dict[int, str]:
    """A sentence for each, by its place in the list, counted from 1."""
    before, found = old.constants if old else (), {}
    for place, constant in enumerate(new.constants, start=1):
        if constant.value is None or constant in before:
            continue
        replaced = constant_on(before, constant.name, constant.starts) or _earlier_entry(constant, new)
        if replaced is None or replaced.value is None:
            continue
        if abs(constant.value - replaced.value) * 100 > abs(replaced.value) * new.alerts.far_percent:
            found[place] = (
                f"The constant {constant.name} is {constant.value:f}, far from the {replaced.value:f} before it."
            )
    return found


def alerts_on(version: MethodologyVersion) -> list[str]:
    """For the supervisor who decides it, however it was proposed."""
    return list(far_constants(version.based_on.rules, version.rules).values()) if version.based_on else []


def _earlier_entry(constant: Constant, rules: Methodology) -> Constant | None:
    earlier = (each for each in rules.constants if each.starts < constant.starts)
    return constant_on(earlier, constant.name, constant.starts)
