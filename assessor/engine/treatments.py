"""Accounting for every input."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from assessor.engine.arithmetic import tidy
from assessor.engine.inputs import Kind
from assessor.engine.periods import Period
from assessor.engine.proposal import Proposal
from assessor.engine.results import Basis, Fate, Treatment
from assessor.engine.screening import Screened
from assessor.engine.sitting import Sitting
from assessor.engine.tape import Entry
from assessor.engine.wording import listed

_FINEST = Decimal("0.00000001")


def treat_all(sitting: Sitting, proposals: Mapping[Period, Proposal]) -> Iterator[Treatment]:
    """`proposals` holds the periods that have a price or running differentials."""
    used = {entry.input.id for proposal in proposals.values() for entry in proposal.used}
    reasons = {
        entry.input.id: _why_outranked(sitting, entry, proposal)
        for period, proposal in proposals.items()
        for entry in sitting.valued_entries(period)
        if entry.input.id not in used
    }
    for screened in sitting.screened:
        key = screened.input.id
        rule, detail = sitting.exclusion(screened) or (None, "")
        if rule:
            fate = Fate.EXCLUDED
        elif key in used:
            fate = Fate.USED
        elif key in sitting.awaiting:
            wanted = listed(dict.fromkeys(symbol for symbol, _ in sitting.awaiting[key].missing))
            fate, detail = Fate.USED, f"It waits for {wanted or 'another price'}, and is not in the figures yet."
        else:
            fate, detail = Fate.OUTRANKED, reasons.get(key, "The method made no price for its period.")
        yield Treatment(
            input=key,
            period=screened.placement.period.code,
            fate=fate,
            rule=rule,
            detail=detail,
            value=_value(sitting, screened),
            duplicate_of=sitting.duplicates[key].id if key in sitting.duplicates else "",
        )


def _value(sitting: Sitting, screened: Screened) -> Decimal | None:
    value = sitting.value_so_far(screened)
    return None if value is None else tidy(value, _FINEST)


def _why_outranked(sitting: Sitting, entry: Entry, proposal: Proposal) -> str:
    if reason := proposal.passed_over.get(entry.input.id):
        return reason
    if entry.is_spread:
        return "A calendar spread counts only for its difference, which was not needed."
    if entry.kind is Kind.INDICATION:
        return "An indication is not a firm bid or offer."
    if entry.kind is Kind.DEAL:
        return "A later deal or quote set the price."
    if entry.withdrawn and entry.withdrawn < (entry.replaced or sitting.window.closes):
        return f"It was withdrawn at {sitting.when(entry.withdrawn)}."
    if entry.replaced:
        return f"The same party quoted again at {sitting.when(entry.replaced)}."
    if proposal.basis is Basis.DEALS:
        return "Deals rank above bids and offers."
    return "It did not better the price or the other quotes."
