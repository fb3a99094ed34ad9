"""Apprenticeships, absences, recusals and waivers: how each begins, and who may end it."""

from datetime import UTC, date

from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.markets.models import Market, Report
from assessor.markets.rulebook import written
from assessor.people.access import EDITORIAL, require_role
from assessor.people.models import Role, User
from assessor.refusals import Conflict, Forbidden, Invalid, require_text
from assessor.rota.actions import checks
from assessor.rota.models import Practice, Spell, SpellEnd, SpellKind
from assessor.rota.rules import APPRENTICESHIP, LONGEST_WAIVER, WAIVED_BY_COMPLIANCE_ONLY


@action
def apprentice(
    person: User, *, mentor: User, first: date, market: Market | None = None, report: Report | None = None, by: User
) -> Spell:
    checks.require_manager_of(person, by)
    checks.require_scope(by, market, report)
    checks.require_editorial(mentor=mentor)
    if mentor == person:
        raise Invalid(mentor="The mentor is somebody else.")
    kind = SpellKind.APPRENTICESHIP
    return _begin(Spell(person=person, kind=kind, mentor=mentor, first=first, market=market, report=report, by=by))


@action
def record_absence(person: User, *, first: date, last: date, by: User) -> Spell:
    """The whole desk sees it, so it carries no reason."""
    require_role(by, *(EDITORIAL if by == person else checks.MANAGERS))
    return _begin(Spell(person=person, kind=SpellKind.ABSENCE, first=first, last=last, by=by))


@action
def recuse(person: User, *, reason: str, market: Market | None = None, report: Report | None = None, by: User) -> Spell:
    """From now until compliance lifts it. Anybody may recuse themselves."""
    require_role(by, *(EDITORIAL if by == person else checks.MANAGERS))
    require_text(reason=reason)
    if not (market or report):
        raise Invalid(market="Name a market, or choose a report.")
    if by != person:
        checks.require_scope(by, market, report)
    kind, today = SpellKind.RECUSAL, _today(market, report)
    return _begin(Spell(person=person, kind=kind, first=today, reason=reason, market=market, report=report, by=by))


@action
def waive(
    person: User,
    *,
    rule: str,
    last: date,
    reason: str,
    market: Market | None = None,
    report: Report | None = None,
    by: User,
) -> Spell:
    """From now to the end of the last day."""
    checks.require_manager_of(person, by)
    checks.require_scope(by, market, report)
    require_text(reason=reason)
    if by.role != Role.COMPLIANCE:
        if rule in WAIVED_BY_COMPLIANCE_ONLY:
            raise Forbidden("wrong_role", "Only compliance can waive a rule about interests, gifts or recusal.")
        if not (market or report):
            raise Invalid(report="Choose a report or a market that you supervise. Only compliance waives everywhere.")
    today = _today(market, report)
    if last - today > LONGEST_WAIVER:
        raise Invalid(last="A waiver lasts a year at most.")
    where = {"market": market, "report": report}
    return _begin(
        Spell(person=person, kind=SpellKind.WAIVER, rule=rule, first=today, last=last, reason=reason, by=by, **where)
    )


def _today(market: Market | None, report: Report | None) -> date:
    report = market.report if market else report
    return min(clock.today(UTC), clock.today(report.tz if report else UTC))


def _begin(spell: Spell) -> Spell:
    checks.require_editorial(person=spell.person)
    checks.require_plausible(first=spell.first, last=spell.last)
    if spell.market and spell.report:
        raise Invalid(market="Name a market or choose a report, not both.")
    if spell.last and spell.last < spell.first:
        raise Invalid(last=f"The last day cannot be before {written(spell.first)}.")
    spell.at = clock.now()
    spell.save()
    after = {"rule": spell.rule, "in": spell.where, "first_day": spell.first, "last_day": spell.last}
    _enter(spell, "recorded", by=spell.by, why=spell.reason, after=after)
    return spell


@action
def end(spell: Spell, *, reason: str, by: User) -> SpellEnd:
    """Qualify an apprentice, cancel an absence, lift a recusal or withdraw a waiver."""
    if spell.kind == SpellKind.ABSENCE and by == spell.person:
        require_role(by, *EDITORIAL)
    else:
        checks.require_manager_of(spell.person, by)
        checks.require_scope(by, spell.market, spell.report)
    if spell.kind == SpellKind.RECUSAL:
        require_role(by, Role.COMPLIANCE)
    require_text(reason=reason)
    checks.take_turns()
    if SpellEnd.objects.filter(spell=spell).exists():
        raise Conflict("already_ended", f"This {spell.kind} has been ended.")
    # Compliance can end one that was entered by mistake.
    if spell.kind == SpellKind.APPRENTICESHIP and by.role != Role.COMPLIANCE:
        _require_served(spell)
    ended = SpellEnd.objects.create(spell=spell, reason=reason, by=by, at=clock.now())
    _enter(spell, "ended", by=by, why=reason, after={})
    return ended


def _require_served(spell: Spell) -> None:
    if clock.today(UTC) < (earliest := spell.first + APPRENTICESHIP):
        raise Conflict("too_soon", f"An apprenticeship lasts four weeks, so this one can end on {written(earliest)}.")
    passed = Practice.objects.filter(person=spell.person, date__gte=spell.first, review__satisfactory=True)
    if not any(spell.reaches(each.market) for each in passed.select_related("market")):
        raise Conflict("no_practice", f"{spell.person} has no practice assessment that was found satisfactory.")


def _enter(spell: Spell, verb: str, *, by: User, why: str, after: dict[str, object]) -> None:
    about = [each for each in (spell, spell.person, spell.market, spell.report) if each]
    summary = f"{verb.capitalize()} the {spell.kind} of {spell.person}"
    trail.enter(f"{spell.kind}.{verb}", summary, by=by, about=about, why=why, after=after)
