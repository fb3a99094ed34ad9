"""Reading a sheet of a million rows, by reading each different group of cells only once."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, count, islice, zip_longest
from operator import itemgetter
from typing import Any

from assessor.tables.table import Row, Table
from deals.sheets.cells import CellReader
from deals.sheets.fates import Bad, Faults, LeftOut, Skipped
from deals.sheets.fields import Field
from deals.sheets.mapping import Mapping
from deals.sheets.sheet import Corrections, Sheet, Values

_BATCH = 250  # few enough to stay in the processor's cache, and to be gone before the collector looks

Builder = Callable[[Values], Any]
Fate = LeftOut | Skipped | Bad


@dataclass
class Column:
    """What one group of fields says in each row."""

    values: list[Any]
    places: list[int]  # for each row, in `values`


class GroupedSheet(Sheet):
    """A text file is gone through once. Any row that is in doubt, and all of a workbook, is left to `Sheet.fates`,
    so that values and complaints are those of every other sheet."""

    def __init__(
        self, table: Table, groups: Sequence[Sequence[Field]], mapping: Mapping, corrections: Corrections
    ) -> None:
        self._groups = groups
        self._is_plain = bool(table.separator) and not mapping.flags
        self._texts: list[dict[Any, int]] = [defaultdict(count().__next__) for _ in groups]
        self._places: list[list[int]] = [[] for _ in groups]
        self._rows = array("l")
        self._others: list[Fate] = []
        self._doubtful: set[int] | None = None
        super().__init__(table, [field for group in groups for field in group], mapping, corrections)

    def read(self, builders: Sequence[Builder]) -> tuple[Sequence[int], list[Column], list[Fate]]:
        """The good rows' numbers, a column for each group, and the fates of the other rows."""
        columns = [Column([], places) for places in self._places]
        if self._is_plain:
            readers = self._readers()
            for group, texts, build, column in zip(self._groups, self._texts, builders, columns, strict=True):
                column.values = list(self._built(group, texts, readers, build))
            self._texts.clear()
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
        return self._rows, columns, sorted(self._others, key=lambda fate: fate.row)

    def _records(self) -> Iterator[Row | Fate]:
        if not self._is_plain:
            return super()._records()
        if self._doubtful is None:
            return self._gather()
        return (entry for entry in super()._records() if isinstance(entry, tuple) and entry[0] in self._doubtful)

    def _gather(self) -> Iterator[Row]:
        """Number each row's groups, and give the survey each column's different values in place of the rows."""
        getters = [_getter(self._indexes(group)) for group in self._groups]
        records, self._doubtful = super()._records(), set()
        while entries := list(islice(records, _BATCH)):
            rows = [entry for entry in entries if isinstance(entry, tuple)]
            if len(rows) < len(entries):
                self._others += [entry for entry in entries if not isinstance(entry, tuple)]
            if self._corrections:
                yield from (entry for entry in rows if entry[0] in self._corrections)
                self._doubtful.update(row for row, _ in rows if row in self._corrections)
                rows = [entry for entry in rows if entry[0] not in self._corrections]
            self._rows.extend(map(itemgetter(0), rows))
            cells = list(map(itemgetter(1), rows))
            for getter, texts, places in zip(getters, self._texts, self._places, strict=True):
                places += map(texts.__getitem__, map(getter, cells))
            yield from self._as_rows(
                {index: dict.fromkeys(map(itemgetter(index), cells)) for index in self.match.unused}
            )
        for group, texts in zip(self._groups, self._texts, strict=True):
            indexes = enumerate(self._indexes(group))
            yield from self._as_rows({index: dict.fromkeys(map(itemgetter(at), texts)) for at, index in indexes})

    def _as_rows(self, values: dict[int, dict[str, None]]) -> Iterator[Row]:
        columns = (values.get(index, ()) for index in range(len(self.match.header.headings)))
        return ((0, list(cells)) for cells in zip_longest(*columns, fillvalue=""))

    def _indexes(self, group: Sequence[Field]) -> list[int]:
        return [self.match.indexes[field.name] for field in group if field.name in self.match.indexes]

    def _built(
        self, group: Sequence[Field], texts: dict[Any, int], readers: dict[str, CellReader], build: Builder
    ) -> Iterator[Any]:
        """None for cells that have anything wrong with them."""
        read = [(field.name, readers[field.name]) for field in group if field.name in self.match.indexes]
        unread = (field.name for field in group if field.name not in self.match.indexes)
        constants = {name: value for name in unread if (value := readers[name][""])}
        required = [field for field in group if field.required]
        for cells in texts:
            values = constants.copy()
            try:
                for (name, reader), cell in zip(read, cells, strict=True):
                    if (value := reader[cell]) is not None:
                        values[name] = value
                lacking = [each for each in required if each.name not in values and each.unless not in values]
                yield None if lacking else build(values)
            except (ValueError, Faults):
                yield None

    def _set_doubtful_aside(self, columns: Sequence[Column]) -> None:
        assert self._doubtful is not None
        for failed in columns:
            if any(value is None for value in failed.values):
                sound = [failed.values[place] is not None for place in failed.places]
                self._doubtful.update(row for row, is_sound in zip(self._rows, sound, strict=True) if not is_sound)
                self._rows = array("l", compress(self._rows, sound))
                for column in columns:
                    column.places = list(compress(column.places, sound))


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
