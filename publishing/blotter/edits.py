"""Moving and setting many rows at once, with one reason. Low and high are levels; the rest are changes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from assessor.audit.trail import action
from assessor.markets import locks
from assessor.markets.access import Right, markets_for, require_assessor
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from assessor.refusals import Conflict, Invalid
from publishing.assessments import judgement
from publishing.assessments.drafting import require_assessable
from publishing.assessments.judgement import Departure
from publishing.assessments.models import AdjustmentReason, Assessment
from publishing.assessments.plausibility import Yardstick
from publishing.assessments.proposals import Proposal, propose
from publishing.assessments.summary import Line, summarise


@dataclass(frozen=True, kw_only=True)
class Edit:
    """What an editor wants for one period, in the way the market is quoted."""

    day: MarketDay
    period: str = ""
    seen: str | None = None  # the day's digest
    low: Decimal | None = None  # an end that is left out stays as it is
    high: Decimal | None = None
    move: Decimal | None = None  # from the previous price
    shift: Decimal | None = None  # from where it stands
    follow: str = ""  # a symbol of the same day and report, whose move it takes
    restore: bool = False  # back to the method
    plus: frozenset[str] = frozenset()  # the ends that were typed with a plus sign

    @property
    def key(self) -> str:
        return f"{self.day.market.code}_{self.day.date}_{self.day.edition}/{self.period}"


class Changed(Conflict):
    """Each of `problems` is about the edit with that key."""

    def __init__(self, problems: Mapping[str, str]) -> None:
        super().__init__("stale", " ".join(dict.fromkeys(problems.values())))
        self.problems = problems


class Plan:
    """The edits as departures from the days as they stand. Raises `Invalid`, by the edits' keys, or `Changed`."""

    def __init__(self, edits: Sequence[Edit], by: User) -> None:
        days = list(dict.fromkeys(edit.day for edit in edits))
        require_assessor(by, *{day.market for day in days})
        require_assessable(days)
        if not edits or len({edit.key for edit in edits}) < len(edits):
            raise Invalid(edits="Give at least one change, and no two for the same period.")
        self._edits, self._followed = edits, _followed(edits, by)
        self._proposals = propose(list(dict.fromkeys([*days, *self._followed.values()])))
        self._lines = {
            (day, line.period): line for day, it in summarise(self._proposals.values()).items() for line in it.lines
        }
        if changed := {edit.key: self._change(edit) for edit in edits if edit.seen not in (None, self._digest(edit))}:
            raise Changed(changed)
        self.departures: dict[Edit, Departure] = {}
        self.remarks: dict[tuple[MarketDay, str], str] = {}
        problems = {}
        for edit in edits:
            try:
                self._plan(edit)
            except ValueError as error:
                problems[edit.key] = f"{self._name(edit)}: {error}"
        if problems:
            raise Invalid(**problems)

    def questions(self) -> dict[Edit, str]:
        """About the figures that are far from the market, or that may have been meant as moves."""
        yardsticks = {day: Yardstick(proposal.working) for day, proposal in self._proposals.items()}
        asked = {}
        for edit, it in self.departures.items():
            ends = {"low": it.low, "high": it.high}
            doubts = (
                yardsticks[edit.day].of_figure(edit.period, end, value, plus=end in edit.plus, reference=it.reference)
                for end, value in sorted(ends.items(), key=lambda each: getattr(edit, each[0]) is None)
                if value is not None
            )
            if doubt := next(filter(None, doubts), ""):
                asked[edit] = f"{self._name(edit)}: {doubt}"
        return asked

    def _plan(self, edit: Edit) -> None:
        if (line := self._lines.get((edit.day, edit.period))) is None:
            raise ValueError("there is no such period.")
        if self._proposals[edit.day].working.evidence.frozen:
            raise ValueError("a statistic of postings is not set by hand.")
        is_level = edit.low is not None or edit.high is not None
        if sum([is_level, edit.move is not None or bool(edit.follow), edit.shift is not None, edit.restore]) != 1:
            raise ValueError("give levels, a move or a shift, or go back to the method; one of these.")
        if edit.restore:
            if line.judgement is None:
                raise ValueError("it already follows the method.")
            return
        low, high = _levels(edit, line) if is_level else _shifted(line, self._shift(edit, line))
        if high < low:
            raise ValueError(f"the high, {high:f}, would be below the low, {low:f}.")
        # A reference month or a last that was chosen before stays, or the figures would change their meaning.
        made = next(
            (it for it in self._proposals[edit.day].working.evidence.adjustments if it.period == edit.period), None
        )
        last, reference = (made.last, made.reference) if made else (None, "")
        self.departures[edit] = Departure(period=edit.period, low=low, high=high, last=last, reference=reference)
        if edit.follow:
            self.remarks[edit.day, edit.period] = f"It follows {edit.follow}, which moved by {self._move(edit):+f}."

    def _shift(self, edit: Edit, line: Line) -> Decimal:
        if edit.shift is not None:
            return edit.shift
        if line.move is None:
            raise ValueError("it has no previous price to move from. Give its low and high.")
        return self._move(edit) - line.move

    def _move(self, edit: Edit) -> Decimal:
        if not edit.follow:
            assert edit.move is not None
            return edit.move
        day = self._followed[edit]
        leader = self._lines.get((day, edit.follow.partition(".")[2]))
        if leader is None or leader.move is None:
            raise ValueError(f"{edit.follow} has no move to follow.")
        if (unit := _unit(self._proposals[day])) != (own := _unit(self._proposals[edit.day])):
            raise ValueError(f"it is in {own}, and {edit.follow} moves in {unit}.")
        if edit.move not in (None, leader.move):
            raise ValueError(f"{edit.follow} has now moved by {leader.move:+f}, not {edit.move:+f}. Follow it again.")
        return leader.move

    def _digest(self, edit: Edit) -> str:
        return self._proposals[edit.day].working.digest

    def _change(self, edit: Edit) -> str:
        made = max(self._proposals[edit.day].working.evidence.adjustments, key=lambda each: each.pk, default=None)
        who = f" Its latest adjustment is by {made.by}." if made else ""
        return f"{edit.day.market.name} has changed since you saw it.{who} Look at it, then save again."

    def _name(self, edit: Edit) -> str:
        line = self._lines.get((edit.day, edit.period))
        return edit.day.market.name + (f", {line.delivery if line else edit.period}" if edit.period else "")


