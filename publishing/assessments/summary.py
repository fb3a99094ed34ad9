"""A market's day in a few figures: what a table of many markets shows, and what decides its next step.

It holds nothing that depends on the clock or on the reader, and names no party, so that it can be kept.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from decimal import Decimal

from assessor.engine.almanac import Almanac
from assessor.engine.arithmetic import midpoint
from assessor.engine.inputs import Kind
from assessor.engine.labels import Label, labels_on
from assessor.engine.methodology import Methodology
from assessor.engine.periods import has_rolled, same_delivery
from assessor.engine.results import Fate, Result
from assessor.engine.tape import Entry, Tape, with_replacements
from assessor.markets.rulebook import MarketDay, Rulebook
from publishing.assessments.alerts import queries as alerts
from publishing.assessments.alerts.background import Activity, activities
from publishing.assessments.alerts.queries import Raised
from publishing.assessments.display import quoted_range
from publishing.assessments.evidence import Working
from publishing.assessments.models import Adjustment, Figures
from publishing.assessments.moves import move, moves, prices_before
from publishing.assessments.proposals import Proposal


@dataclass(frozen=True, slots=True, kw_only=True)
class Judgement:
    by: int
    reason: str
    note: str
    low: Decimal | None
    high: Decimal | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Line:
    """One period. Its figures, but for `outright`, are in the way the market is quoted."""

    period: str
    symbol: str
    delivery: str
    grade: str
    reference: str  # what its differentials are over
    previous: Decimal | None  # the middle of the last released range for the same delivery
    rolled: bool
    bid: Decimal | None
    offer: Decimal | None
    last: Decimal | None
    last_at: datetime | None
    deals: int
    low: Decimal | None
    high: Decimal | None
    outright: Decimal | None  # none until the reference has settled
    basis: str
    is_big_move: bool
    problem: str
    warnings: tuple[str, ...]
    judgement: Judgement | None

    @property
    def middle(self) -> Decimal | None:
        return None if self.low is None or self.high is None else midpoint(self.low, self.high)

    @property
    def move(self) -> Decimal | None:
        return None if self.previous is None or (middle := self.middle) is None else middle - self.previous


@dataclass(frozen=True, slots=True, kw_only=True)
class Excluded:
    key: int
    kind: str
    price: Decimal
    rule: str
    detail: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Summary:
    digest: str
    closes: datetime
    lines: tuple[Line, ...]
    inputs: int = 0
    excluded: tuple[Excluded, ...] = ()
    typed_in: tuple[int, ...] = ()  # the keys of the inputs that count and came from no sheet
    undecided: int = 0  # rulings
    alerts: tuple[Raised, ...] = ()
    missing: tuple[tuple[str, date], ...] = ()
    looked_back: tuple[str, ...] = ()
    activity: Activity | None = None  # of its sources, as the alerts found it
    deeds: tuple[tuple[int, str], ...] = ()  # who did what alone that shaped it

    @property
    def has_price(self) -> bool:
        return any(line.outright is not None for line in self.lines)


def summarise(proposals: Iterable[Proposal]) -> dict[MarketDay, Summary]:
    by_day = {each.working.evidence.day: each for each in proposals}
    if not by_day:
        return {}
    workings, rulebook = [each.working for each in by_day.values()], Rulebook(day.market for day in by_day)
    earlier, activity = prices_before(workings), activities(workings, rulebook.almanac)
    changes = moves(workings, earlier, rulebook.almanac)
    raised = alerts.raised(by_day.values(), changes, almanac=rulebook.almanac, activity=activity)
    found = {}
    for day, proposal in by_day.items():
        working, almanac = proposal.working, rulebook.almanac_on(day)
        summary = replace(
            outline(working, proposal.window.closes, almanac),
            undecided=len(proposal.undecided),
            alerts=tuple(map(Raised.of, raised[day])),
            looked_back=tuple(sorted(proposal.looked_back)),
            activity=activity.get(day),
        )
        found[day] = compared(summary, working.evidence.methodology.rules, working.results, earlier[day.date], almanac)
    return found


def outline(working: Working, closes: datetime, almanac: Almanac) -> Summary:
    """All that the working alone says."""
    day, rules = working.evidence.day, working.evidence.methodology.rules
    labels, tapes = labels_on(rules, day.date, almanac), _tapes(working, closes)
    made = {each.period: each for each in working.evidence.adjustments}
    rows = [(each, working.standings[each.input].input) for each in working.outcome.treatments]
    return Summary(
        digest=working.digest,
        closes=closes,
        lines=tuple(
            line_of(each, labels[each.period], tapes[each.period], rules.reference(each.period), made.get(each.period))
            for each in working.outcome.results
        ),
        inputs=len(rows),
        excluded=tuple(
            Excluded(key=row.key, kind=row.kind, price=row.price, rule=str(each.rule), detail=each.detail)
            for each, row in rows
            if each.fate is Fate.EXCLUDED
        ),
        typed_in=tuple(row.key for each, row in rows if each.fate is Fate.USED and not row.intake_id),
        missing=tuple(working.missing),
        deeds=tuple((hand.by, words) for hand, words in working.deeds),
    )


def line_of(result: Result, label: Label, tape: Tape, usually_over: str = "", made: Adjustment | None = None) -> Line:
    """Not yet compared with the previous price."""
    low, high = quoted_range(result) or (None, None)
    bid, offer, deals = tape.best_bid, tape.best_offer, tape.deals
    return Line(
        period=result.period,
        symbol=result.symbol,
        delivery=label.delivery,
        grade=label.grade,
        reference=result.reference or usually_over,
        previous=None,
        rolled=False,
        bid=bid.value if bid else None,
        offer=offer.value if offer else None,
        last=deals[-1].value if deals else None,
        last_at=deals[-1].time if deals else None,
        deals=len(deals),
        low=low,
        high=high,
        outright=result.mean,
        basis=result.running_basis or result.basis,
        is_big_move=False,
        problem=result.problem,
        warnings=result.warnings,
        judgement=Judgement(by=made.by_id, reason=made.reason, note=made.note, low=made.low, high=made.high)
        if made
        else None,
    )


def compared(
    summary: Summary, rules: Methodology, prices: Sequence[Figures], earlier: Mapping[str, Figures], almanac: Almanac
) -> Summary:
    """With each line set against the last released prices. `prices` are the lines' own, in their order."""
    lines = []
    for line, price in zip(summary.lines, prices, strict=True):
        previous, rolled = _previous(rules, price, earlier, almanac)
        change = move(price, earlier, rules, almanac)
        is_big = bool(change and change.share and change.share * 100 > rules.alerts.big_move_percent)
        lines.append(replace(line, previous=previous, rolled=rolled, is_big_move=is_big))
    return replace(summary, lines=tuple(lines))


