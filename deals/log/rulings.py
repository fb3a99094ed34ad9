"""Exclusion and admission by judgement. Editors propose, and supervisors decide."""

from assessor import clock
from assessor.audit import trail
from assessor.audit.deciding import require_decidable
from assessor.audit.trail import action
from assessor.engine.facts import Facts
from assessor.engine.inputs import ADMISSIBLE, Rule
from assessor.engine.screening import failures
from assessor.markets import locks
from assessor.markets.access import require_assessor, require_supervisor
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from assessor.refusals import Conflict, require_text
from deals.log.actions import require_uninvolved
from deals.log.models import BackfillDecision, Decision, ExclusionReason, Input, Ruling, RulingKind
from deals.log.standing import Standing, standing_of
from deals.sheets.models import Intake


@action
def propose_exclusion(row: Input, *, reason: ExclusionReason, note: str, by: User) -> Ruling:
    require_assessor(by, row.market)
    require_text(note=note)
    if _free_standing(row).excluded_for:
        raise Conflict("already_excluded", f"The {row} is already excluded by judgement.")
    ruling = Ruling(input_id=row.key, kind=RulingKind.EXCLUDE, reason=reason, note=note, by=by, at=clock.now())
    return _propose(ruling, by, {"reason": reason.label})


@action
def propose_admission(row: Input, *, note: str, by: User) -> Ruling:
    """Ask for the rules that the input fails now to be waived, and no others."""
    require_assessor(by, row.market)
    require_text(note=note)
    rules = _require_waivable(_free_standing(row))
    ruling = Ruling(input_id=row.key, kind=RulingKind.ADMIT, rules=rules, note=note, by=by, at=clock.now())
    return _propose(ruling, by, {"rules": " ".join(rules)})


def _propose(ruling: Ruling, by: User, after: dict[str, object]) -> Ruling:
    ruling.save()
    row, kind = ruling.input, ruling.get_kind_display()
    summary = f"Proposed the {kind} of {row} in {row.market}"
    trail.enter(f"{kind}.proposed", summary, by=by, about=[row, row.market], why=ruling.note, after=after)
    return ruling


@action
def decide(ruling: Ruling, *, upheld: bool, note: str = "", by: User) -> Decision:
    """A rejected exclusion puts the input back."""
    require_supervisor(by, ruling.input.market)
    locks.touch([ruling.input.market])
    require_decidable(Decision, ruling, approved=upheld, note=note, by=by)
    return _decide(ruling, upheld, note, by)


@action
def review(row: Input, *, admitted: bool, note: str, by: User) -> Decision:
    """Admit a late or screened-out input, or leave it out, without waiting to be asked."""
    require_supervisor(by, row.market)
    require_text(note=note)
    standing = _free_standing(row)
    require_uninvolved(row, by)
    if admitted and standing.excluded_for:
        raise Conflict("needs_proposal", f"The {row} was excluded by judgement. An editor must propose its return.")
    rules = _require_waivable(standing) if admitted else waivable(standing)
    ruling = Ruling.objects.create(input_id=row.key, kind=RulingKind.ADMIT, rules=rules, note=note, at=clock.now())
    return _decide(ruling, admitted, note, by)


def _decide(ruling: Ruling, approved: bool, note: str, by: User) -> Decision:
    decision = Decision.objects.create(ruling=ruling, upheld=approved, note=note, by=by, at=clock.now())
    row, kind, verb = ruling.input, ruling.get_kind_display(), "upheld" if approved else "rejected"
    summary = f"{verb.capitalize()} the {kind} of {row} in {row.market}"
    trail.enter(f"{kind}.{verb}", summary, by=by, about=[row, row.market], why=note)
    return decision


@action
def decide_backfill(intake: Intake, *, admitted: bool, note: str, by: User) -> BackfillDecision:
    """Waive `late`, and no other rule, for all of a sheet's rows of past days."""
    markets = list(Market.objects.filter(pk__in=intake.inputs.filter(backfill=True).values("market")))
    if not markets:
        raise Conflict("no_backfill", f"{intake.file.name} added no rows of past days.")
    require_supervisor(by, *markets)
    require_text(note=note)
    locks.touch(markets)
    require_decidable(BackfillDecision, intake, approved=admitted, note=note, by=by)
    decision = BackfillDecision.objects.create(intake=intake, admitted=admitted, note=note, by=by, at=clock.now())
    verb = "admitted" if admitted else "refused"
    summary = f"{verb.capitalize()} the back-fill from {intake.file.name}"
    trail.enter(f"backfill.{verb}", summary, by=by, about=[intake.upload, *markets], why=note)
    return decision


def failed_rules(standing: Standing) -> tuple[Rule, ...]:
    """The rules that the input fails on its own, on the day that it counts towards."""
    day = MarketDay(standing.input.market, standing.input.day)
    rulebook = Rulebook([day.market])
    facts = Facts(methodology=rulebook.rules(day), date=day.date, closed_at=rulebook.closed_at(day))
    return failures(facts, standing.for_engine(), rulebook.almanac_on(day))


def waivable(standing: Standing) -> list[str]:
    waived = ADMISSIBLE.intersection(failed_rules(standing)) | ({Rule.JUDGEMENT} if standing.excluded_for else set())
    return [rule for rule in Rule if rule in waived]


def _require_waivable(standing: Standing) -> list[str]:
    if rules := waivable(standing):
        return rules
    raise Conflict(
        "not_admissible", f"The {standing.input} fails no rule that can be waived: source, hours, late or volume."
    )


def _free_standing(row: Input) -> Standing:
    locks.touch([row.market])
    standing = standing_of(row)
    if standing.undecided:
        raise Conflict("undecided", f"A ruling on the {row} is waiting for a supervisor. That comes first.")
    return standing
