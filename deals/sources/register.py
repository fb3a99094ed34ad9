"""Looking parties up in the register."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from difflib import get_close_matches
from functools import cached_property
from typing import Generic, TypeVar

from django.db.models import Q, QuerySet

from deals.sources.models import Affiliation, Alias, Company, Source, fold

Party = TypeVar("Party", Company, Source)


class Names(Generic[Party]):
    """The registered parties among some names, by their own names or their aliases."""

    def __init__(self, model: type[Party], names: Iterable[str]) -> None:
        self._model: type[Party] = model
        self._kind = str(model._meta.model_name)
        self._keys = {name: fold(name) for name in names}
        keys = set(self._keys.values()) - {""}
        self._found: dict[str, Party] = model.objects.in_bulk(keys, field_name="key")
        for alias in self._aliases.filter(key__in=keys - self._found.keys()).select_related(self._kind):
            self._found[alias.key] = getattr(alias, self._kind)
        self._problems: dict[str, str] = {}

    def get(self, name: str) -> Party | None:
        return self._found.get(self._keys.get(name) or fold(name))

    def problem(self, name: str) -> str:
        """Why a name was not found, and what to do."""
        if name not in self._problems:
            close = get_close_matches(fold(name), self._all, n=1, cutoff=0.5)
            advice = f"Did you mean {self._all[close[0]]}? If not, register it" if close else "Register it"
            self._problems[name] = f'"{name}" is not a registered {self._kind}. {advice} under Sources.'
        return self._problems[name]

    @property
    def _aliases(self) -> QuerySet[Alias]:
        return Alias.objects.exclude(**{self._kind: None})

    @cached_property
    def _all(self) -> dict[str, str]:
        """Each spelling, with the registered name that it stands for."""
        aliases = self._aliases.values_list("key", f"{self._kind}__name")
        return dict(aliases) | dict(self._model.objects.values_list("key", "name"))


def find(model: type[Party], name: str) -> Party | None:
    return Names(model, [name]).get(name)


def search(model: type[Party], words: str) -> QuerySet[Party]:
    """Those with every word in their name or in an alias."""
    rows = model.objects.all()
    for word in fold(words).split():
        rows = rows.filter(Q(key__contains=word) | Q(aliases__key__contains=word))
    return rows.distinct()


class Groups:
    """Which companies belong together, and when."""

    def __init__(self, affiliations: Iterable[Affiliation] | None = None) -> None:
        self._parents: dict[int, list[Affiliation]] = defaultdict(list)
        for affiliation in Affiliation.objects.all() if affiliations is None else affiliations:
            self._parents[affiliation.company_id].append(affiliation)

    def related(self, one: int | None, other: int | None, day: date) -> bool:
        if one is None or other is None:
            return False
        if one not in self._parents and other not in self._parents:
            return one == other
        return not self._with_owners(one, day).isdisjoint(self._with_owners(other, day))

    def heads(self, company: int, day: date) -> set[int]:
        """The groups that it is in that day, each by its parent: its owners, and itself if it owns another."""
        links = (link for own in self._parents.values() for link in own if link.parent_id == company)
        owns = any((link.start or day) <= day <= (link.end or day) for link in links)
        return self._with_owners(company, day) - (set() if owns else {company})

    def _with_owners(self, company: int, day: date) -> set[int]:
        found, waiting = {company}, [company]
        while waiting:
            for link in self._parents.get(waiting.pop(), ()):
                if (link.start or day) <= day <= (link.end or day) and link.parent_id not in found:
                    found.add(link.parent_id)
                    waiting.append(link.parent_id)
        return found
