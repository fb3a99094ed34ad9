"""How strictly each rule binds, and who is named for each market."""

from collections.abc import Mapping

from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.markets.access import Right, may
from assessor.markets.models import Market, Report
from assessor.people.access import require_role
from assessor.people.models import Role, User
from assessor.refusals import Invalid, require_text
from assessor.rota.actions import checks
from assessor.rota.fitness import modes
from assessor.rota.models import Roster, Setting


@action
def set_rules(wanted: Mapping[str, str], *, reason: str, by: User) -> None:
    require_role(by, Role.COMPLIANCE)
    require_text(reason=reason)
    checks.take_turns()
    before = modes()
    if changed := {rule: mode for rule, mode in wanted.items() if mode != before[rule]}:
        Setting.store_all([Setting(rule=rule, mode=mode, by=by, at=clock.now()) for rule, mode in changed.items()])
        was = {rule: before[rule] for rule in changed}
        trail.enter("fitness.rules", "Changed the rules of fitness", by=by, why=reason, before=was, after=changed)


@action
def set_roster(
    *,
    market: Market | None = None,
    report: Report | None = None,
    primary: User,
    first_alternate: User | None = None,
    second_alternate: User | None = None,
    by: User,
) -> list[Roster]:
    """For one market, or for every market that a report has now."""
    require_role(by, *checks.MANAGERS)
    whole = market.report if market else report
    if whole is None or (market and report):
        raise Invalid(market="Name a market or choose a report, not both.")
    checks.require_scope(by, market, report)
    places = {"primary": primary, "first_alternate": first_alternate, "second_alternate": second_alternate}
    named: dict[str, User] = {}
    for place, person in places.items():
        if person is None:
            continue
        if person in named.values():
            raise Invalid(**{place: f"{person} is named twice."})
        if not (person.has_access and may(person, Right.ASSESS, whole)):
            raise Invalid(**{place: f"{person} has no grant for {whole}."})
        named[place] = person
    markets = [market] if market else list(whole.markets.all())
    rosters = [Roster(market=each, **named, by=by, at=clock.now()) for each in markets]
    Roster.store_all(rosters)
    after = {place: str(person) for place, person in named.items()}
    trail.enter("roster.set", f"Named who covers {market or whole}", by=by, about=[whole, *markets], after=after)
    return rosters
