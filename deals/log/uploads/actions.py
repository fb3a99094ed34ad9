from collections.abc import Iterable

from assessor.audit.trail import action
from assessor.people.models import User
from assessor.refusals import Invalid
from deals.sources.actions import register_company, register_source
from deals.sources.models import SourceRole


@action
def register_parties(companies: Iterable[str], sources: Iterable[str], *, role: str, by: User) -> None:
    """Register a sheet's unknown names, all or none. `role` is that of the sources."""
    for name in companies:
        register_company(name, by=by)
    for name in sources:
        if role not in SourceRole.values:
            raise Invalid(role="Say what kind of source it is.")
        register_source(name, role=SourceRole(role), by=by)
