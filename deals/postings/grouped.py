"""Reading a sheet of a million rows, by reading each different group of cells only once."""

from array import array
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress, islice, zip_longest
from operator import itemgetter
from typing import Any

import pyarrow.compute as pc

from assessor.tables.bulk import read_bulk
from assessor.tables.delimited import abridged
from assessor.tables.layout import doubts_of
from assessor.tables.table import Row, Table
from assessor.tables.vectors import as_integers, as_vector, integers
from deals.postings.texts import Builder, Texts
from deals.postings.units import ROW
from deals.sheets import progress
from deals.sheets.fates import Bad, Faults, LeftOut, Skipped
from deals.sheets.fields import Field
from deals.sheets.mapping import Mapping
from deals.sheets.sheet import Corrections, Sheet, Values

_BATCH = 250  # few enough to stay in the processor's cache, and to be gone before the collector looks

Fate = LeftOut | Skipped | Bad


@dataclass
class Column:
    """What one group of fields says in each row."""

    values: list[Any] = field(default_factory=list)
    places: "array[int]" = field(default_factory=integers)  # for each row, in `values`


class GroupedSheet(Sheet):
    """A text file is gone through once: its plain rows in bulk, then the others. Any row that is in doubt, and all
    of a workbook, is left to `Sheet.fates`, so that values and complaints are those of every other sheet."""

    def __init__(
        self, table: Table, groups: Sequence[Sequence[Field]], mapping: Mapping, corrections: Corrections
    ) -> None:
        self._groups = groups
        self._is_plain = bool(table.separator) and not mapping.flags
        self._texts: list[Texts] = []
        self._rows = integers()
        self._others: list[Fate] = []
        self._not_in_bulk: set[int] | None = None  # none: there is no bulk
        self._doubtful: set[int] = set()
        super().__init__(table, [field for group in groups for field in group], mapping, corrections)

    def read(self, builders: Sequence[Builder]) -> tuple["array[int]", list[Column], list[Fate]]:
        """The good rows' numbers in order, a column for each group, and the fates of the other rows."""
        columns = [Column() for _ in self._groups]
        if self._is_plain and self.units.vary_by_section:  # equal cells no longer mean the same
            self._is_plain, self._texts, self._rows, self._others = False, [], integers(), []
        if self._is_plain:
            readers = self._readers()
            for texts, build, column in zip(self._texts, builders, columns, strict=True):
                column.values, column.places = list(texts.built(readers, build)), texts.places
            self._texts = []
            self._set_doubtful_aside(columns)
        if self._doubtful or not self._is_plain:
            for fate in self.fates(lambda row, values: (row, _build_all(builders, values | {ROW: row}))):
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
        yield from self._gather_bulk()
        others = self._entries_at(self._not_in_bulk or ())
        yield from self._gather_singly(iter(progress.counted(others, "Looking the file over")))
        for texts in self._texts:
            yield from self._as_rows(texts.different())

    def _gather_bulk(self) -> Iterator[list[str]]:
        header, indexes, omissions = self.match.header, self.match.indexes, self._omissions
        apart = {*range(1, header.row + 1), *self._corrections, *omissions.by_row}
        filled = (indexes[field.name] for field in self._fields if field.required and field.name in indexes)
        bulk = read_bulk(self._table, len(header.headings), apart, [*doubts_of(header, filled), *omissions.by_value])
        self._texts = [Texts(group, indexes, bulk) for group in self._groups]
        if bulk:
            self._rows, self._not_in_bulk = bulk.rows, bulk.others
            yield from self._as_rows({index: bulk.different(index) for index in self.match.unused})

    def _gather_singly(self, records: Iterator[Row | Fate]) -> Iterator[list[str]]:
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
            for texts in self._texts:
                texts.add(cells)
            yield from self._as_rows(
                {index: dict.fromkeys(map(itemgetter(index), cells)) for index in self.match.unused}
            )

    def _as_rows(self, values: dict[int, Iterable[str]]) -> Iterator[list[str]]:
        columns = (values.get(index, ()) for index in range(len(self.match.header.headings)))
        return map(list, zip_longest(*columns, fillvalue=""))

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
