"""The pricing methods. Each proposes figures for one period, or raises NoPrice."""

from collections.abc import Callable
from functools import partial

from assessor.engine.methods.average import propose_average
from assessor.engine.methods.close import propose_close
from assessor.engine.methods.curve import CurveBuilder
from assessor.engine.methods.formula import propose_formula
from assessor.engine.methods.range import propose_range
from assessor.engine.methods.thin_range import propose_thin_range
from assessor.engine.methods.time_weighted import propose_time_weighted
from assessor.engine.methods.voyage import propose_voyage
from assessor.engine.methods.weighted import propose_weighted
from assessor.engine.methods.window import propose_window
from assessor.engine.periods import Period
from assessor.engine.proposal import Proposal
from assessor.engine.schema import methods
from assessor.engine.sitting import Sitting


def proposer(sitting: Sitting) -> Callable[[Period], Proposal]:
    match method := sitting.methodology.method:
        case methods.Range():
            return partial(propose_range, method, sitting)
        case methods.Weighted():
            return partial(propose_weighted, sitting)
        case methods.WindowMean():
            return partial(propose_window, method, sitting)
        case methods.TimeWeighted():
            return partial(propose_time_weighted, method, sitting)
        case methods.Close():
            return partial(propose_close, method, sitting)
        case methods.ThinRange():
            return partial(propose_thin_range, method, sitting)
        case methods.Curve():
            return CurveBuilder(method, sitting).propose
        case methods.Calculated():
            return partial(propose_formula, method, sitting)
        case methods.Average():
            return partial(propose_average, method, sitting)
        case methods.Voyage():
            return partial(propose_voyage, method, sitting)
        case methods.Postings():
            raise AssertionError("A freeze has no periods to propose for.")
