"""One level for each month, strip and spread that the market gave a view on."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from statistics import median

from assessor.engine.arithmetic import mean
from assessor.engine.inputs import Kind
from assessor.engine.months import month_start, months_apart
from assessor.engine.periods import Period
from assessor.engine.results import Basis
from assessor.engine.schema.methods import Curve
from assessor.engine.sitting import Sitting
from assessor.engine.tape import Entry, Tape, highest, lowest
from assessor.engine.wording import between, figure, listed, month_name

Months = tuple[date, ...]

_FEWEST_FOR_OUTLIERS = 3


@dataclass(frozen=True, slots=True)
class Level:
    months: Months
    less: Months  # the other leg of a spread
    value: Decimal
    basis: Basis
    used: tuple[Entry, ...]
    step: str


def months_of(period: Period) -> Months:
    return _months(period.start, period.end) if period.start and period.end else ()


def months_name(months: Months) -> str:
    return between(month_name(months[0]), month_name(months[-1]))


def read_levels(method: Curve, sitting: Sitting) -> tuple[list[Level], dict[str, str]]:
    """The levels, shortest and nearest first, and by input id why any mark was set aside."""
    views: dict[tuple[Months, Months], list[Entry]] = defaultdict(list)
    for period in sitting.periods:
        for entry in sitting.tape(period).entries:
            less = months_of(sitting.period(entry.input.terms.spread_period)) if entry.is_spread else ()
            views[_months(*entry.dates) if entry.dates else months_of(period), less].append(entry)
    levels, set_aside = [], dict[str, str]()
    for (months, less), entries in sorted(views.items(), key=lambda view: (len(view[0][0] + view[0][1]), view[0])):
        tape = Tape(tuple(sorted(entries, key=lambda entry: entry.time)), sitting.window.closes)
        if used := _marks(method, tape, set_aside) or _firm(tape):
            value = mean(entry.value for entry in used)
            tenor = months_name(months) + (f" less {months_name(less)}" if less else "")
            step = f"{tenor} is {figure(value)}, from {listed(map(sitting.named, used))}."
            basis = Basis.DEALS if used[0].kind is Kind.DEAL else Basis.QUOTES
            levels.append(Level(months, less, value, basis, tuple(used), step))
    return levels, set_aside


def _marks(method: Curve, tape: Tape, set_aside: dict[str, str]) -> list[Entry]:
    given = [entry for entry in tape.entries if entry.kind is Kind.INDICATION and entry.stands_at(tape.closes)]
    latest = list({entry.input.source or entry.input.id: entry for entry in given}.values())
    kept = latest
    if len(latest) >= _FEWEST_FOR_OUTLIERS:
        middle = median(entry.value for entry in latest)
        # A spread is a small number, of which a percentage means little: only a set distance can rule one out.
        share = Decimal(0) if latest[0].is_spread else abs(middle) * method.outlier_percent / 100
        reach = max(share, method.outlier_distance)
        kept = [entry for entry in latest if not reach or abs(entry.value - middle) <= reach] or latest
    for entry in given:
        if entry not in latest:
            set_aside[entry.input.id] = "The same source gave a later mark."
        elif entry not in kept:
            set_aside[entry.input.id] = "It is an outlier: too far from the median of the marks."
    return kept


def _firm(tape: Tape) -> list[Entry]:
    """The latest deal, else the best bid and offer at the close."""
    if deals := [entry for entry in tape.entries if entry.kind is Kind.DEAL]:
        return deals[-1:]
    standing = [entry for entry in tape.entries if entry.stands_at(tape.closes)]
    bid = highest(entry for entry in standing if entry.kind is Kind.BID)
    offer = lowest(entry for entry in standing if entry.kind is Kind.OFFER)
    return [bid, offer] if bid and offer else []


def _months(first: date, last: date) -> Months:
    return tuple(month_start(first, ahead) for ahead in range(months_apart(first, last) + 1))
