"""What subscribers are told about how a price was made."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal

from assessor.engine.arithmetic import mean, tidy, to_step
from assessor.engine.inputs import ADMISSIBLE, Kind
from assessor.engine.periods import Period
from assessor.engine.proposal import Proposal
from assessor.engine.results import Basis
from assessor.engine.sitting import Sitting
from assessor.engine.tape import Entry, extremes, total_volume, weighted_average
from assessor.engine.wording import between, counted, listed, quantity

_CROWD = 3
"""Among fewer deals than this, one can be worked out from the totals by whoever knows the others."""

_BASES = {
    Basis.DEALS: "Assessed from deals.",
    Basis.QUOTES: "Notional: assessed from bids, offers or indications.",
    Basis.SPREAD: "Notional: assessed from its relation to other prices.",
    Basis.CARRIED: "Notional: the previous assessment was carried forward.",
    Basis.FORMULA: "Calculated from other prices.",
    Basis.JUDGEMENT: "Notional: assessed by judgement.",
}


def write_statement(sitting: Sitting, period: Period, proposal: Proposal) -> str:
    sentences = [_BASES[proposal.basis]]
    if sitting.methodology.method.trades:
        deals = [entry for entry in proposal.used if entry.kind is Kind.DEAL and not entry.is_spread]
        sentences += [_deals(sitting, period, deals), *_shares(proposal.used), *_decisions(sitting, period, proposal)]
    sentences += proposal.disclosures
    if sitting.lookups.substitutes:
        sentences.append(f"It rests on a substitute settlement, through {listed(sorted(sitting.lookups.substitutes))}.")
    return " ".join(sentences)


def _deals(sitting: Sitting, period: Period, deals: Sequence[Entry]) -> str:
    if not deals:
        return "No outright deals were used."
    confidential = sum(deal.confidential for deal in deals)
    if confidential and len(deals) < _CROWD:
        return "The number, sizes and prices of the deals are withheld to protect a confidential report."
    if 0 < confidential < _CROWD:
        return f"{len(deals)} deals; their sizes and prices are withheld to protect a confidential report."

    unit, reference = sitting.methodology.volume_unit, sitting.reference(period)
    price_unit = sitting.methodology.unit + (f" to {sitting.lookups.symbol_read_for(reference)}" if reference else "")
    total = f"{counted(len(deals), 'deal')} for {quantity(total_volume(deals))} {unit}"
    if len(deals) == 1:
        return f"{total} at {sitting.shown(deals[0].value)} {price_unit}."
    average = sitting.shown(tidy(weighted_average(deals), Decimal("0.00001")))
    sizes = [deal.volume for deal in deals]
    if confidential:
        return f"{total}, averaging {average} {price_unit} by volume and {quantity(mean(sizes))} {unit} in size."
    size_range = f"{between(quantity(min(sizes)), quantity(max(sizes)))} {unit} each"
    if min(sizes) != max(sizes):
        size_range += f" (average {quantity(mean(sizes))})"
    price_range = f"{sitting.shown_range(*extremes(deals))} {price_unit}"
    return f"{total}, at {price_range} (average by volume {average}), of {size_range}."


def _shares(used: Sequence[Entry]) -> Iterator[str]:
    kinds = Counter("calendar spread" if entry.is_spread else entry.kind.value for entry in used)
    shares = [
        f"{kind}s {to_step(Decimal(100 * count) / len(used), Decimal(1))}%" for kind, count in kinds.most_common()
    ]
    if shares:
        yield f"Inputs used: {', '.join(shares)}."


def _decisions(sitting: Sitting, period: Period, proposal: Proposal) -> Iterator[str]:
    reasons = Counter(each.input.excluded_for.rstrip(".") for each in sitting.on_time(period))
    for reason, count in sorted(reasons.items()):
        if reason:
            yield f"{counted(count, 'input')} excluded by judgement: {reason}."
    if waived := {rule.value for entry in proposal.used for rule in entry.input.admitted & ADMISSIBLE}:
        yield f"A supervisor admitted inputs that failed screening ({', '.join(sorted(waived))})."
