"""A forward curve. The months are priced together, and every longer period is the mean of its months."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from assessor.engine.arithmetic import mean, midpoint
from assessor.engine.inputs import Kind
from assessor.engine.lookups import NoPrice
from assessor.engine.methods.curve_marks import Level, Months, months_name, months_of, read_levels
from assessor.engine.months import months_apart
from assessor.engine.periods import Period
from assessor.engine.previous import Previous, carry, find_previous
from assessor.engine.proposal import Proposal, single
from assessor.engine.results import Basis
from assessor.engine.schema.methods import Curve
from assessor.engine.sitting import Sitting
from assessor.engine.wording import figure, listed, month_name

_WEAKEST_FIRST = (Basis.JUDGEMENT, Basis.CARRIED, Basis.SPREAD, Basis.QUOTES, Basis.DEALS)
_FILLED = "No input covered this month: it was filled from the rest of the curve."


class CurveBuilder:
    def __init__(self, method: Curve, sitting: Sitting) -> None:
        self._method = method
        self._sitting = sitting
        self._monthly = {months[0]: period for period in sitting.periods if len(months := months_of(period)) == 1}
        self._edits = {
            months_of(sitting.period(code)): (midpoint(edit.low, edit.high), edit.reason.rstrip("."))
            for code, edit in sorted(sitting.adjustments.items())
            if edit.low is not None and edit.high is not None and not edit.not_assessed
        }
        self._withheld = [
            months_of(sitting.period(code)) for code, edit in sitting.adjustments.items() if edit.not_assessed
        ]
        self._points: dict[date, Proposal] = {}
        self._set_aside: dict[str, str] | None = None  # None until the curve is built

    def propose(self, period: Period) -> Proposal:
        set_aside = self._set_aside if self._set_aside is not None else self._build()
        months = months_of(period)
        if lacking := [month for month in months if month not in self._points or (month,) in self._withheld]:
            raise NoPrice(f"Nothing prices {listed(map(month_name, lacking))}: no input, neighbours or earlier price.")
        proposal = self._points[months[0]] if len(months) == 1 else self._mean_of(months)
        if months in self._edits and len(months) > 1 and all((month,) in self._edits for month in months):
            proposal = proposal.warning("This period and all its months were edited: check that they agree.")
        return replace(proposal, passed_over=self._reasons(period, set_aside))

    def _build(self) -> dict[str, str]:
        levels, self._set_aside = read_levels(self._method, self._sitting)
        for level in levels:
            if len(level.months) == 1 and not level.less:
                self._points[level.months[0]] = single(level.value, level.basis, level.step, used=level.used)
        for months, (value, _) in self._edits.items():
            if len(months) == 1:  # the adjustment itself is applied and explained afterwards
                self._points[months[0]] = single(value, Basis.JUDGEMENT)
        for level in levels:
            if len(level.months) > 1 and not level.less:
                self._fit(level.months, level.value, level)
        spreads = [level for level in levels if level.less]
        while any(self._follow(spread) for spread in spreads):
            pass
        self._fill_gaps()
        for months in sorted((months for months in self._edits if len(months) > 1), key=len):
            self._move_to_edit(months)
        return self._set_aside

    def _fit(self, months: Months, target: Decimal, level: Level) -> bool:
        """Price the months that have no price yet so that all of them average `target`, in their previous shape."""
        open_months = [month for month in months if month not in self._points]
        if not open_months:
            return False
        shape = dict.fromkeys(open_months, Decimal(0))
        if len(open_months) > 1:
            earlier = {month: previous.price.mean for month in open_months if (previous := self._previous(month))}
            shape = earlier if len(earlier) == len(open_months) else shape
        settled = sum(self._points[month].low for month in months if month in self._points)
        lift = (target * len(months) - settled - sum(shape.values())) / len(open_months)
        step = f"This month is set so that {months_name(months)} comes to {figure(target)}."
        for month in open_months:
            self._points[month] = single(shape[month] + lift, Basis.SPREAD, level.step, step, used=level.used)
        return True

    def _follow(self, spread: Level) -> bool:
        for known, other, gap in (
            (spread.months, spread.less, -spread.value),
            (spread.less, spread.months, spread.value),
        ):
            if all(month in self._points for month in known):
                return self._fit(other, mean(self._points[month].low for month in known) + gap, spread)
        return False

    def _fill_gaps(self) -> None:
        marked = sorted(self._points)
        wanted = {month for period in self._sitting.periods for month in months_of(period)}
        for month in sorted(wanted.difference(marked)):
            before = [other for other in marked if other < month][-1:]
            after = [other for other in marked if other > month][:1]
            if filled := self._filled(month, before + after):
                self._points[month] = filled

    def _filled(self, month: date, neighbours: list[date]) -> Proposal | None:
        carried = None
        if previous := self._previous(month):
            carried = carry(self._sitting, self._monthly[month], previous)
            carried = replace(carried, low=previous.price.mean, high=previous.price.mean)
            moves = {
                other: self._points[other].low - earlier.price.mean
                for other in neighbours
                if (earlier := self._previous(other)) and earlier.price.date == previous.price.date
            }
            if moves:
                move = _on_the_line(month, moves)
                step = f"It moves by {figure(move, signed=True)}, in line with {listed(map(month_name, moves))}."
                return replace(carried.shifted(move, Basis.SPREAD, step), disclosures=(_FILLED,))
        if len(neighbours) < 2:
            return carried
        value = _on_the_line(month, {other: self._points[other].low for other in neighbours})
        step = f"It lies on the straight line between {listed(map(month_name, neighbours))}."
        return replace(single(value, Basis.SPREAD, step), disclosures=(_FILLED,))

    def _move_to_edit(self, months: Months) -> None:
        """Make a quarter's months agree with an editor's figure for it. Months edited in their own right stay."""
        value, reason = self._edits[months]
        edited = {month for other in self._edits if len(other) < len(months) for month in other}
        free = [month for month in months if month not in edited]
        points = {month: self._points.get(month) or single(value, Basis.JUDGEMENT) for month in months}
        shortfall = value * len(months) - sum(point.low for point in points.values())
        note = f"It was moved to agree with an editor's figure for {months_name(months)}: {reason}."
        for month in free:
            moved = points[month].shifted(shortfall / len(free), Basis.JUDGEMENT, note)
            self._points[month] = replace(moved, disclosures=(*moved.disclosures, note))

    def _mean_of(self, months: Months) -> Proposal:
        points, step = [self._points[month] for month in months], self._sitting.methodology.rounding.of("mean")
        published = [step.apply(point.low) for point in points]
        parts = listed(f"{month_name(month)} at {value:f}" for month, value in zip(months, published, strict=True))
        basis = min((point.basis for point in points), key=_WEAKEST_FIRST.index)
        used = tuple(dict.fromkeys(entry for point in points for entry in point.used))
        proposal = single(mean(published), basis, f"It is the mean of {parts}.", used=used)
        return replace(proposal, disclosures=("It is the mean of its months.",))

    def _previous(self, month: date) -> Previous | None:
        """The month's own last price, under whichever code it had then."""
        previous = find_previous(self._sitting, self._monthly[month]) if month in self._monthly else None
        return previous if previous and previous.same_delivery else None

    def _reasons(self, period: Period, set_aside: dict[str, str]) -> dict[str, str]:
        return {
            entry.input.id: set_aside.get(entry.input.id, "Inputs of a higher rank priced its months.")
            for entry in self._sitting.tape(period).entries
            if entry.kind in (Kind.DEAL, Kind.INDICATION) and entry.stands_at(self._sitting.window.closes)
        }


def _on_the_line(month: date, points: dict[date, Decimal]) -> Decimal:
    """The value at a month on the line through two points, or level with a single one."""
    first, last = min(points), max(points)
    if first == last:
        return points[first]
    return points[first] + (points[last] - points[first]) * months_apart(first, month) / months_apart(first, last)
