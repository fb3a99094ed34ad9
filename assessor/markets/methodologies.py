"""Changing a market's rules: one person proposes a dated version, and a supervisor decides it."""

from collections.abc import Sequence
from datetime import date

from assessor import clock
from assessor.audit import trail
from assessor.audit.deciding import require_decidable, require_undecided
from assessor.audit.names.sealing import seal
from assessor.audit.trail import action
from assessor.engine.hours import window
from assessor.engine.methodology import Methodology
from assessor.markets import graph, locks
from assessor.markets.access import require_assessor, require_supervisor
from assessor.markets.models import Dependency, Market, MethodologyDecision, MethodologyVersion, Referral, Report
from assessor.markets.public_words import new_words
from assessor.markets.rulebook import Rulebook, written
from assessor.outgoing import require_nameless
from assessor.people.models import User
from assessor.refusals import Conflict, Forbidden, Invalid, require_text


@action
def propose(
    rules: Methodology,
    *,
    report: Report,
    effective: date | None,
    reason: str,
    material: bool = False,
    section: str = "",
    by: User,
) -> MethodologyVersion:
    """Propose a market's next version. A code that the desk does not have yet makes a new market in `report`."""
    details = {"name": rules.name, "report": report, "section": section, "first_day": clock.today(rules.tz)}
    market, _ = Market.objects.get_or_create(code=rules.code, defaults=details)
    require_assessor(by, market)
    require_text(reason=reason)
    if market.report != report:
        raise Invalid(report=f"{market} belongs to {market.report}.")
    locks.lock([market])
    rulebook = Rulebook([market])
    version = MethodologyVersion(
        market=market,
        number=market.methodologies.count() + 1,
        effective=effective,
        document=rules.model_dump(mode="json"),
        based_on=rulebook.version_on(market, effective or date.max),
        material=material,
        reason=reason,
        by=by,
        at=clock.now(),
    )
    _require_fit(market, rules, effective, rulebook)
    if version.based_on and version.based_on.rules == rules:
        raise Conflict("unchanged", f"This is the same as {version.based_on}.")
    graph.require_sound(rules, effective, version.based_on)
    require_nameless(reason=reason, section=section, file=new_words(version))
    version.save()
    after = {"effective": effective, "material": material}
    trail.enter("methodology.proposed", f"Proposed {version}", by=by, about=[market, version], why=reason, after=after)
    return version


@action
def decide(
    versions: Sequence[MethodologyVersion],
    *,
    approved: bool,
    note: str = "",
    postponed_to: date | None = None,
    consulted: bool = False,
    by: User,
) -> None:
    """`consulted` is for the outcome of a consultation, which alone approves a material change."""
    markets = [version.market for version in versions]
    require_supervisor(by, *markets)
    locks.touch_all()
    require_decidable(MethodologyDecision, *versions, approved=approved, note=note, by=by)
    if not consulted:
        _require_unreferred(versions)
    if approved:
        rulebook = Rulebook(markets)
        for version in versions:
            _require_approvable(version, postponed_to, rulebook, consulted=consulted)
    outcome = {"approved": approved, "postponed_to": postponed_to if approved else None, "note": note}
    MethodologyDecision.store_all(
        [MethodologyDecision(version=each, **outcome, by=by, at=clock.now()) for each in versions]
    )
    if approved:
        _record_dependencies(versions)
        _rename_markets(versions)
    verb = "approved" if approved else "rejected"
    what = versions[0] if len(versions) == 1 else f"{len(versions)} methodology versions"
    trail.enter(f"methodology.{verb}", f"{verb.capitalize()} {what}", by=by, about=[*markets, *versions], why=note)


@action
def withdraw(version: MethodologyVersion, *, note: str, by: User) -> None:
    """Its author takes a proposal back."""
    if version.by_id != by.pk:
        raise Forbidden("not_author", f"Only {version.by} can withdraw {version}. A supervisor can reject it.")
    locks.lock([version.market])
    require_decidable(MethodologyDecision, version, approved=False, note=note, by=by)
    _require_unreferred([version])
    MethodologyDecision.objects.create(version=version, approved=False, note=note, by=by, at=clock.now())
    trail.enter("methodology.withdrawn", f"Withdrew {version}", by=by, about=[version.market, version], why=note)


def refer(version: MethodologyVersion) -> None:
    """Leave its decision to a consultation, inside the action that opens one."""
    locks.lock([version.market])
    require_undecided(MethodologyDecision, version)
    _require_unreferred([version])
    Referral.objects.create(version=version)


def _require_unreferred(versions: Sequence[MethodologyVersion]) -> None:
    if referral := Referral.objects.filter(version__in=versions).first():
        raise Conflict("in_consultation", f"There is a consultation on {referral.version}. Its outcome decides it.")


def _require_approvable(
    version: MethodologyVersion, postponed_to: date | None, rulebook: Rulebook, *, consulted: bool
) -> None:
    market, starts = version.market, postponed_to or version.effective
    if version.material and not consulted:
        raise Conflict("needs_consultation", f"This is a material change to {market}. Put it to consultation first.")
    if postponed_to and (version.effective is None or postponed_to < version.effective):
        raise Invalid(postponed_to="A change can start later than proposed, and never sooner.")
    _require_fit(market, version.rules, starts, rulebook)
    if not version.shipped:
        if rulebook.version_on(market, starts or date.max) != version.based_on:
            raise Conflict(
                "outdated", f"{market} has changed since this was proposed, and approving it would undo that change."
            )
        graph.require_sound(version.rules, starts, version.based_on)


def _require_fit(market: Market, rules: Methodology, starts: date | None, rulebook: Rulebook) -> None:
    """A market in use keeps its past, its symbols and their meaning."""
    latest = rulebook.rules_on(market, date.max)
    if latest is None:
        return
    today = rulebook.today(market)
    if starts is None or starts < today:
        raise Invalid(
            effective=f"Past days keep their rules. {market} can change from {written(today)} at the earliest."
        )
    if starts == today and not _same_hours(rules, rulebook.rules_on(market, today), today, rulebook):
        raise Invalid(effective="Today's inputs were logged under today's hours. New hours can start tomorrow.")
    if (rules.period_codes == ("",)) != (latest.period_codes == ("",)) or rules.is_freeze != latest.is_freeze:
        raise Invalid(file=f"This would rename the symbols of {market}, which are fixed. Make a new market instead.")
    if (rules.unit, rules.volume_unit, rules.quoted) != (latest.unit, latest.volume_unit, latest.quoted):
        raise Invalid(
            file=f"{market} is quoted as {latest.quoted} in {latest.unit} for {latest.volume_unit}, and its history "
            "and logged inputs are read that way. Make a new market instead."
        )


def _same_hours(new: Methodology, old: Methodology | None, day: date, rulebook: Rulebook) -> bool:
    return old is None or window(new, day, rulebook.almanac) == window(old, day, rulebook.almanac)


def _rename_markets(versions: Sequence[MethodologyVersion]) -> None:
    names = {version.market_id: version.rules.name for version in versions}
    renamed = [market for market in Market.objects.filter(pk__in=names) if market.name != names[market.pk]]
    for market in renamed:
        market.name = names[market.pk]
    if renamed:
        Market.objects.bulk_update(renamed, ["name"])
        seal(renamed)


def _record_dependencies(versions: Sequence[MethodologyVersion]) -> None:
    dependencies = [
        Dependency(market=version.market, reads=code)
        for version in versions
        for code in {*map(locks.code_of, version.rules.reads()), *version.rules.log_markets} - {version.market.code}
    ]
    Dependency.objects.bulk_create(dependencies, ignore_conflicts=True)
