"""Arithmetic over other prices."""

from assessor.engine.formulas.calculator import Calculator
from assessor.engine.periods import Period
from assessor.engine.proposal import Proposal
from assessor.engine.results import Basis
from assessor.engine.schema.fields import in_period
from assessor.engine.schema.formulas import Formula
from assessor.engine.sitting import Sitting
from assessor.engine.wording import figure


def propose_formula(formula: Formula, sitting: Sitting, period: Period) -> Proposal:
    calculator = Calculator(sitting, period, formula.workings)
    values = calculator.values(*formula.ends)
    labels = ("Price",) if formula.value else ("Low", "High")
    steps = [
        f"{label} = {in_period(text, period.code)} = {figure(value)}"
        for label, text, value in zip(labels, formula.ends, values, strict=True)
    ]
    proposal = Proposal(low=min(values), high=max(values), basis=Basis.FORMULA, steps=tuple(steps))
    if values[0] > values[-1]:
        proposal = proposal.warning("The formula for the low gave more than that for the high, so they were swapped.")
    return calculator.noted(proposal)
