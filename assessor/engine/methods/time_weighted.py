"""The mean of one mark for each minute of the window."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal, localcontext
from itertools import groupby

from assessor.engine.almanac import Almanac
from assessor.engine.arithmetic import CONTEXT, mean, to_step
from assessor.engine.errors import EngineError
from assessor.engine.facts import Facts
from assessor.engine.inputs import Kind
from assessor.engine.lookups import NoPrice
from assessor.engine.months import month_end, month_start
from assessor.engine.periods import Period
from assessor.engine.prices import Book, KnownPrice
from assessor.engine.proposal import Proposal
from assessor.engine.results import Basis
from assessor.engine.schema.fields import in_period
from assessor.engine.schema.methods import TimeWeighted
from assessor.engine.sitting import Sitting
from assessor.engine.tape import Entry, Tape, lowest
from assessor.engine.wording import counted, figure

_MINUTE = timedelta(minutes=1)


@dataclass(frozen=True, slots=True)
class MinuteMark:
    minute: datetime  # its start, in the market's zone
    value: Decimal  # at its end, in the way the market is quoted
    cause: str  # what set that value, with no party named


@dataclass(frozen=True, slots=True)
class _Move:
    entry: Entry
    value: Decimal
    cap: Entry | None = None  # the offer that held a bid down


@dataclass(frozen=True, slots=True)
class _Marking:
    start: tuple[str, ...]  # how the starting value was found
    marks: list[MinuteMark]
    moves: list[_Move]  # those that set a mark


def minute_marks(facts: Facts, book: Book, almanac: Almanac, period: str = "") -> tuple[MinuteMark, ...]:
    """The marks behind a time-weighted price, for its workbook."""
    method = facts.methodology.method
    if not isinstance(method, TimeWeighted) or period not in facts.methodology.period_codes:
        raise EngineError(f"{facts.methodology.symbol(period)} is not a time-weighted price.")
    with localcontext(CONTEXT):
        sitting = Sitting(facts, book, almanac)
        try:
            return tuple(_mark(method, sitting, sitting.period(period)).marks)
        except NoPrice as no_price:
            raise EngineError(no_price.problem) from None


def propose_time_weighted(method: TimeWeighted, sitting: Sitting, period: Period) -> Proposal:
    marking = _mark(method, sitting, period)
    steps = list(marking.start)
    for (value, cause), run in groupby(marking.marks, key=lambda mark: (mark.value, mark.cause)):
        minutes = list(run)
        span = f"{counted(len(minutes), 'minute')} from {sitting.when(minutes[0].minute)}"
        steps.append(f"{span} at {sitting.shown(value)}, set by {cause}.")
    value = mean(mark.value for mark in marking.marks)
    steps.append(f"The mean of the {counted(len(marking.marks), 'mark')} is {sitting.shown(value)}.")
    used = tuple(dict.fromkeys(entry for move in marking.moves for entry in (move.entry, move.cap) if entry))
    basis = Basis.DEALS if any(entry.kind is Kind.DEAL for entry in used) else Basis.QUOTES if used else Basis.SPREAD
    return Proposal(low=value, high=value, basis=basis, used=used, steps=tuple(steps))


def _mark(method: TimeWeighted, sitting: Sitting, period: Period) -> _Marking:
    tape = sitting.tape(period)
    events = [entry for entry in tape.entries if entry.kind is not Kind.INDICATION and not entry.is_spread]
    if events and events[0].kind is Kind.DEAL:  # it sets every earlier mark, so the reference value plays no part
        value, start = events[0].value, ("The day opens with a deal.",)
    else:
        try:
            value, start = _reference_value(method, sitting, period)
        except NoPrice as no_price:
            first = next((place for place, entry in enumerate(events) if entry.kind is Kind.DEAL), None)
            if first is None:
                raise
            sitting.put_off((entry.input for entry in events[:first]), no_price)
            events = events[first:]
            value, start = events[0].value, ("Until the reference value is known, the day opens with the first deal.",)
    moves = list(_moves(tape, events, value))

    opens, closes = sitting.window.opens, sitting.window.closes
    count = max(1, -((opens - closes) // _MINUTE))
    marks, counted_moves, place = [], [], 0
    for number in range(1, count + 1):
        end = opens + _MINUTE * number
        while place + 1 < len(moves) and (moves[place + 1].entry.time < end or number == count):
            place += 1
        minute = (end - _MINUTE).astimezone(sitting.methodology.tz)
        if not moves:
            marks.append(MinuteMark(minute, value, "the reference value"))
            continue
        marks.append(MinuteMark(minute, moves[place].value, _cause(sitting, moves[place])))
        counted_moves.append(moves[place])
    return _Marking(start, marks, counted_moves)


def _moves(tape: Tape, events: list[Entry], value: Decimal) -> Iterator[_Move]:
    offers = tape.outright(Kind.OFFER)
    for entry in events:
        move = _Move(entry, entry.value)
        if entry.kind is Kind.BID:
            cap = lowest(offer for offer in offers if offer.time <= entry.time and offer.stands_at(entry.time))
            if cap and cap.value < entry.value:
                move = _Move(entry, cap.value, cap)
        passes = move.value > value if entry.kind is Kind.BID else move.value < value
        if passes or entry.kind is Kind.DEAL:
            value = move.value
            yield move


def _cause(sitting: Sitting, move: _Move) -> str:
    return sitting.named(move.entry) + (f", held to {sitting.named(move.cap)}" if move.cap else "")


def _reference_value(method: TimeWeighted, sitting: Sitting, period: Period) -> tuple[Decimal, tuple[str]]:
    symbol, day = in_period(method.reference_value, period.code), sitting.day
    usual = sitting.methodology.reference(period.code)
    if supplied := sitting.lookups.on(symbol, day):
        value = supplied.mean
        if usual != sitting.reference(period):
            value += sitting.price_of(usual) - sitting.settlement(period)
        return value, (f"The value starts at {sitting.shown(value)}, supplied as {symbol}.",)
    if method.swaps is None:
        raise NoPrice.for_want_of([(symbol, day)])
    try:
        near, far = sitting.lookups.need_all((in_period(swap, period.code), day) for swap in method.swaps)
    except NoPrice as no_price:
        raise NoPrice(f"{no_price.problem} Nor is {symbol} supplied.", no_price.missing) from None
    near_middle, far_middle = _days_to_middle(sitting, near, 0), _days_to_middle(sitting, far, 1)
    if near_middle == far_middle:
        raise NoPrice(f"{near.symbol} and {far.symbol} cover the same days, so they give no slope.")
    today = near.mean - (far.mean - near.mean) * near_middle / (far_middle - near_middle)
    extended = to_step(today, method.reference_step)
    value = extended - sitting.settlement(period)
    return value, (
        f"{near.symbol} at {figure(near.mean)} and {far.symbol} at {figure(far.mean)}, extended to the day, give "
        f"{figure(extended)}, so the value starts at {sitting.shown(value)}.",
    )


def _days_to_middle(sitting: Sitting, swap: KnownPrice, months_ahead: int) -> Decimal:
    """To the middle of the days that a swap has left. With no dates, it is taken for that calendar month."""
    day = sitting.day
    start = max(swap.delivery_start or month_start(day, months_ahead), day)
    end = swap.delivery_end or month_end(day, months_ahead)
    return Decimal((start - day).days + (end - day).days) / 2