@action
def apply(edits: Sequence[Edit], *, reason: AdjustmentReason | None, note: str, by: User) -> list[Assessment]:
    """All of them or none. Each market gets its own record of judgement. Going back to the method needs no reason."""
    markets = {edit.day.market for edit in edits}
    require_assessor(by, *markets)
    locks.lock(markets)
    plan, departures, restored = Plan(edits, by), defaultdict(list), defaultdict(list)
    for edit, departure in plan.departures.items():
        departures[edit.day].append(departure)
    for edit in edits:
        if edit.restore:
            restored[edit.day].append(edit.period)
    return judgement.adjust_all(departures, restored, reason=reason, note=note, remarks=plan.remarks, by=by)


def _followed(edits: Sequence[Edit], by: User) -> dict[Edit, MarketDay]:
    following = [edit for edit in edits if edit.follow]
    markets = markets_for(by, Right.DESK).in_bulk({locks.code_of(it.follow) for it in following}, field_name="code")
    rulebook, days = Rulebook(markets.values()), {}
    for edit in following:
        market = markets.get(locks.code_of(edit.follow))
        day = MarketDay(market, edit.day.date, edit.day.edition) if market else None
        if day is None or not rulebook.publishes(day) or rulebook.rules(day).is_freeze:
            raise Invalid(**{edit.key: f"{edit.follow} is not one of your symbols on that day."})
        if day.market.report_id != edit.day.market.report_id:  # whose readers would find its move in the note
            raise Invalid(**{edit.key: f"{edit.follow} is in another report. Follow a symbol of the same report."})
        days[edit] = day
    return days


def _levels(edit: Edit, line: Line) -> tuple[Decimal, Decimal]:
    low = next(each for each in (edit.low, line.low, edit.high) if each is not None)
    return low, next(each for each in (edit.high, line.high, low) if each is not None)


def _shifted(line: Line, shift: Decimal) -> tuple[Decimal, Decimal]:
    if line.low is None or line.high is None:
        raise ValueError("it has no price to move. Give its low and high.")
    return line.low + shift, line.high + shift


def _unit(proposal: Proposal) -> str:
    return proposal.working.evidence.methodology.rules.unit
