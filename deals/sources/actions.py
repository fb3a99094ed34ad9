from datetime import date

from django.db import connection

from assessor import clock
from assessor.audit import trail
from assessor.audit.names.sealing import seal
from assessor.audit.trail import action
from assessor.canonical import plain
from assessor.markets import locks
from assessor.people.access import EDITORIAL, require_role
from assessor.people.models import Role, User
from assessor.refusals import Conflict, Forbidden, Invalid, require_text
from deals.sources.models import Affiliation, Alias, Company, Matter, RegisterChange, Source, SourceRole, Vetting, fold
from deals.sources.register import find

LONGEST_NAME = 200


@action
def register_company(name: str, *, by: User) -> Company:
    require_role(by, *EDITORIAL)
    company = Company.objects.create(name=name.strip(), key=_free_key(Company, name))
    trail.enter("company.registered", f"Registered the company {company}", by=by, about=[company])
    return company


@action
def register_source(
    name: str,
    *,
    role: SourceRole,
    company: Company | None = None,
    contact_details: str = "",
    confidential: bool = False,
    by: User,
) -> Source:
    """Its inputs are logged, and excluded until a supervisor has vetted it."""
    require_role(by, *EDITORIAL)
    source = Source.objects.create(
        name=name.strip(),
        key=_free_key(Source, name),
        role=role,
        company=company,
        contact_details=contact_details,
        confidential=confidential,
    )
    trail.enter("source.registered", f"Registered the source {source}", by=by, about=[source], after=_details(source))
    return source


@action
def update_source(
    source: Source,
    *,
    name: str,
    role: SourceRole,
    company: Company | None,
    contact_details: str,
    confidential: bool,
    by: User,
) -> None:
    """Any editor may promise confidentiality. Lifting it, or changing who was vetted, takes a supervisor."""
    require_role(by, *EDITORIAL)
    locks.touch_all()
    source.refresh_from_db()
    if by.role != Role.SUPERVISOR:
        if source.confidential and not confidential:
            raise Forbidden("not_supervisor", f"Only a supervisor can lift the confidentiality of {source}.")
        if source.vetting != Vetting.UNVETTED and (role, company) != (source.role, source.company):
            raise Forbidden("not_supervisor", f"{source} has been vetted, so a supervisor changes its role or company.")
    if name.strip() != source.name:
        rename(source, name, by=by)
    before = _details(source)
    _record(Matter.CONFIDENTIALITY, source.confidential, confidential, by, source=source)
    source.role, source.company = role, company
    source.contact_details, source.confidential = contact_details, confidential
    if (after := _details(source)) != before:
        source.save(update_fields=list(after))
        trail.enter("source.changed", f"Changed the source {source}", by=by, about=[source], before=before, after=after)


@action
def vet_source(source: Source, vetting: Vetting, *, reason: str, by: User) -> None:
    require_role(by, Role.SUPERVISOR)
    require_text(reason=reason)
    locks.touch_all()
    source.refresh_from_db()
    if source.vetting == vetting:
        raise Conflict("unchanged", f"{source} is already {vetting}.")
    before = {"vetting": source.vetting}
    _record(Matter.APPROVAL, source.vetting == Vetting.APPROVED, vetting == Vetting.APPROVED, by, source=source)
    source.vetting, source.vetting_reason = vetting, reason
    source.save(update_fields=["vetting", "vetting_reason"])
    summary = f"Marked the source {source} as {vetting}"
    trail.enter("source.vetted", summary, by=by, about=[source], why=reason, before=before, after={"vetting": vetting})


@action
def affiliate(
    company: Company, parent: Company, *, start: date | None = None, end: date | None = None, by: User
) -> Affiliation:
    """Only supervisors keep affiliations: they exclude deals, so recording one is a decision."""
    require_role(by, Role.SUPERVISOR)
    if company == parent:
        raise Invalid(parent="A company cannot be its own parent.")
    if start and end and end < start:
        raise Invalid(end="An affiliation cannot end before it begins.")
    locks.touch_all()
    known = company.affiliations.filter(parent=parent)
    if known.exclude(end__lt=start or date.min).exclude(start__gt=end or date.max).exists():
        raise Invalid(parent=f"{company} already belongs to {parent} on some of those dates.")
    affiliation = Affiliation.objects.create(company=company, parent=parent, start=start, end=end)
    _record_dates(affiliation, None, [start, end], by)
    summary = f"Recorded that {company} belongs to {parent}"
    trail.enter("company.affiliated", summary, by=by, about=[company, parent], after={"start": start, "end": end})
    return affiliation


