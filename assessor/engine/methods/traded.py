"""Steps that several trading methods share."""

from collections.abc import Sequence

from assessor.engine.proposal import Proposal
from assessor.engine.results import Basis
from assessor.engine.sitting import Sitting
from assessor.engine.tape import Entry, extremes, total_volume, weighted_average
from assessor.engine.wording import counted, quantity


def deal_range(sitting: Sitting, deals: Sequence[Entry]) -> Proposal:
    bottom, top = min(deals, key=lambda deal: deal.value), max(deals, key=lambda deal: deal.value)
    if len(deals) == 1:
        step = f"The low and the high are both set by {sitting.named(top)}."
    else:
        step = f"Of {len(deals)} deals, the low is {sitting.named(bottom)} and the high is {sitting.named(top)}."
    return Proposal(low=bottom.value, high=top.value, basis=Basis.DEALS, used=tuple(deals), steps=(step,))


def quote_range(sitting: Sitting, bid: Entry, offer: Entry) -> Proposal:
    low, high = extremes([bid, offer])
    step = (
        f"With no deals, the range runs between {sitting.named(bid)} and {sitting.named(offer)}, the best at the close."
    )
    proposal = Proposal(low=low, high=high, basis=Basis.QUOTES, used=(bid, offer), steps=(step,))
    return proposal.warning(*crossed(sitting, bid, offer))


def crossed(sitting: Sitting, bid: Entry | None, offer: Entry | None) -> tuple[str, ...]:
    """A warning, if the best bid is above the best offer."""
    if bid and offer and bid.value > offer.value:
        return (f"The market is crossed: {sitting.named(bid)} is above {sitting.named(offer)}.",)
    return ()


def weighting(sitting: Sitting, deals: Sequence[Entry]) -> str:
    volume = f"{quantity(total_volume(deals))} {sitting.methodology.volume_unit}"
    average = sitting.shown(weighted_average(deals))
    return f"Weighted by volume, {counted(len(deals), 'deal')} for {volume} in all: {average}."
