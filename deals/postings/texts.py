"""The different ways in which a file fills one group of fields, and what each of them means."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, count
from operator import itemgetter
from typing import Any

from assessor.tables.bulk import Bulk
from assessor.tables.vectors import integers
from deals.sheets.cells import CellReader
from deals.sheets.fates import Faults, NoRecord
from deals.sheets.fields import Field
from deals.sheets.sheet import Values

Builder = Callable[[Values], Any]

_UNREADABLE = object()


class Texts:
    """`places` has each row's place among the different combinations of cells: those of the bulk, then the rest. A
    group without columns has the one, empty combination."""

    def __init__(self, group: Sequence[Field], indexes: Mapping[str, int], bulk: Bulk | None) -> None:
        self._group, self._names = group, [field.name for field in group if field.name in indexes]
        self._indexes = [indexes[name] for name in self._names]
        self._of_bulk, self.places = bulk.grouped(self._indexes) if bulk else ([[] for _ in self._names], integers())
        following = count(len(self._of_bulk[0]) if self._names else 0)
        self._of_the_rest: dict[tuple[str, ...], int] = defaultdict(following.__next__)

    def add(self, rows: Iterable[list[str]]) -> None:
        self.places.extend(map(self._of_the_rest.__getitem__, map(_getter(self._indexes), rows)))

    def different(self) -> dict[int, Iterable[str]]:
        """Each column's different cells, by its index."""
        return {index: dict.fromkeys(self._cells(at)) for at, index in enumerate(self._indexes)}

    def built(self, readers: Mapping[str, CellReader], build: Builder) -> Iterator[Any]:
        """A value for each combination, or None if it has anything wrong with it."""
        names, unread = self._names, (field.name for field in self._group if field.name not in self._names)
        constants = {name: value for name in unread if (value := readers[name][""])}
        meanings = {name: _meanings(self._cells(at), readers[name]) for at, name in enumerate(names)}
        patchy = [name for name in names if any(it is None or it is _UNREADABLE for it in meanings[name].values())]
        given = {*constants, *names}.difference(patchy)
        required = [
            field for field in self._group if field.required and not field.may_be_blank and field.name not in given
        ]
        columns = [map(meanings[name].__getitem__, self._cells(at)) for at, name in enumerate(names)]
        is_always_whole = not patchy and not required
        for row in zip(*columns, strict=True) if columns else [()]:
            values = dict(zip(names, row, strict=True), **constants)
            try:
                yield build(values) if is_always_whole or _tidied(values, patchy, required) else None
            except (ValueError, Faults, NoRecord):
                yield None

    def _cells(self, at: int) -> Iterator[str]:
        return chain(self._of_bulk[at], map(itemgetter(at), self._of_the_rest))


def _meanings(cells: Iterable[str], reader: CellReader) -> dict[str, object]:
    meanings = dict.fromkeys(cells, _UNREADABLE)
    for cell in meanings:
        try:
            meanings[cell] = reader[cell]
        except ValueError:
            continue
    return meanings


def _tidied(values: Values, patchy: Sequence[str], required: Sequence[Field]) -> bool:
    """Drop the blanks, and say whether what is left can be built from."""
    for name in patchy:
        if values[name] is _UNREADABLE:
            return False
        if values[name] is None:
            del values[name]
    return all(field.name in values or field.unless in values for field in required)


def _getter(indexes: list[int]) -> Callable[[list[str]], tuple[str, ...]]:
    if len(indexes) > 1:
        return itemgetter(*indexes)
    return (lambda cells: (cells[indexes[0]],)) if indexes else (lambda cells: ())
