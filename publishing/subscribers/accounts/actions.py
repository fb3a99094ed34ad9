"""Organisations, their people and what they take."""

from collections.abc import Sequence
from datetime import date

from assessor.audit import trail
from assessor.audit.trail import action
from assessor.markets.models import Entitlement, Report
from assessor.people.access import require_role
from assessor.people.actions import create_person
from assessor.people.models import Organisation, Role, User
from assessor.refusals import Invalid, require_text


@action
def add_organisation(name: str, *, by: User) -> Organisation:
    require_role(by, Role.ADMINISTRATOR)
    _require_free(name, None)
    added = Organisation.objects.create(name=name)
    trail.enter("organisation.added", f"Added the subscriber {added}", by=by, about=[added])
    return added


@action
def change_organisation(organisation: Organisation, *, name: str, is_active: bool, by: User) -> None:
    """A suspended one keeps its entitlements, and gets nothing by them."""
    require_role(by, Role.ADMINISTRATOR)
    _require_free(name, organisation.pk)
    before, after = (
        {"name": organisation.name, "is_active": organisation.is_active},
        {
            "name": name,
            "is_active": is_active,
        },
    )
    organisation.name, organisation.is_active = name, is_active
    organisation.save()
    summary = f"Changed the subscriber {organisation}"
    trail.enter("organisation.changed", summary, by=by, about=[organisation], before=before, after=after)


def _require_free(name: str, own: int | None) -> None:
    require_text(name=name)
    if Organisation.objects.filter(name__iexact=name).exclude(pk=own or 0).exists():
        raise Invalid(name=f"There is already a subscriber called {name}.")


@action
def join(person: User, organisation: Organisation | None, *, by: User) -> None:
    """With no organisation, the person takes nothing."""
    require_role(by, Role.ADMINISTRATOR)
    if organisation and person.role != Role.SUBSCRIBER:
        raise Invalid(person=f"{person} is not a subscriber, and sees prices by their role.")
    left, person.organisation = person.organisation, organisation
    person.save(update_fields=["organisation"])
    summary = f"Put {person} in {organisation}" if organisation else f"Took {person} out of {left}"
    trail.enter("organisation.joined", summary, by=by, about=filter(None, [person, organisation, left]))


@action
def add_member(
    organisation: Organisation, *, username: str, name: str, password: str, email: str, temporary: bool, by: User
) -> User:
    person = create_person(
        username=username, name=name, role=Role.SUBSCRIBER, password=password, email=email, temporary=temporary, by=by
    )
    join(person, organisation, by=by)
    return person


@action
def entitle(
    organisation: Organisation,
    reports: Sequence[Report],
    *,
    first_day: date | None = None,
    last_day: date | None = None,
    by: User,
) -> None:
    """To the prices of these dates, in place of any dates that it had for these reports."""
    require_role(by, Role.ADMINISTRATOR)
    if first_day and last_day and last_day < first_day:
        raise Invalid(last_day="The span ends before it starts.")
    before = _dates(organisation, reports)
    Entitlement.objects.bulk_create(
        [
            Entitlement(organisation=organisation, report=each, first_day=first_day, last_day=last_day)
            for each in reports
        ],
        update_conflicts=True,
        unique_fields=["organisation", "report"],
        update_fields=["first_day", "last_day"],
    )
    summary, after = f"Set what {organisation} takes", _dates(organisation, reports)
    trail.enter("entitlement.set", summary, by=by, about=[organisation, *reports], before=before, after=after)


@action
def end_entitlement(organisation: Organisation, report: Report, *, by: User) -> None:
    """For every date, past ones too."""
    require_role(by, Role.ADMINISTRATOR)
    before = _dates(organisation, [report])
    organisation.entitlements.filter(report=report).delete()
    summary = f"Took {report} away from {organisation}"
    trail.enter("entitlement.ended", summary, by=by, about=[organisation, report], before=before)


def _dates(organisation: Organisation, reports: Sequence[Report]) -> dict[str, str]:
    rows = organisation.entitlements.filter(report__in=reports).values_list("report__code", "first_day", "last_day")
    return {code: f"{first or 'the beginning'} to {last or 'no end'}" for code, first, last in rows}
