"""Setting up reports and grants, and closing a window early. Methodology changes are in `methodologies`."""

import re
from collections.abc import Collection, Mapping, Sequence
from datetime import date, time
from zoneinfo import available_timezones

from guardian.shortcuts import assign_perm, remove_perm

from assessor import clock
from assessor.audit import trail
from assessor.audit.names.sealing import seal
from assessor.audit.trail import action
from assessor.engine.calendars import CALENDARS
from assessor.markets import catalogue, locks
from assessor.markets.access import ASSESS, SUPERVISE, Right, may, require_supervisor
from assessor.markets.models import EarlyClose, Market, MethodologyVersion, Report
from assessor.markets.queries import grants_of
from assessor.markets.rulebook import MarketDay, Rulebook, listed
from assessor.outgoing import require_nameless
from assessor.people.access import require_role
from assessor.people.changes import holding, telling
from assessor.people.changes.kinds import GRANTED
from assessor.people.models import AccessDecision, AccessKind, AccessProposal, Role, User
from assessor.refusals import Conflict, Forbidden, Invalid, require_text

_RANK: dict[str | None, int] = {None: 0, ASSESS: 1, SUPERVISE: 2}


@action
def switch_on(code: str, *, only: Collection[str] | None = None, first_day: date | None = None, by: User) -> Report:
    """Bring a report in from the catalogue, or those of its markets that the desk lacks.

    Their methodologies arrive as proposals, for a supervisor to approve. Nothing that the desk has is overwritten.
    `only` limits it to some markets. Drafts fall due from `first_day`, which is today unless given.
    """
    require_role(by, Role.ADMINISTRATOR)
    entry = next((each for each in catalogue.reports() if each.code == code), None)
    if entry is None:
        raise Invalid(report=f'The catalogue has no report "{code}".')
    details = {"name": entry.name, "calendar": entry.calendar, "zone": entry.zone, "deadline": entry.deadline}
    report, _ = Report.objects.get_or_create(code=code, defaults=details)
    present = set(Market.objects.values_list("code", flat=True))
    wanted = [each for each in entry.markets if each.code not in present and (only is None or each.code in only)]
    if not wanted:
        raise Conflict("already_on", f"{report} is already switched on, with all its markets.")
    first = first_day or clock.today(report.tz)
    markets = Market.objects.bulk_create(
        Market(code=each.code, name=each.name, report=report, section=each.section, first_day=first) for each in wanted
    )
    MethodologyVersion.store_all(
        [
            MethodologyVersion(
                market=market,
                number=number,
                effective=effective,
                document=rules.model_dump(mode="json"),
                shipped=True,
                reason="From the catalogue",
                by=by,
                at=clock.now(),
            )
            for market, each in zip(markets, wanted, strict=True)
            for number, (effective, rules) in enumerate(each.versions, start=1)
        ]
    )
    after = {"markets": [market.code for market in markets], **details}
    trail.enter("report.switched_on", f"Switched on {report}", by=by, about=[report, *markets], after=after)
    return report


@action
def create_report(*, code: str, name: str, calendar: str, zone: str, deadline: time, by: User) -> Report:
    """A report of the desk's own, with no markets yet."""
    require_role(by, Role.ADMINISTRATOR)
    _require_sound(name, calendar, zone)
    require_nameless(code=code, name=name)
    if not re.fullmatch(r"[A-Z0-9]+(-[A-Z0-9]+)*", code) or len(code) > 40:
        raise Invalid(code="A code is up to 40 capitals, digits and hyphens, such as EU-BIOFUELS.")
    details = {"name": name, "calendar": calendar, "zone": zone, "deadline": deadline}
    report, created = Report.objects.get_or_create(code=code, defaults=details)
    if not created or any(each.code == code for each in catalogue.reports()):
        raise Invalid(code=f"The desk or the catalogue has a report {code} already.")
    trail.enter("report.created", f"Created the report {report}", by=by, about=[report], after=details)
    return report


def _require_sound(name: str, calendar: str, zone: str) -> None:
    require_text(name=name)
    if calendar not in CALENDARS:
        raise Invalid(calendar=f"The calendars are {', '.join(CALENDARS)}.")
    if zone not in available_timezones():
        raise Invalid(zone=f'"{zone}" is not a time zone such as Europe/London.')


