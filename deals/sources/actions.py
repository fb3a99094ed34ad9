from datetime import date

from assessor.audit import trail
from assessor.audit.trail import action
from assessor.markets import locks
from assessor.people.access import EDITORIAL, require_role
from assessor.people.models import Role, User
from assessor.refusals import Conflict, Invalid, require_text
from deals.sources.models import Affiliation, Company, Source, SourceRole, Vetting, fold


@action
def register_company(name: str, *, by: User) -> Company:
    require_role(by, *EDITORIAL)
    company = Company.objects.create(name=name.strip(), key=_free_key(Company, name))
    trail.enter("company.registered", f"Registered the company {company}", by=by, about=[company])
    return company


@action
def register_source(name: str, *, role: SourceRole, company: Company | None = None, by: User) -> Source:
    """Its inputs are logged, and excluded until a supervisor has vetted it."""
    require_role(by, *EDITORIAL)
    source = Source.objects.create(name=name.strip(), key=_free_key(Source, name), role=role, company=company)
    after = {"role": role, "company": company.name if company else ""}
    trail.enter("source.registered", f"Registered the source {source}", by=by, about=[source], after=after)
    return source


@action
def vet_source(source: Source, vetting: Vetting, *, reason: str, by: User) -> None:
    require_role(by, Role.SUPERVISOR)
    require_text(reason=reason)
    locks.touch_all()
    source.refresh_from_db()
    if source.vetting == vetting:
        raise Conflict("unchanged", f"{source} is already {vetting}.")
    before = {"vetting": source.vetting}
    source.vetting, source.vetting_reason = vetting, reason
    source.save(update_fields=["vetting", "vetting_reason"])
    summary = f"Marked the source {source} as {vetting}"
    trail.enter("source.vetted", summary, by=by, about=[source], why=reason, before=before, after={"vetting": vetting})


@action
def affiliate(company: Company, parent: Company, *, start: date | None = None, by: User) -> Affiliation:
    """Only supervisors keep affiliations: they exclude deals, so recording one is a decision."""
    require_role(by, Role.SUPERVISOR)
    if company == parent:
        raise Invalid(parent="A company cannot be its own parent.")
    locks.touch_all()
    if company.affiliations.filter(parent=parent, end=None).exists():
        raise Invalid(parent=f"{company} already belongs to {parent}.")
    affiliation = Affiliation.objects.create(company=company, parent=parent, start=start)
    summary = f"Recorded that {company} belongs to {parent}"
    trail.enter("company.affiliated", summary, by=by, about=[company, parent], after={"start": start})
    return affiliation


@action
def end_affiliation(affiliation: Affiliation, *, end: date, by: User) -> None:
    require_role(by, Role.SUPERVISOR)
    if affiliation.start and end < affiliation.start:
        raise Invalid(end=f"The affiliation began on {affiliation.start}, so it cannot end before that.")
    locks.touch_all()
    affiliation.refresh_from_db()
    before, affiliation.end = {"end": affiliation.end}, end
    affiliation.save(update_fields=["end"])
    company, parent = affiliation.company, affiliation.parent
    summary = f"Recorded that {company} left {parent}"
    trail.enter("company.disaffiliated", summary, by=by, about=[company, parent], before=before, after={"end": end})


def _free_key(model: type[Company] | type[Source], name: str) -> str:
    require_text(name=name)
    if taken := model.objects.filter(key=fold(name)).first():
        raise Invalid(name=f"{taken} is already registered.")
    return fold(name)
