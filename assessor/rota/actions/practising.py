"""An apprentice's own figure, and a supervisor's review of it."""

from datetime import date
from decimal import Decimal

from assessor import clock
from assessor.audit import trail
from assessor.audit.deciding import require_decidable
from assessor.audit.trail import action
from assessor.markets.access import require_assessor, require_supervisor
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.access import require_role
from assessor.people.models import User
from assessor.refusals import Conflict, Invalid, require_text
from assessor.rota.actions import checks
from assessor.rota.models import Practice, PracticeReview, Spell, SpellKind
from assessor.rota.practice import published


@action
def practise(
    *, market: Market, date: date, period: str = "", low: Decimal, high: Decimal | None = None, reasoning: str, by: User
) -> Practice:
    """Once for each price, and only while the answer is not out."""
    require_assessor(by, market)
    require_text(reasoning=reasoning)
    checks.require_past(date)
    day, rulebook = MarketDay(market, date), Rulebook([market])
    spells = Spell.objects.filter(person=by, kind=SpellKind.APPRENTICESHIP).select_related("end")
    if not any(each.reaches(market) and each.holds_on(date) for each in spells):
        raise Conflict("not_apprentice", f"You have no apprenticeship that covers {day}. A supervisor can start one.")
    if not rulebook.publishes(day):
        raise Invalid(date=f"{market} publishes no price on that day.")
    rules = rulebook.rules(day)
    symbols = dict(zip(rules.period_codes, rules.symbols, strict=False))
    if not (symbol := symbols.get(period.upper()) if period else next(iter(symbols.values()), None)):
        known = ", ".join(filter(None, symbols))
        raise Invalid(period=f"The periods of {market} are {known}." if known else f"{market} has no periods to name.")
    if high is not None and high < low:
        raise Invalid(high="The high cannot be below the low.")
    checks.take_turns()
    if published([(symbol, date)]):
        raise Conflict("released", f"{day} is released. Practise on a day whose price is not out yet.")
    if Practice.objects.filter(person=by, symbol=symbol, date=date).exists():
        raise Conflict("already_practised", f"You have already given your figure for {symbol} on that day.")
    figures = {"low": low, "high": low if high is None else high}
    made = Practice.objects.create(
        person=by, market=market, symbol=symbol, date=date, **figures, reasoning=reasoning, at=clock.now()
    )
    trail.enter("practice.entered", f"Practised on {day}", by=by, about=[by, made], after=figures)
    return made


@action
def review(practice: Practice, *, satisfactory: bool, note: str, by: User) -> PracticeReview:
    require_role(by, *checks.MANAGERS)
    require_supervisor(by, practice.market)
    require_text(note=note)
    checks.take_turns()
    require_decidable(PracticeReview, practice, by=by)
    key = (practice.symbol, practice.date)
    if not (price := published([key]).get(key)):
        raise Conflict("not_released", "There is no published price to compare it with yet.")
    made = PracticeReview(practice=practice, satisfactory=satisfactory, note=note, by=by, at=clock.now())
    made.published_low, made.published_high = price
    made.save()
    summary, about = f"Reviewed the practice of {practice.person} on {practice.symbol}", [practice.person, practice]
    trail.enter("practice.reviewed", summary, by=by, about=about, why=note, after={"satisfactory": satisfactory})
    return made
