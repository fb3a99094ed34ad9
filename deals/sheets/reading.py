"""Read a file of any kind through a mapping."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice
from typing import TypeVar

from assessor.tables.files import File, open_tables
from assessor.tables.layout import fold
from assessor.tables.questions import Choice, Question, Topic, Undecided, Unreadable, quoted
from assessor.tables.table import Table
from deals.sheets.common_faults import ask_about_a_common_fault
from deals.sheets.fates import Bad, LeftOut, Reading, Skipped
from deals.sheets.fields import Field
from deals.sheets.mapping import Mapping
from deals.sheets.matching import match
from deals.sheets.sheet import Builder, Sheet

T = TypeVar("T")

_OF_NOTES = re.compile(r"read ?me|notes?|info|about|legend|meta ?data|units?|definitions?", re.IGNORECASE)
_ROWS_OF_NOTES = 200


def open_table(file: File, fields: Sequence[Field], mapping: Mapping) -> Table:
    """The worksheet that the mapping names, else the only one with these fields. Raises `Unreadable` or
    `Undecided`."""
    tables = open_tables(file, encoding=mapping.encoding, separator=mapping.separator)
    table = _chosen(tables, fields, mapping)
    of_notes = (each for each in tables if each.name != table.name and _OF_NOTES.fullmatch(each.name.strip()))
    cells = (cell for each in of_notes for _, row in islice(each.rows(), _ROWS_OF_NOTES) for cell in row if cell)
    return replace(table, annotations=tuple(cells))


def _chosen(tables: list[Table], fields: Sequence[Field], mapping: Mapping) -> Table:
    if len(tables) == 1 and not (tables[0].name and mapping.worksheet):
        return tables[0]
    if mapping.worksheet:
        named = [table for table in tables if table.name == mapping.worksheet]
        fitting = named or [table for table in tables if fold(table.name) == fold(mapping.worksheet)]
        if len(fitting) == 1:
            return fitting[0]
        raise _which_worksheet(f"There is no worksheet {quoted(mapping.worksheet)}.", tables)
    filled = [table for table in tables if any(any(cells) for _, cells in table.rows())]
    if not filled:
        raise Unreadable("The workbook is empty.")
    fitting = [table for table in filled if _may_hold(table, fields, mapping)] or filled
    if len(fitting) > 1:
        raise _which_worksheet("More than one worksheet could be meant.", fitting)
    others = ", ".join(quoted(table.name) for table in filled if table is not fitting[0])
    note = f"Worksheet {quoted(fitting[0].name)} was read, and not {others}."
    return replace(fitting[0], notes=(note,)) if others else fitting[0]


def read(open_sheet: Callable[[], Sheet], builder_for: Callable[[Sheet], Builder[T]], mapping: Mapping) -> Reading[T]:
    """Collect every row's fate. Where a file is too large for that, iterate over `Sheet.fates`."""
    try:
        sheet = open_sheet()
    except Undecided as doubt:
        return Reading(mapping=mapping, questions=(doubt.question,))
    reading: Reading[T] = Reading(
        mapping=sheet.mapping, headings=sheet.match.header.headings, questions=sheet.questions, ignored=sheet.ignored
    )
    try:
        for fate in () if sheet.questions else sheet.fates(builder_for(sheet)):
            if isinstance(fate, Bad):
                reading.bad.append(fate)
            elif isinstance(fate, Skipped):
                reading.skipped.append(fate)
            elif isinstance(fate, LeftOut):
                reading.left_out.append(fate)
            else:
                reading.rows.append(fate)
        if not reading.rows:
            ask_about_a_common_fault(sheet, reading.bad)
    except Undecided as doubt:
        return Reading(mapping=sheet.mapping, headings=reading.headings, questions=(doubt.question,))
    reading.notes = (*sheet.notes, *(note for notes in sheet.closing_notes for note in notes()))
    return reading


def _may_hold(table: Table, fields: Sequence[Field], mapping: Mapping) -> bool:
    try:
        found = match(table, fields, mapping)
    except Unreadable:
        return False
    required = [field for field in fields if field.required]
    present = {*found.indexes, *mapping.constants}
    return len(found.indexes) > len(required) or all({field.name, field.unless} & present for field in required)


def _which_worksheet(lead: str, tables: list[Table]) -> Undecided:
    choices = tuple(Choice(table.name, table.name + (" (hidden)" if table.hidden else "")) for table in tables)
    return Undecided(Question(Topic.WORKSHEET, f"{lead} Which is to be read?", choices))