def _previous(
    rules: Methodology, now: Figures, earlier: Mapping[str, Figures], almanac: Almanac
) -> tuple[Decimal | None, bool]:
    """After a roll, that of the period which held the same delivery, else the symbol's own, as a carry takes it."""
    dates = [earlier[symbol].date for symbol in rules.symbols if symbol in earlier]
    if not dates or now.period not in rules.period_codes:
        return None, False
    since = max(dates)
    period = same_delivery(rules, now.period, since, now.date, almanac)
    like = None if period is None else earlier.get(rules.symbol(period))
    price = like if like and like.date == since else earlier.get(now.symbol)
    if price is None:
        return None, False
    low, high = (price.differential_low, price.differential_high) if rules.over else (price.low, price.high)
    middle = None if low is None or high is None else midpoint(low, high)
    return middle, has_rolled(rules, now.period, price.date, now.date, almanac)


def _tapes(working: Working, closes: datetime) -> dict[str, Tape]:
    """For each period, the inputs that passed screening and could be valued."""
    entries: dict[str, list[Entry]] = {each.period: [] for each in working.outcome.results}
    for each in working.outcome.treatments:
        if each.fate is not Fate.EXCLUDED and each.value is not None:
            input = working.standings[each.input].for_engine()
            if input.terms.kind is not Kind.INDICATION:
                since, until = input.terms.time.astimezone(UTC), input.terms.until
                entries[each.period].append(
                    Entry(
                        input=input,
                        period=each.period,
                        value=each.value,
                        volume=Decimal(0),
                        dates=None,
                        confidential=False,
                        since=since,
                        withdrawn=until,
                    )
                )
    return {period: Tape(with_replacements(own, closes, by_dates=False), closes) for period, own in entries.items()}
