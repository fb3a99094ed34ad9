"""The assessment of one market, date and edition: a pure function of what was recorded."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from decimal import localcontext
from functools import partial

from assessor.engine import running
from assessor.engine.adjustments import adjust, check_adjustment
from assessor.engine.almanac import Almanac, NotingAlmanac
from assessor.engine.arithmetic import CONTEXT
from assessor.engine.errors import EngineError
from assessor.engine.facts import Facts
from assessor.engine.figures import with_figures
from assessor.engine.freezes.assess import assess_freeze
from assessor.engine.inputs import Rule
from assessor.engine.lookups import NoPrice
from assessor.engine.methods import proposer
from assessor.engine.periods import Period
from assessor.engine.prices import Book
from assessor.engine.proposal import Proposal
from assessor.engine.results import Basis, Outcome, Result
from assessor.engine.schema.fields import market_of
from assessor.engine.sitting import Sitting
from assessor.engine.statement import write_statement
from assessor.engine.treatments import treat_all
from assessor.engine.wording import between, counted, days_name, figure


def assess(facts: Facts, book: Book, almanac: Almanac) -> Outcome:
    """Price every period. One that cannot be priced gets the basis `none`, and holds up no other."""
    _check(facts)
    noting = NotingAlmanac(almanac)
    with localcontext(CONTEXT):
        if statistic := facts.methodology.statistic:
            return assess_freeze(statistic, facts, book, noting)
        sitting = Sitting(facts, book, noting)
        results, proposals = _price_all(sitting, facts.engine)
        return Outcome(
            results=results,
            treatments=tuple(treat_all(sitting, proposals)),
            read=sitting.lookups.read,
            consulted=dict(sorted(noting.answers.items())),
            engine=running.SINCE if sitting.is_running else 1,
        )


def results_without(
    left_out: Iterable[str], facts: Facts, book: Book, almanac: Almanac, *, worded: bool = True
) -> dict[str, tuple[Result, ...]]:
    """For each of these inputs, what `assess` would give without it. The inputs are screened only once.

    Unless `worded`, a price has no explanation or statement, which take longer than its figures.
    """
    _check(facts)
    with localcontext(CONTEXT):
        whole = Sitting(facts, book, almanac)
        return {id: _price_all(whole.without(id), facts.engine, worded=worded)[0] for id in left_out}


def _price_all(
    sitting: Sitting, engine: int, *, worded: bool = True
) -> tuple[tuple[Result, ...], dict[Period, Proposal]]:
    propose = proposer(sitting)
    results, proposals, unsettled = {}, {}, {}
    for period in sitting.periods:
        sitting.lookups.substitutes = set()
        try:
            proposal = _proposal(sitting, period, propose)
            priced = _priced(sitting, period, proposal)
            results[period] = _worded(priced, sitting, period, proposal) if worded else priced
            proposals[period] = proposal
        except NoPrice as no_price:
            results[period] = _unpriced(sitting, period, no_price)
            if engine >= running.SINCE and running.awaits_settlement(sitting, no_price):
                unsettled[period] = no_price
    if unsettled:  # last, so that no price can rest on a tape with inputs left out
        sitting.is_running = True
        propose = partial(_proposal, sitting, propose=proposer(sitting))
        for period, cause in unsettled.items():
            so_far = running.run(sitting, period, propose, cause)
            results[period] = _unpriced(sitting, period, so_far.awaited)
            if so_far.proposal:
                results[period] = running.with_running(results[period], sitting, period, so_far.proposal)
                proposals[period] = so_far.proposal
    return tuple(results.values()), proposals


def _check(facts: Facts) -> None:
    if len({input.id for input in facts.inputs}) < len(facts.inputs):
        raise EngineError("Two inputs have the same id.")
    if len({adjustment.period for adjustment in facts.adjustments}) < len(facts.adjustments):
        raise EngineError("A period has two adjustments.")
    for adjustment in facts.adjustments:
        if refused := check_adjustment(facts.methodology, adjustment):
            raise EngineError(" ".join(refused.values()))


def _proposal(sitting: Sitting, period: Period, propose: Callable[[Period], Proposal]) -> Proposal:
    adjustment = sitting.adjustments.get(period.code)
    if adjustment and adjustment.not_assessed:
        raise NoPrice(f"Not assessed: {adjustment.reason.rstrip('.')}.")
    proposed: Proposal | NoPrice
    try:
        proposed = propose(period)
    except NoPrice as no_price:
        proposed = no_price
    if adjustment:
        return adjust(sitting, adjustment, proposed)
    if isinstance(proposed, NoPrice):
        raise proposed
    return proposed


def _priced(sitting: Sitting, period: Period, proposal: Proposal) -> Result:
    reference = sitting.lookups.symbol_read_for(sitting.reference(period))
    settlement = sitting.settlement(period) if reference else None
    result = with_figures(_blank(sitting, period), proposal, sitting.methodology.rounding, settlement)
    substitutes = sorted(sitting.lookups.substitutes)
    return replace(
        result,
        basis=proposal.basis,
        reference=reference,
        substitute=bool(substitutes),
        warnings=(
            *proposal.warnings,
            *_rolled_apart(sitting, period),
            *(f"{symbol} rests on a substitute settlement." for symbol in substitutes),
        ),
    )


def _worded(result: Result, sitting: Sitting, period: Period, proposal: Proposal) -> Result:
    steps = [*_preamble(sitting, period), *proposal.steps]
    if result.reference:
        steps.append(f"{result.reference} at {figure(sitting.settlement(period))} is added to give the outright price.")
    published = f"{between(f'{result.low:f}', f'{result.high:f}')} {result.unit}"
    steps.append(f"The price is {published}" + ("." if result.low == result.high else f", mean {result.mean:f}."))
    return replace(result, explanation=tuple(steps), statement=write_statement(sitting, period, proposal))


def _rolled_apart(sitting: Sitting, period: Period) -> Iterator[str]:
    """A warning for each price read under this period's code that a moved roll has put on another delivery."""

    def is_moved(market: str) -> bool:
        return sitting.almanac.moved_roll(market, sitting.day) is not None

    for price in sitting.lookups.read_of_period(period.code, sitting.day):
        start, end = price.delivery_start, price.delivery_end
        if not (start and end) or period.end in (None, end):
            continue
        if is_moved(market_of(price.symbol)) != is_moved(sitting.methodology.code):
            yield (
                f"{price.symbol} is for {days_name(start, end)}, and this price is for {period.label}: "
                "the roll was moved in only one of the two markets."
            )


def _unpriced(sitting: Sitting, period: Period, no_price: NoPrice) -> Result:
    adjustment = sitting.adjustments.get(period.code)
    return replace(
        _blank(sitting, period),
        problem=no_price.problem,
        missing=no_price.missing,
        explanation=(*_preamble(sitting, period), no_price.problem),
        statement=no_price.problem if adjustment and adjustment.not_assessed else "Not assessed.",
    )


def _blank(sitting: Sitting, period: Period) -> Result:
    return Result(
        symbol=period.symbol,
        period=period.code,
        date=sitting.day,
        unit=sitting.methodology.unit,
        delivery_start=period.start,
        delivery_end=period.end,
        basis=Basis.NONE,
    )


def _preamble(sitting: Sitting, period: Period) -> Iterator[str]:
    if period.note:
        yield period.note
    if not (inputs := sitting.on_time(period)):
        return
    rules = Counter(exclusion[0] for screened in inputs if (exclusion := sitting.exclusion(screened)))
    excluded = ", ".join(f"{rules[rule]} for {rule}" for rule in Rule if rule in rules)
    yield f"{counted(len(inputs), 'input')} came in by the cut-off. Excluded: {excluded or 'none'}."
