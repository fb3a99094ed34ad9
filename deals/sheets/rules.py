"""A mapping's rules for leaving rows out and setting flags, bound to one file's columns."""

from dataclasses import dataclass

from assessor.tables.layout import Header
from assessor.tables.questions import Unreadable, quoted
from assessor.tables.table import ERRORS
from deals.sheets.cells import CellReader, plain
from deals.sheets.mapping import FlagRule, Mapping
from deals.sheets.matching import index_of


class Omissions:
    def __init__(self, mapping: Mapping, header: Header) -> None:
        self._by_row = {row: rule.why for rule in mapping.leave_out for row in rule.rows}
        self._by_value = [
            (
                index_of(header, rule.column),
                set(map(plain, rule.values or rule.other_than)),
                bool(rule.values),
                rule.why,
            )
            for rule in mapping.leave_out
            if rule.column
        ]

    def why(self, row: int, cells: list[str] | None) -> str:
        """Why the row is left out, or blank if it is to be read."""
        for index, values, listed, why in self._by_value:
            if cells and (plain(cells[index]) in values) == listed and (listed or cells[index] not in ERRORS):
                return why
        return self._by_row.get(row, "")


@dataclass(frozen=True, slots=True)
class Flagger:
    index: int
    meanings: dict[str, frozenset[object]]

    @classmethod
    def bind(cls, rule: FlagRule, header: Header, reader: CellReader | None) -> "Flagger":
        if reader is None:
            raise Unreadable("The mapping sets flags, which this kind of file does not have.")
        try:
            flags = reader.typed(rule.flag)
        except ValueError as error:
            raise Unreadable(f"In the mapping's flags: {error}") from None
        meanings = dict.fromkeys(map(plain, rule.unless), frozenset[object]())
        meanings |= dict.fromkeys(map(plain, rule.when), flags if isinstance(flags, frozenset) else frozenset())
        return cls(index_of(header, rule.column), meanings)

    def flags(self, cells: list[str]) -> frozenset[object]:
        cell = cells[self.index]
        if (flags := self.meanings.get(plain(cell))) is None:
            raise ValueError(f"The mapping does not say whether {quoted(cell)} sets the flag.")
        return flags
