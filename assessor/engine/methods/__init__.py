"""The pricing methods. Each proposes figures for one period, or raises NoPrice."""

from collections.abc import Callable
from functools import partial

from assessor.engine.methods.range import propose_range
from assessor.engine.methods.weighted import propose_weighted
from assessor.engine.periods import Period
from assessor.engine.proposal import Proposal
from assessor.engine.schema.methods import Range, Weighted
from assessor.engine.sitting import Sitting


def proposer(sitting: Sitting) -> Callable[[Period], Proposal]:
    match method := sitting.methodology.method:
        case Range():
            return partial(propose_range, method, sitting)
        case Weighted():
            return partial(propose_weighted, sitting)