@action
def end_affiliation(affiliation: Affiliation, *, end: date, by: User) -> None:
    require_role(by, Role.SUPERVISOR)
    if affiliation.start and end < affiliation.start:
        raise Invalid(end=f"The affiliation began on {affiliation.start}, so it cannot end before that.")
    locks.touch_all()
    affiliation.refresh_from_db()
    _record_dates(affiliation, [affiliation.start, affiliation.end], [affiliation.start, end], by)
    before, affiliation.end = {"end": affiliation.end}, end
    affiliation.save(update_fields=["end"])
    company, parent = affiliation.company, affiliation.parent
    summary = f"Recorded that {company} left {parent}"
    trail.enter("company.disaffiliated", summary, by=by, about=[company, parent], before=before, after={"end": end})


@action
def remove_affiliation(affiliation: Affiliation, *, reason: str, by: User) -> None:
    """For one that never held. One that has ended keeps its dates."""
    require_role(by, Role.SUPERVISOR)
    require_text(reason=reason)
    locks.touch_all()
    if (current := Affiliation.objects.filter(pk=affiliation.pk).first()) is None:
        raise Conflict("struck_out", "A colleague has just struck this affiliation out.")
    _record_dates(current, [current.start, current.end], None, by)
    company, parent = affiliation.company, affiliation.parent
    before = {"start": affiliation.start, "end": affiliation.end}
    affiliation.delete()
    summary = f"Struck out that {company} belongs to {parent}"
    trail.enter("company.affiliation_removed", summary, by=by, about=[company, parent], why=reason, before=before)


@action
def remember_alias(party: Company | Source, alias: str, *, by: User) -> None:
    """From now on this name means the party, wherever it is typed or read. Said twice, it changes nothing."""
    require_role(by, *EDITORIAL)
    if _holder(type(party), alias, field="alias") == party:
        return
    party.aliases.create(name=alias.strip(), key=_free_key(type(party), alias, field="alias"))
    trail.enter("alias.remembered", f'Recorded that "{alias.strip()}" means {party}', by=by, about=[party])


@action
def forget_alias(alias: Alias, *, by: User) -> None:
    """Inputs that were logged under it stay with their party."""
    require_role(by, *EDITORIAL)
    alias.delete()
    summary = f'"{alias}" no longer means {alias.party}'
    trail.enter("alias.forgotten", summary, by=by, about=[alias.party], before={"name": alias.name})


@action
def rename(party: Company | Source, name: str, *, by: User) -> None:
    """The old name stays as an alias, so that sheets which use it still load."""
    require_role(by, Role.SUPERVISOR)
    holder = _holder(type(party), name)
    party.refresh_from_db()
    old_name, old_key = party.name, party.key
    if name.strip() == old_name:
        return
    party.name, party.key = name.strip(), fold(name) if holder == party else _free_key(type(party), name)
    party.aliases.filter(key=party.key).delete()
    party.save(update_fields=["name", "key"])
    seal([party])
    if party.key != old_key:
        party.aliases.create(name=old_name, key=old_key)
    before, after = {"name": old_name}, {"name": party.name}
    summary = f"Renamed {old_name} to {party}"
    trail.enter(f"{party._meta.model_name}.renamed", summary, by=by, about=[party], before=before, after=after)


def _record(matter: Matter, before: object, after: object, by: User, **about: object) -> None:
    """For four eyes. Every market is held."""
    if before != after:
        states = {"before": plain(before), "after": plain(after)}
        RegisterChange.objects.create(
            matter=matter, **about, **states, last_input=locks.last_input(), by=by, at=clock.now()
        )


def _record_dates(link: Affiliation, before: object, after: object, by: User) -> None:
    _record(Matter.AFFILIATION, before, after, by, affiliation=link.pk, company=link.company, parent=link.parent)


def _holder(model: type[Company] | type[Source], name: str, *, field: str = "name") -> Company | Source | None:
    """Who has this name. Names and aliases lie in two tables, so a lock keeps them apart until commit."""
    require_text(**{field: name})
    if len(name.strip()) > LONGEST_NAME:
        raise Invalid(**{field: f"A name has at most {LONGEST_NAME} characters."})
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtext('the names in the register'))")
    return find(Company, name) if model is Company else find(Source, name)


def _free_key(model: type[Company] | type[Source], name: str, *, field: str = "name") -> str:
    if taken := _holder(model, name, field=field):
        problem = f"{taken} is already registered." if taken.key == fold(name) else f'"{name}" already means {taken}.'
        raise Invalid(**{field: problem})
    return fold(name)


def _details(source: Source) -> dict[str, object]:
    return {
        "role": source.role,
        "company": source.company.name if source.company else "",
        "contact_details": source.contact_details,
        "confidential": source.confidential,
    }