@action
def change_report(report: Report, *, name: str, calendar: str, zone: str, deadline: time, by: User) -> None:
    """The calendar says on which days the deadline falls. Each market's own is in its methodology."""
    if by.role != Role.ADMINISTRATOR and not may(by, Right.SUPERVISE, report):
        raise Forbidden("not_supervisor", f"Only an administrator or a supervisor of {report} can change it.")
    _require_sound(name, calendar, zone)
    require_nameless(name="" if name == report.name else name)
    after = {"name": name, "calendar": calendar, "zone": zone, "deadline": deadline}
    row = Report.objects.filter(pk=report.pk)
    before = dict(row.select_for_update(no_key=True).values(*after).get())
    if before != after:
        row.update(**after)
        report.refresh_from_db()
        if name != before["name"]:
            seal([report])
        trail.enter("report.changed", f"Changed the report {report}", by=by, about=[report], before=before, after=after)


@action
def set_grants(person: User, grants: Mapping[Report, str | None], *, by: User) -> AccessProposal | None:
    """All of them or none. Where a second person must approve, those that give more wait, as the proposal returned."""
    require_role(by, Role.ADMINISTRATOR)
    for report, grant in grants.items():
        _require_grantable(person, report, grant)
    locks.lock(Market.objects.filter(report__in=grants))
    held = grants_of(person)
    more = {it.code: grant for it, grant in grants.items() if _RANK[grant] > _RANK[held.get(it.code)]}
    waiting = more if more and holding.applies_to(person.role) else {}
    apply_grants(person, {it: grant for it, grant in grants.items() if it.code not in waiting}, by=by)
    if not waiting:
        return None
    return holding.hold(AccessKind.GRANTS, person, before={it: held.get(it) for it in waiting}, after=waiting, by=by)


@action
def set_grant(person: User, report: Report, grant: str | None, *, by: User) -> AccessProposal | None:
    """Let a person assess a report, or supervise and assess it, or neither."""
    return set_grants(person, {report: grant}, by=by)


def _require_grantable(person: User, report: Report, grant: str | None) -> None:
    if grant and not person.is_editorial:
        raise Invalid(grant=f"Only editors and supervisors hold grants, and {person}'s role is {person.role_in_words}.")
    if grant == SUPERVISE and person.role != Role.SUPERVISOR:
        raise Invalid(grant=f"{person} must have the supervisor role before supervising {report}.")
    if grant not in _RANK:
        raise Invalid(grant=f"A grant is {ASSESS} or {SUPERVISE}.")


def apply_grants(
    person: User, grants: Mapping[Report, str | None], *, by: User, agreed: AccessDecision | None = None
) -> None:
    """For an action that has checked who asks, and locked the reports' markets. Compliance gets one e-mail for all."""
    present, told = grants_of(person), []
    for report, grant in grants.items():
        if (held := present.get(report.code)) == grant:
            continue
        _require_grantable(person, report, grant)
        if held:
            remove_perm(held, person, report)
        if grant:
            assign_perm(grant, person, report)
        told.append(
            f"Let {person} {grant.removesuffix('_report')} {report}" if grant else f"Took {person} off {report}"
        )
        about, why = filter(None, [person, report, agreed and agreed.proposal]), telling.approval(agreed)
        trail.enter(GRANTED, told[-1], by=by, about=about, why=why, before={"grant": held}, after={"grant": grant})
    if told:
        summary, lines = (f"Changed {len(told)} grants of {person}", told) if told[1:] else (told[0], [])
        telling.tell(summary, [*lines, telling.approval(agreed)], person=person, by=by.username)


@action
def close_early(days: Sequence[MarketDay], *, reason: str, by: User) -> None:
    """End these windows now, so that they can be drafted and submitted."""
    markets = [day.market for day in days]
    require_supervisor(by, *markets)
    require_text(reason=reason)
    locks.touch(markets)
    rulebook, now = Rulebook(markets), clock.now()
    for day in days:
        if not rulebook.publishes(day):
            raise Conflict("not_published", f"There is no assessment of {day}, so no window to close.")
        window = rulebook.window(day)
        if now >= window.cutoff:
            raise Conflict("already_closed", f"The window of {day} is already closed.")
        if now < window.opens and day.date > rulebook.today(day.market):
            raise Conflict("not_open", f"The window of {day} has not opened yet.")
    EarlyClose.store_all(
        [
            EarlyClose(market=day.market, date=day.date, edition=day.edition, reason=reason, by=by, at=now)
            for day in days
        ]
    )
    trail.enter("window.closed_early", f"Closed the window of {listed(days)} early", by=by, about=markets, why=reason)
