"""Reading a sheet of a million rows, by reading each different group of cells only once."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress, count, islice, zip_longest
from operator import itemgetter
from typing import Any

import pyarrow.compute as pc

from assessor.tables.bulk import read_bulk
from assessor.tables.delimited import abridged
from assessor.tables.layout import doubts_of
from assessor.tables.table import Row, Table
from assessor.tables.vectors import as_integers, as_vector, integers
from deals.sheets import progress
from deals.sheets.cells import CellReader
from deals.sheets.fates import Bad, Faults, LeftOut, Skipped
from deals.sheets.fields import Field
from deals.sheets.mapping import Mapping
from deals.sheets.sheet import Corrections, Sheet, Values

_BATCH = 250  # few enough to stay in the processor's cache, and to be gone before the collector looks
_UNREADABLE = object()

Builder = Callable[[Values], Any]
Fate = LeftOut | Skipped | Bad


@dataclass
class Column:
    """What one group of fields says in each row."""

    values: list[Any] = field(default_factory=list)
    places: "array[int]" = field(default_factory=integers)  # for each row, in `values`


class _Texts:
    """One group's different combinations of cells, as a list for each of its columns, and each row's place in them.
    A group without columns has the one, empty combination."""

    def __init__(self, indexes: list[int]) -> None:
        self.indexes, self.places = indexes, integers()
        self.cells: list[list[str]] = [[] for _ in indexes]


class GroupedSheet(Sheet):
    """A text file is gone through once: its plain rows in bulk, then the others. Any row that is in doubt, and all
    of a workbook, is left to `Sheet.fates`, so that values and complaints are those of every other sheet."""

    def __init__(
        self, table: Table, groups: Sequence[Sequence[Field]], mapping: Mapping, corrections: Corrections
    ) -> None:
        self._groups = groups
        self._is_plain = bool(table.separator) and not mapping.flags
        self._texts: list[_Texts] = []
        self._rows = integers()
        self._others: list[Fate] = []
        self._not_in_bulk: set[int] | None = None  # none: there is no bulk
        self._doubtful: set[int] = set()
        super().__init__(table, [field for group in groups for field in group], mapping, corrections)

    def read(self, builders: Sequence[Builder]) -> tuple["array[int]", list[Column], list[Fate]]:
        """The good rows' numbers in order, a column for each group, and the fates of the other rows."""
        columns = [Column() for _ in self._groups]
        if self._is_plain:
            readers = self._readers()
            for group, texts, build, column in zip(self._groups, self._texts, builders, columns, strict=True):
                column.values, column.places = list(self._built(group, texts, readers, build)), texts.places
            self._texts = []
            self._set_doubtful_aside(columns)
        if self._doubtful or not self._is_plain:
            for fate in self.fates(lambda row, values: (row, _build_all(builders, values))):
                if not isinstance(fate, tuple):
                    self._others.append(fate)
                    continue
                self._rows.append(fate[0])
                for column, value in zip(columns, fate[1], strict=True):
                    column.places.append(len(column.values))
                    column.values.append(value)
        return _put_in_order(self._rows, columns), columns, sorted(self._others, key=lambda fate: fate.row)

    def _surveyed(self) -> Iterator[list[str]]:
        return self._gather() if self._is_plain else super()._surveyed()

    def _records(self) -> Iterator[Row | Fate]:
        """Those that `fates` has to read."""
        if not self._is_plain:
            return super()._records()
        entries = self._entries_at(self._doubtful)
        return (entry for entry in entries if isinstance(entry, tuple) and entry[0] in self._doubtful)

    def _entries_at(self, rows: Collection[int]) -> Iterator[Row | Fate]:
        """These rows, or all where there is no bulk. A row's kind rests on whether records stand before and after
        it, so its neighbours are read with it."""
        if self._not_in_bulk is None:
            return self._records_in(self._table)
        around = {1, *rows, *self._not_in_bulk, *(row + 1 for row in self._not_in_bulk)}
        entries = self._records_in(abridged(self._table, around))
        return (entry for entry in entries if not isinstance(entry, tuple) or entry[0] in rows)

    def _gather(self) -> Iterator[list[str]]:
        """Number each row's groups, and give the survey each column's different values in place of the rows."""
        self._texts = [_Texts(self._indexes(group)) for group in self._groups]
        yield from self._gather_bulk()
        others = self._entries_at(self._not_in_bulk or ())
        yield from self._gather_singly(iter(progress.counted(others, "Looking the file over")))
        columns = (each for texts in self._texts for each in zip(texts.indexes, texts.cells, strict=True))
        yield from self._as_rows({index: dict.fromkeys(cells) for index, cells in columns})

    def _gather_bulk(self) -> Iterator[list[str]]:
        header, omissions = self.match.header, self._omissions
        apart = {*range(1, header.row + 1), *self._corrections, *omissions.by_row}
        doubts = doubts_of(header, self._indexes([field for field in self._fields if field.required]))
        if bulk := read_bulk(self._table, len(header.headings), apart, [*doubts, *omissions.by_value]):
            self._rows, self._not_in_bulk = bulk.rows, bulk.others
            for texts in self._texts:
                texts.cells, texts.places = bulk.grouped(texts.indexes)
            yield from self._as_rows({index: bulk.different(index) for index in self.match.unused})

    def _gather_singly(self, records: Iterator[Row | Fate]) -> Iterator[list[str]]:
        getters = [_getter(texts.indexes) for texts in self._texts]
        found: list[dict[tuple[str, ...], int]] = [
            defaultdict(count(len(texts.cells[0]) if texts.cells else 0).__next__) for texts in self._texts
        ]
        while entries := list(islice(records, _BATCH)):
            rows = [entry for entry in entries if isinstance(entry, tuple)]
            if len(rows) < len(entries):
                self._others += [entry for entry in entries if not isinstance(entry, tuple)]
            if self._corrections:
                yield from (self._uncorrected(*entry) for entry in rows if entry[0] in self._corrections)
                self._doubtful.update(row for row, _ in rows if row in self._corrections)
                rows = [entry for entry in rows if entry[0] not in self._corrections]
            self._rows.extend(map(itemgetter(0), rows))
            cells = list(map(itemgetter(1), rows))
            for getter, texts, places in zip(getters, self._texts, found, strict=True):
                texts.places.extend(map(places.__getitem__, map(getter, cells)))
            yield from self._as_rows(
                {index: dict.fromkeys(map(itemgetter(index), cells)) for index in self.match.unused}
            )
        for texts, places in zip(self._texts, found, strict=True):
            for at, column in enumerate(texts.cells):
                column += map(itemgetter(at), places)

    def _as_rows(self, values: dict[int, Iterable[str]]) -> Iterator[list[str]]:
        columns = (values.get(index, ()) for index in range(len(self.match.header.headings)))
        return map(list, zip_longest(*columns, fillvalue=""))

    def _indexes(self, group: Sequence[Field]) -> list[int]:
        return [self.match.indexes[field.name] for field in group if field.name in self.match.indexes]

    def _built(
        self, group: Sequence[Field], texts: _Texts, readers: dict[str, CellReader], build: Builder
    ) -> Iterator[Any]:
        """None for cells that have anything wrong with them."""
        names = [field.name for field in group if field.name in self.match.indexes]
        unread = (field.name for field in group if field.name not in self.match.indexes)
        constants = {name: value for name in unread if (value := readers[name][""])}
        meanings = {name: _meanings(cells, readers[name]) for name, cells in zip(names, texts.cells, strict=True)}
        patchy = [name for name in names if any(it is None or it is _UNREADABLE for it in meanings[name].values())]
        given = {*constants, *names}.difference(patchy)
        required = [field for field in group if field.required and field.name not in given]
        columns = [map(meanings[name].__getitem__, cells) for name, cells in zip(names, texts.cells, strict=True)]
        is_always_whole = not patchy and not required
        for row in zip(*columns, strict=True) if columns else [()]:
            values = dict(zip(names, row, strict=False), **constants)
            try:
                yield build(values) if is_always_whole or _tidied(values, patchy, required) else None
            except (ValueError, Faults):
                yield None

    def _set_doubtful_aside(self, columns: Sequence[Column]) -> None:
        for failed in columns:
            if any(value is None for value in failed.values):
                sound = [failed.values[place] is not None for place in failed.places]
                self._doubtful.update(row for row, is_sound in zip(self._rows, sound, strict=True) if not is_sound)
                self._rows = integers(compress(self._rows, sound))
                for column in columns:
                    column.places = integers(compress(column.places, sound))


def _put_in_order(rows: "array[int]", columns: Sequence[Column]) -> "array[int]":
    numbers = as_vector(rows)
    if not pc.less(numbers[1:], numbers[:-1]).true_count:
        return rows
    order = pc.sort_indices(numbers)
    for column in columns:
        column.places = as_integers(as_vector(column.places).take(order))
    return as_integers(numbers.take(order))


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


def _build_all(builders: Sequence[Builder], values: Values) -> list[Any]:
    built, causes = [], dict[str, str]()
    for build in builders:
        try:
            built.append(build(values))
        except Faults as faults:
            causes |= faults.causes
    if causes:
        raise Faults(causes)
    return built
