"""Changing a market's rules: one person proposes a dated version, and a supervisor decides it."""

from collections.abc import Sequence
from datetime import date

from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.engine.hours import window
from assessor.engine.methodology import Methodology
from assessor.markets import locks
from assessor.markets.access import require_assessor, require_supervisor
from assessor.markets.models import Dependency, Market, MethodologyDecision, MethodologyVersion, Report
from assessor.markets.rulebook import Rulebook, written
from assessor.people.models import User
from assessor.refusals import Conflict, Forbidden, Invalid, require_text


@action
def propose(rules: Methodology, *, report: Report, effective: date | None, reason: str, by: User) -> MethodologyVersion:
    """Propose a market's next version. A code that the desk does not have yet makes a new market in `report`."""
    details = {"name": rules.name, "report": report, "first_day": clock.today(rules.tz)}
    market, _ = Market.objects.get_or_create(code=rules.code, defaults=details)
    require_assessor(by, market)
    require_text(reason=reason)
    if market.report != report:
        raise Invalid(report=f"{market} belongs to {market.report}.")
    locks.lock([market])
    version = MethodologyVersion(
        market=market,
        number=market.methodologies.count() + 1,
        effective=effective,
        document=rules.model_dump(mode="json"),
        reason=reason,
        by=by,
        at=clock.now(),
    )
    _require_fit(version, rules, Rulebook([market]))
    version.save()
    after = {"effective": effective}
    trail.enter("methodology.proposed", f"Proposed {version}", by=by, about=[market, version], why=reason, after=after)
    return version


@action
def decide(versions: Sequence[MethodologyVersion], *, approved: bool, note: str = "", by: User) -> None:
    markets = [version.market for version in versions]
    require_supervisor(by, *markets)
    if not approved:
        require_text(note=note)
    locks.touch_all()
    rulebook = Rulebook(markets)
    decided = set(MethodologyDecision.objects.filter(version__in=versions).values_list("version", flat=True))
    for version in versions:
        if version.by_id == by.pk:
            raise Forbidden("four_eyes", f"You proposed {version}, so another supervisor must decide it.")
        if version.pk in decided:
            raise Conflict("already_decided", f"Somebody has already decided {version}.")
        if approved:
            _require_fit(version, version.rules, rulebook)
    MethodologyDecision.store_all(
        [MethodologyDecision(version=each, approved=approved, note=note, by=by, at=clock.now()) for each in versions]
    )
    if approved:
        _record_dependencies(versions)
    verb = "approved" if approved else "rejected"
    what = versions[0] if len(versions) == 1 else f"{len(versions)} methodology versions"
    trail.enter(f"methodology.{verb}", f"{verb.capitalize()} {what}", by=by, about=[*markets, *versions], why=note)


def _require_fit(version: MethodologyVersion, rules: Methodology, rulebook: Rulebook) -> None:
    """A market in use keeps its past, its symbols and their meaning."""
    market = version.market
    latest = rulebook.rules_on(market, date.max)
    if latest is None:
        return
    today = rulebook.today(market)
    if version.effective is None or version.effective < today:
        raise Invalid(
            effective=f"Past days keep their rules. {market} can change from {written(today)} at the earliest."
        )
    if version.effective == today and not _same_hours(rules, rulebook.rules_on(market, today), today, rulebook):
        raise Invalid(effective="Today's inputs were logged under today's hours. New hours can start tomorrow.")
    if (rules.period_codes == ("",)) != (latest.period_codes == ("",)):
        raise Invalid(file=f"This would rename the symbols of {market}, which are fixed. Make a new market instead.")
    if (rules.unit, rules.volume_unit, rules.quoted) != (latest.unit, latest.volume_unit, latest.quoted):
        raise Invalid(
            file=f"{market} is quoted as {latest.quoted} in {latest.unit} for {latest.volume_unit}, and its history "
            "and logged inputs are read that way. Make a new market instead."
        )


def _same_hours(new: Methodology, old: Methodology | None, day: date, rulebook: Rulebook) -> bool:
    return old is None or window(new, day, rulebook.almanac) == window(old, day, rulebook.almanac)


def _record_dependencies(versions: Sequence[MethodologyVersion]) -> None:
    dependencies = [
        Dependency(market=version.market, reads=code)
        for version in versions
        for code in {*map(locks.code_of, version.rules.reads()), *version.rules.log_markets} - {version.market.code}
    ]
    Dependency.objects.bulk_create(dependencies, ignore_conflicts=True)
