"""The volume-weighted average of outright deals."""

from dataclasses import replace

from assessor.engine.hours import log_span
from assessor.engine.lookups import NoPrice
from assessor.engine.methods.traded import weighting
from assessor.engine.periods import Period
from assessor.engine.proposal import Proposal, single
from assessor.engine.results import Basis
from assessor.engine.sitting import Sitting
from assessor.engine.tape import weighted_average
from assessor.engine.wording import day_name, days_name


def propose_weighted(sitting: Sitting, period: Period) -> Proposal:
    deals = sitting.tape(period).deals
    if not deals:
        raise NoPrice(f"There are no deals {_chosen(sitting, period)}.")
    steps = (f"It takes the deals {_chosen(sitting, period)}.", weighting(sitting, deals))
    return replace(single(weighted_average(deals), Basis.DEALS, *steps, used=tuple(deals)), average_is_mean=True)


def _chosen(sitting: Sitting, period: Period) -> str:
    if sitting.methodology.by_delivery_day:
        return f"for delivery on {day_name(sitting.day)}"
    first, last = log_span(sitting.methodology, sitting.day)
    struck = days_name(first, last) if first else f"up to {day_name(last)}"
    return f"struck {struck} for {period.label} delivery"
