"""What may be corrected. A price stands on what was known when it was published."""

from assessor.markets.rulebook import Rulebook, written
from assessor.refusals import Conflict, Invalid
from deals.log.models import Change, Input
from publishing.releases.corrections.changes import Changes, Differences, InputDifference
from publishing.releases.corrections.models import Category

NOT_NEWS = "Information that comes after publication does not change a price."


def require_known(changes: Changes, differences: Differences) -> None:
    """Each named change is a difference on record, and is settled."""
    if unknown := [str(key) for key in changes.inputs if key not in differences.inputs]:
        raise Invalid(
            inputs=f"Input {', '.join(unknown)} does not differ from the released version. "
            "Amend it first, or if it came late, have a supervisor admit it."
        )
    if unknown := [
        f"{symbol} for {written(day)}" for symbol, day in changes.prices if (symbol, day) not in differences.prices
    ]:
        raise Invalid(prices=f"{', '.join(unknown)} does not differ from what was read. Revise it first.")
    if unknown := [period or "the price" for period in changes.restored if period not in differences.adjusted_periods]:
        raise Invalid(restored=f"{', '.join(unknown)} already follows the method.")
    if unknown := [str(key) for key in changes.batches if key not in differences.batches]:
        raise Invalid(
            batches=f"Batch {', '.join(unknown)} is not an amendment or an admitted file that this freeze lacks."
        )
    if proposed := [batch for key in changes.batches if (batch := differences.batches[key]).state == "proposed"]:
        raise Conflict("undecided", f"A supervisor must first decide {proposed[0]}.")
    periods = [*(each.period for each in changes.departures), *changes.restored]
    if len(set(periods)) < len(periods):
        raise Invalid(periods="Change each period in one way only.")
    for key in changes.inputs:
        if differences.inputs[key].now.undecided:
            raise Conflict(
                "undecided", f"A supervisor must first decide the ruling on the {differences.inputs[key].now.input}."
            )


def objection(category: Category, changes: Changes, differences: Differences) -> str:
    """Why the rules refuse the request, if they do."""
    named = [differences.inputs[key] for key in changes.inputs]
    if category == Category.NEW_INFORMATION:
        return NOT_NEWS
    if category == Category.HELD_DEAL:
        return _held_deal_objection(named, changes, differences)
    if cleared := next((each for each in named if each.is_cleared), None):
        return f"The {cleared.now.input} was held at publication, so it can count only as a held deal."
    if category != Category.CLERICAL and any(not differences.batches[key].is_amendment for key in changes.batches):
        return f"{NOT_NEWS} If the desk had the file in time and failed to load it, that is a clerical error."
    if category != Category.CLERICAL and (news := next((each for each in named if each.is_news), None)):
        return (
            f"The {news.now.input} was not on record, confirmed, at publication. {NOT_NEWS} "
            "If the desk had it in time and failed to log it, that is a clerical error."
        )
    return ""


def _held_deal_objection(named: list[InputDifference], changes: Changes, differences: Differences) -> str:
    day = differences.assessment.day
    if not (differences.released and (rules := differences.released.evidence.methodology.rules).allows_held_deals):
        return f"The methodology of {day.market} allows no correction for a held deal. {NOT_NEWS}"
    if not named or changes != Changes(inputs=changes.inputs) or not all(each.is_cleared for each in named):
        return "A correction for a held deal names only deals that were held at publication and have been cleared."
    limit = Rulebook([day.market]).almanac.next_open(rules.calendar, day.date)
    for each in named:
        clearing = Input.objects.revisions_of(each.now.input.key).filter(change=Change.CLEARED).reverse()[0]
        if clearing.at.astimezone(rules.tz).date() > limit:
            return f"The {each.now.input} was cleared after {written(limit)}, the next business day. {NOT_NEWS}"
    return ""
