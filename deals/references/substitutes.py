"""When an exchange does not settle, an editor proposes a value and another supervisor decides on it."""

from datetime import date
from decimal import Decimal

from assessor import clock
from assessor.audit import trail
from assessor.audit.deciding import require_decidable
from assessor.audit.trail import action
from assessor.markets.locks import code_of
from assessor.markets.rulebook import written
from assessor.people.models import User
from assessor.refusals import Conflict, Invalid, require_text
from deals.references import plausible
from deals.references.access import require_decider
from deals.references.actions import begin_entry, big_move, revise
from deals.references.models import ReferencePrice, Series, Substitute, SubstituteDecision
from deals.references.queries import latest_revision, undecided_substitutes
from deals.references.series import hold


@action
def propose(
    symbol: str, day: date, value: Decimal, *, reason: str, confirmed: bool = False, query_range: bool = False, by: User
) -> Substitute:
    """An implausible value is marked. With `query_range` it has to be confirmed too."""
    series = begin_entry(symbol, day, value, by)
    require_text(reason=reason)
    _require_unsettled(series, day)
    if undecided_substitutes().filter(series=series, date=day).exists():
        raise Conflict("undecided", f"A substitute for {symbol} on {written(day)} is waiting for a supervisor.")
    move, doubt = big_move(series, day, value), plausible.doubt(series, value)
    if (move or (doubt and query_range)) and not confirmed:
        raise Invalid(confirmed=f"{doubt} {move} If that is right, confirm it.".strip())
    substitute = Substitute.objects.create(
        series=series,
        date=day,
        value=value,
        reason=reason,
        big_move=bool(move),
        implausible=bool(doubt),
        by=by,
        at=clock.now(),
    )
    summary = f"Proposed a substitute for {symbol} on {written(day)}"
    trail.enter("substitute.proposed", summary, by=by, about=[series, substitute], why=reason, after={"value": value})
    return substitute


@action
def decide(substitute: Substitute, *, approved: bool, note: str = "", by: User) -> SubstituteDecision:
    """The price goes on record in its proposer's name, since deciding disqualifies nobody."""
    series, day = substitute.series, substitute.date
    require_decider(by, code_of(series.symbol))
    hold([series])
    require_decidable(SubstituteDecision, substitute, approved=approved, note=note, by=by)
    decision = SubstituteDecision.objects.create(
        substitute=substitute, approved=approved, note=note, by=by, at=clock.now()
    )
    prices = []
    if approved:
        details = {
            "reason": substitute.reason,
            "big_move": substitute.big_move,
            "implausible": substitute.implausible,
            "by": substitute.by,
        }
        previous = _require_unsettled(series, day)
        prices.append(revise(series, day, previous, substitute.value, substitute=decision, **details))
    verb = "approved" if approved else "rejected"
    summary, after = f"{verb.capitalize()} the substitute for {series} on {written(day)}", {"value": substitute.value}
    trail.enter(f"substitute.{verb}", summary, by=by, about=[series, substitute, *prices], why=note, after=after)
    return decision


def _require_unsettled(series: Series, day: date) -> ReferencePrice | None:
    """Returns the day's latest revision: an earlier substitute, or one that took the price back."""
    previous = latest_revision(series, day)
    if previous and previous.mean is not None and not previous.substitute_id:
        raise Conflict("settled", f"{series} settled at {previous.mean} on {written(day)}, so it needs no substitute.")
    return previous
