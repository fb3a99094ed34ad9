"""Whose an input is."""

from dataclasses import dataclass

from assessor.engine.inputs import Kind
from deals.log.models import Input
from deals.sources.models import Source
from deals.sources.register import Groups


@dataclass(frozen=True, order=True)
class Party:
    """A company or, as a group, a parent with all that belonged to it on an input's trade date."""

    company: int
    is_group: bool = False


class Attribution:
    def __init__(self) -> None:
        self._groups = Groups()
        self._employers = dict(Source.objects.exclude(company=None).values_list("pk", "company"))

    def companies(self, row: Input) -> set[int]:
        """Its buyer and seller. A quote that names neither is that of its source's own company."""
        named = {each for each in (row.buyer_id, row.seller_id) if each}
        if not named and row.kind != Kind.DEAL and (employer := self._employers.get(row.source_id)):
            return {employer}
        return named

    def parties(self, row: Input) -> set[Party]:
        companies = self.companies(row)
        heads = {head for each in companies for head in self._groups.heads(each, row.trade_date)}
        return {Party(each) for each in companies} | {Party(each, is_group=True) for each in heads}
