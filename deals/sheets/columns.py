"""A file's columns as the mapping page shows them."""

from dataclasses import dataclass
from itertools import islice

from assessor.tables.layout import Header, sort_rows
from assessor.tables.questions import Undecided, Unreadable
from assessor.tables.table import Table
from deals.sheets.mapping import Column, Mapping
from deals.sheets.matching import column_of, index_of, match
from deals.sheets.preview import Preview

SAMPLED_ROWS = 2000
SAMPLES = 4


@dataclass(frozen=True)
class Columns:
    table: Table
    header: Header
    samples: list[list[str]]  # the first few different values of each

    @classmethod
    def of(cls, preview: Preview) -> "Columns | None":
        """None until the file can be opened. A mapping that does not fit the file is no hindrance."""
        mapping = preview.mapping
        try:
            table = preview.kind.table(preview.file, mapping)
            header = match(table, preview.kind.fields(mapping), mapping.changed(flags=(), leave_out=())).header
            records = [cells for _, cells, filler in islice(sort_rows(table, header), SAMPLED_ROWS) if not filler]
        except (Undecided, Unreadable):
            return None
        values = ([cells[index] for cells in records if index < len(cells)] for index in range(len(header.headings)))
        return cls(table, header, [list(dict.fromkeys(filter(None, each)))[:SAMPLES] for each in values])

    @property
    def choices(self) -> list[tuple[str, str]]:
        return [(str(index), self.header.label(index)) for index in range(len(self.samples))]

    def named(self, choice: str) -> Column:
        return column_of(self.header, int(choice))

    def choice(self, column: Column | None) -> str:
        """Blank for a column that the file does not have."""
        try:
            return str(index_of(self.header, column)) if column else ""
        except Unreadable:
            return ""

    def pinned(self, mapping: Mapping, preview: Preview) -> Mapping:
        """Ignore the columns that a person took away from a field, or their headings would bring them back."""
        fields = preview.kind.fields(mapping)
        while True:
            found = match(self.table, fields, mapping).indexes
            returning = [column_of(self.header, index) for name, index in found.items() if name not in mapping.columns]
            if not (unheeded := [column for column in returning if column not in mapping.ignore]):
                return mapping
            mapping = mapping.changed(ignore=(*mapping.ignore, *unheeded))
