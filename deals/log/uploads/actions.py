from collections.abc import Iterable, Mapping

from assessor.audit.trail import action
from assessor.people.models import User
from assessor.refusals import Invalid
from deals.sheets.remembered import remember_product
from deals.sources.actions import register_company, register_source, remember_alias
from deals.sources.models import Company, Source, SourceRole
from deals.sources.register import Names, Party


@action
def settle_names(
    *,
    new: Mapping[str, Iterable[str]],
    meanings: Mapping[str, Mapping[str, str]],
    role: str,
    sender: Source | None,
    by: User,
) -> None:
    """Register a sheet's unknown names, or remember what they mean: all or none.

    Both are keyed by `company`, `source` or `product`. `role` is that of the new sources.
    """
    for name in new["company"]:
        register_company(name, by=by)
    for name in new["source"]:
        if role not in SourceRole.values:
            raise Invalid(role="Say what kind of source it is.")
        register_source(name, role=SourceRole(role), by=by)
    _remember(Company, meanings["company"], by)
    _remember(Source, meanings["source"], by)
    for name, symbol in meanings["product"].items():
        remember_product(name, symbol, source=sender, by=by)


def _remember(model: type[Party], meanings: Mapping[str, str], by: User) -> None:
    names = Names(model, meanings.values())
    for alias, name in meanings.items():
        if (party := names.get(name)) is None:
            raise Invalid(names=names.problem(name))
        remember_alias(party, alias, by=by)
