"""Reading names back as they were."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from copy import copy
from datetime import datetime
from functools import cache
from itertools import islice
from typing import Any, TypeVar

from django.db.models import ForeignKey, Model, Q

from assessor.audit.names.models import Name
from assessor.audit.names.sealing import Nameable

Bearer = tuple[str, int]
Row = TypeVar("Row", bound=Model)
Thing = TypeVar("Thing", bound=Nameable)


class History:
    def __init__(self, names: Iterable[Name]) -> None:
        self._names: dict[Bearer, list[Name]] = defaultdict(list)
        for name in sorted(names, key=lambda it: (it.at, it.pk)):
            self._names[name.kind, name.key].append(name)

    @classmethod
    def of(cls, bearers: Iterable[Bearer]) -> "History":
        """In one query."""
        keys: dict[str, set[int]] = defaultdict(set)
        for kind, key in bearers:
            keys[kind].add(key)
        wanted = Q(pk__in=[])
        for kind, own in keys.items():
            wanted |= Q(kind=kind, key__in=own)
        return cls(Name.objects.filter(wanted))

    def all(self, bearer: Bearer) -> list[Name]:
        """Oldest first."""
        return self._names.get(bearer, [])

    def at(self, bearer: Bearer, moment: datetime) -> Name | None:
        names = self.all(bearer)
        return next((each for each in reversed(names) if each.at < moment), names[0] if names else None)

    def called(self, thing: Thing, moment: datetime) -> Thing:
        """A copy of it, called what it was then."""
        return _called(thing, self.at(thing.bearer, moment))


def things_at(things: Iterable[Thing], moment: datetime) -> list[Thing]:
    """Copies of these, called what they were then."""
    things = list(things)
    history = History.of(each.bearer for each in things)
    return [history.called(each, moment) for each in things]


def as_recorded(rows: Iterable[Row | None]) -> list[Row]:
    """Give each row's people, parties and markets the names that they had when the row was made.

    Related rows that are already fetched get the same. The queries do not grow with the rows.
    """
    found = [row for row in rows if row is not None]
    seen: set[int] = set()
    links = [link for row in found for link in _links(row, None, seen)]
    history = History.of(_bearer(row, field) for row, field, _ in links)
    present = _fetched([(row, field) for row, field, _ in links])
    copies: dict[tuple[Bearer, Name | None], Nameable] = {}
    for row, field, moment in links:
        bearer = _bearer(row, field)
        name = history.at(bearer, moment)
        if bearer in present:  # or else it was deleted behind the desk's back
            if (bearer, name) not in copies:
                copies[bearer, name] = _called(present[bearer], name)
            field.set_cached_value(row, copies[bearer, name])
    return found


def streamed_as_recorded(rows: Iterator[Row], batch: int = 500) -> Iterator[Row]:
    while some := as_recorded(islice(rows, batch)):
        yield from some


def mentioned(row: Model) -> Iterator[Bearer]:
    """All that have a name among those that the row points at."""
    return (_bearer(row, field) for field in _fields(type(row)) if getattr(row, field.attname))


def made_at(row: Model) -> datetime | None:
    return getattr(row, "at", None) or getattr(row, "released_at", None)


def _links(
    row: Model, outer: datetime | None, seen: set[int]
) -> Iterator[tuple[Model, "ForeignKey[Any, Any]", datetime]]:
    """A row with no time of its own takes that of the row that leads to it."""
    if id(row) in seen or isinstance(row, Nameable):
        return
    seen.add(id(row))
    if moment := made_at(row) or outer:
        yield from ((row, field, moment) for field in _fields(type(row)) if getattr(row, field.attname))
    for other in row._state.fields_cache.values():
        if other is not None:
            yield from _links(other, moment, seen)


def _fetched(links: list[tuple[Model, "ForeignKey[Any, Any]"]]) -> dict[Bearer, Nameable]:
    present: dict[Bearer, Nameable] = {}
    lacking: dict[Any, set[int]] = defaultdict(set)
    for row, field in links:
        if thing := row._state.fields_cache.get(field.name):
            present.setdefault(thing.bearer, thing)
    for row, field in links:
        if (bearer := _bearer(row, field)) not in present:
            lacking[field.related_model].add(bearer[1])
    for model, keys in lacking.items():
        present |= {each.bearer: each for each in model.objects.filter(pk__in=keys)}
    return present


def _called(thing: Thing, name: Name | None) -> Thing:
    """One that was never sealed keeps its present name, and fails `verify`."""
    then = copy(thing)
    then.is_as_recorded = True
    if name:
        vars(then).update({"name": name.name} | ({thing.handle_field: name.handle} if thing.handle_field else {}))
    return then


def _bearer(row: Model, field: "ForeignKey[Any, Any]") -> Bearer:
    return str(field.related_model._meta.model_name), getattr(row, field.attname)


@cache
def _fields(model: type[Model]) -> tuple["ForeignKey[Any, Any]", ...]:
    keys = (field for field in model._meta.concrete_fields if isinstance(field, ForeignKey))
    return tuple(field for field in keys if issubclass(field.related_model, Nameable))
