"""What the rota's actions ask before they write."""

from datetime import UTC, date

from assessor import clock
from assessor.audit import trail
from assessor.audit.models import Head
from assessor.engine.months import DAY
from assessor.markets.access import Right, may
from assessor.markets.models import Market, Report
from assessor.people.access import require_role
from assessor.people.models import Role, User
from assessor.refusals import Forbidden, Invalid

MANAGERS = (Role.SUPERVISOR, Role.COMPLIANCE)
_YEARS = range(2000, 2100)


def require_manager_of(person: User, by: User) -> None:
    require_role(by, *MANAGERS)
    if by == person:
        raise Forbidden("own_record", "This is about you, so another supervisor or compliance must record it.")


def require_editorial(**people: User | None) -> None:
    for field, person in people.items():
        if person and not (person.is_editorial and person.has_access):
            raise Invalid(**{field: f"{person} is not an editor or a supervisor of this desk."})


def require_scope(by: User, market: Market | None, report: Report | None) -> None:
    """A supervisor speaks only for their own reports."""
    report = market.report if market else report
    if report and by.role == Role.SUPERVISOR and not may(by, Right.SUPERVISE, report):
        raise Forbidden("not_supervisor", f"Only compliance or a supervisor of {report} can do this.")


def require_plausible(**dates: date | None) -> None:
    for field, day in dates.items():
        if day and day.year not in _YEARS:
            raise Invalid(**{field: f"Check the year: {day.year}."})


def require_past(day: date) -> None:
    require_plausible(date=day)
    if day > clock.today(UTC) + DAY:  # it is tomorrow already in the east
        raise Invalid(date="That day has not come yet.")


def take_turns() -> None:
    """A record has no row that can be locked."""
    Head.lock(trail.TRAIL)
