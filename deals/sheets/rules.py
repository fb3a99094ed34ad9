"""A mapping's rules for leaving rows out and setting flags, bound to one file's columns."""

from collections.abc import Callable
from dataclasses import dataclass

from assessor.tables.layout import Doubt, Header
from assessor.tables.questions import Unreadable, quoted
from assessor.tables.table import ERRORS
from deals.sheets.cells import CellReader, plain
from deals.sheets.mapping import FlagRule, LeaveOut, Mapping
from deals.sheets.matching import index_of


class Omissions:
    def __init__(self, mapping: Mapping, header: Header) -> None:
        self.by_row = {row: rule.why for rule in mapping.leave_out for row in rule.rows}
        self.by_value: list[Doubt] = [
            (index_of(header, rule.column), _test_for(rule)) for rule in mapping.leave_out if rule.column
        ]
        self._reasons = [rule.why for rule in mapping.leave_out if rule.column]

    def why(self, row: int, cells: list[str] | None) -> str:
        """Why the row is left out, or blank if it is to be read."""
        for (index, leaves_out), why in zip(self.by_value, self._reasons, strict=True):
            if cells and leaves_out(cells[index]):
                return why
        return self.by_row.get(row, "")


def _test_for(rule: LeaveOut) -> Callable[[str], bool]:
    values, listed = set(map(plain, rule.values or rule.other_than)), bool(rule.values)
    return lambda cell: (plain(cell) in values) == listed and (listed or cell not in ERRORS)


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
