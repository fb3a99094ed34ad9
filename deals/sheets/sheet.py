"""A table with its columns matched to fields, read a row at a time."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from assessor.tables.layout import Filler, is_another_header, sort_rows
from assessor.tables.questions import Question, Unreadable, quoted
from assessor.tables.table import Row, Table
from deals.sheets import progress
from deals.sheets.cells import CellReader, Style
from deals.sheets.fates import Bad, Faults, LeftOut, NoRecord, Problem, Repeat, Skipped
from deals.sheets.fields import FLAGS, NUMERIC, Field
from deals.sheets.mapping import Mapping
from deals.sheets.matching import match
from deals.sheets.rules import Flagger, Omissions
from deals.sheets.survey import ALARMING, Survey
from deals.sheets.units import PriceUnits

T = TypeVar("T")

Values = dict[str, Any]
"""A row's fields that are not blank, each as its `Shape` gives it."""

Builder = Callable[[int, Values], T]
"""Makes a record from a row's number and values, or raises `Faults` or `Repeat`."""

Corrections = dict[tuple[int, str], str]
"""Text that replaces a cell, by row and field."""

_ANOTHER_HEADER = "Another table starts here, with other headings or units. Send it as a file of its own."
_FIRST_SECTION = re.compile(
    r"(bids|offers|indications|(cancell?ed|void(ed)?|busted|unconfirmed)( trades| deals)?):?", re.IGNORECASE
)
_TAIL_OF_A_NUMBER = re.compile(r"[0-9]{1,3}(\.[0-9]+)?")


class Sheet:
    def __init__(
        self, table: Table, fields: Sequence[Field], mapping: Mapping, corrections: Corrections | None = None
    ) -> None:
        self._table, self._fields = table, fields
        self._corrections: dict[int, dict[str, str]] = defaultdict(dict)
        for (row, name), text in (corrections or {}).items():
            self._corrections[row][name] = text.strip()
        _require_known(fields, [*mapping.columns, *mapping.constants, *mapping.translations], "The mapping")
        _require_known(fields, [name for _, name in corrections or ()], "A correction")

        self.match = match(table, fields, mapping)
        self.mapping = self.match.completing(mapping)
        self.notes = dict.fromkeys(table.notes)  # an ordered set, to which a builder may add
        self.questions: tuple[Question, ...] = self.match.questions
        self.ignored: tuple[str, ...] = ()
        self._styles: dict[str, Style] = {}
        self._half_converted: set[str] = set()
        self._length = 0  # in rows, if the survey has counted them
        self._omissions = Omissions(mapping, self.match.header)
        self.units = PriceUnits(self.match.header, self.match.indexes, mapping.units, self.notes)
        self.units.remark(table.name)
        self.units.hint(table.annotations)
        self.closing_notes: list[Callable[[], list[str]]] = []  # a builder's, for when every row has been read
        self.remarks: dict[int, str] = {}  # titles and footnotes, by row
        if not self.questions:
            self._survey()

    def fates(self, build: Builder[T]) -> Iterator[T | LeftOut | Skipped | Bad]:
        """One fate for each row of the table, in order. Only for a sheet with no questions."""
        if self.questions:
            raise Unreadable(self.questions[0].text)
        readers = self._readers()
        indexes = self.match.indexes
        columns = [(name, index, readers[name]) for name, index in indexes.items()]
        constants = {name: value for name in readers if name not in indexes and (value := readers[name][""])}
        flaggers = [Flagger.bind(rule, self.match.header, readers.get(FLAGS)) for rule in self.mapping.flags]
        required = [field for field in self._fields if field.required and not field.may_be_blank]

        for entry in progress.counted(self._records(), "Reading the rows", self._length or None):
            if not isinstance(entry, tuple):
                yield entry
                continue
            row, cells = entry
            values, causes = constants.copy(), {}
            for name, index, reader in columns:
                cell = cells[index]
                try:
                    if (value := reader[cell] if type(cell) is str else reader.typed(cell)) is not None:
                        values[name] = value
                except ValueError as error:
                    causes[name] = str(error)
            if row in self._corrections:
                self._correct(row, readers, values, causes)
            for field in required:
                if field.name not in values and field.unless not in values and field.unless not in causes:
                    causes.setdefault(*self._missing(field))
            problems = self._flag(row, cells, flaggers, values) if flaggers else []
            if not causes and not problems:
                try:
                    yield build(row, values)
                    continue
                except Repeat as repeat:
                    yield Skipped(row, f"same as row {repeat.of}")
                    continue
                except NoRecord as empty:
                    yield Skipped(row, empty.why, empty.text)
                    continue
                except Faults as faults:
                    causes = faults.causes
            if is_another_header(cells, self.match.header):
                causes, problems = {"": _ANOTHER_HEADER}, []
            yield Bad(row, tuple(cells), (*(self._problem(row, cells, *cause) for cause in causes.items()), *problems))

    @property
    def fields(self) -> Sequence[Field]:
        return self._fields

    def _missing(self, field: Field) -> tuple[str, str]:
        """Of a field and its stand-in, the one that the file has a column for."""
        if field.name not in self.match.indexes and field.unless in self.match.indexes:
            field = next(each for each in self._fields if each.name == field.unless)
        return field.name, f"The {field.label.lower()} is missing."

    def _survey(self) -> None:
        survey = Survey(self.match, self._fields, self.mapping, self._table.separator)
        survey.take(self._surveyed())
        self.units.hint(survey.unread_cells())
        for name, texts in survey.units_of_rows().items():
            self.units.hint(texts, name)
        self._styles, questions = survey.decide()
        self.questions, self.ignored = tuple(questions), survey.ignored()
        self._half_converted = set() if self._table.separator else survey.half_converted()

    def _surveyed(self) -> Iterator[list[str]]:
        for entry in progress.counted(self._records(), "Looking the file over"):
            self._length += 1
            if isinstance(entry, tuple):
                yield self._uncorrected(*entry)

    def _records(self) -> Iterator[Row | LeftOut | Skipped | Bad]:
        return self._records_in(self._table)

    def _records_in(self, table: Table) -> Iterator[Row | LeftOut | Skipped | Bad]:
        """Rows to read, each at least as wide as the header, among the fates of the others."""
        header = self.match.header
        width, merged_down = len(header.headings), table.merged_down()
        for row, cells, filler in sort_rows(table, header):
            if filler:
                shown = "" if filler in (Filler.BLANK, Filler.HEADER) else " ".join(filter(None, cells))[:200]
                yield self._filler(row, cells, filler, shown)
                continue
            if len(cells) < width:
                cells = cells + [""] * (width - len(cells))
            fault = self._misplacement(row, cells) if len(cells) > width or row < header.row else ""
            # The cells of a misplaced row cannot be trusted to leave it out.
            if self.mapping.leave_out and (why := self._omissions.why(row, None if fault else cells)):
                if row in self._omissions.by_row and not any(map(str.isdigit, "".join(cells))):
                    self.units.hint(cells)  # a mapping may leave out a row of units
                yield LeftOut(row, why)
            elif fault:
                yield Bad(row, tuple(cells), (Problem(row, "", "", "", fault),))
            elif row in merged_down and self._is_lower_half(cells, merged_down[row]):
                yield Skipped(row, "merged with the row above", " ".join(filter(None, cells))[:200])
            else:
                yield row, cells

    def _is_lower_half(self, cells: list[str], merged: set[int]) -> bool:
        """One deal may be two rows high, for the sake of a remark that is not read."""
        filled = {index for index in self.match.indexes.values() if cells[index]}
        return bool(filled) and filled <= merged

    def _filler(self, row: int, cells: list[str], filler: Filler, text: str) -> LeftOut | Skipped | Bad:
        if filler in (Filler.TITLE, Filler.NOTE, Filler.SECTION) and row not in self.remarks:
            self.remarks[row] = text
            if filler is Filler.SECTION:
                self.units.section(row, text)
            elif filler is Filler.NOTE:
                self.units.remark(text)
        heads_rows = filler is Filler.SECTION or (filler is Filler.TITLE and _FIRST_SECTION.fullmatch(text))
        if not heads_rows or not (meaning := self._meaning_of_title(text)):
            return Skipped(row, filler, text)
        if why := self._omissions.why(row, None):
            return LeftOut(row, why)
        cause = (
            f"The title {quoted(text)} may {meaning} the rows under it, and no column says so. Add such a column, or "
            "leave those rows out. If it changes nothing, leave out this row alone."
        )
        return Bad(row, tuple(cells), (Problem(row, "", "", "", cause),))

    def _meaning_of_title(self, text: str) -> str:
        if ALARMING.search(text):
            return "rule out"
        unread = (field for field in self._fields if field.name not in self.match.indexes)
        given = (field for field in unread if field.in_titles and field.in_titles.search(text))
        return next((f"give the {field.label.lower()} of" for field in given), "")

    def _misplacement(self, row: int, cells: list[str]) -> str:
        header, width = self.match.header, len(self.match.header.headings)
        if row < header.row:
            return f"This looks like a record, but stands above the header in row {header.row}."
        if self._has_shifted(cells, width):
            return f"It has {len(cells)} cells under {width} headings. Put a value that holds a comma in quotes."
        return ""

    def _has_shifted(self, cells: list[str], width: int) -> bool:
        """An unquoted `25,000` pushes the cells after it along, even if what falls off the end is a blank."""
        if any(cells[width:]):
            return True
        numeric = (field.name for field in self._fields if field.shape in NUMERIC)
        places = [self.match.indexes[name] for name in numeric if name in self.match.indexes]
        return self._table.separator == "," and any(
            "." not in cells[place] and _TAIL_OF_A_NUMBER.fullmatch(cells[place + 1]) for place in places
        )

    def _uncorrected(self, row: int, cells: list[str]) -> list[str]:
        if row not in self._corrections:
            return cells
        replaced = {self.match.indexes.get(name) for name in self._corrections[row]}
        return ["" if index in replaced else cell for index, cell in enumerate(cells)]

    def _readers(self) -> dict[str, CellReader]:
        readers = {}
        for field in self._fields:
            style, half_converted = self._styles.get(field.name), field.name in self._half_converted
            try:
                readers[field.name] = CellReader(field, self.mapping, style, half_converted=half_converted)
            except ValueError as error:
                raise Unreadable(f"In the mapping's constant {field.name}: {error}") from None
        return readers

    def _correct(self, row: int, readers: dict[str, CellReader], values: Values, causes: dict[str, str]) -> None:
        for name, text in self._corrections[row].items():
            values.pop(name, None)
            causes.pop(name, None)
            try:
                if (value := readers[name].typed(text)) is not None:
                    values[name] = value
            except ValueError as error:
                causes[name] = str(error)

    def _flag(self, row: int, cells: list[str], flaggers: list[Flagger], values: Values) -> list[Problem]:
        """Add the flags that other columns set, unless a correction has given the row's flags outright."""
        problems = []
        for flagger in () if FLAGS in self._corrections.get(row, ()) else flaggers:
            try:
                if flags := flagger.flags(cells):
                    values[FLAGS] = flags | values.get(FLAGS, frozenset())
            except ValueError as error:
                column = self.match.header.label(flagger.index)
                problems.append(Problem(row, FLAGS, column, cells[flagger.index], str(error)))
        return problems

    def _problem(self, row: int, cells: list[str], name: str, cause: str) -> Problem:
        index = self.match.indexes.get(name)
        column, cell = ("", "") if index is None else (self.match.header.label(index), cells[index])
        return Problem(row, name, column, self._corrections.get(row, {}).get(name, str(cell)), cause)


def _require_known(fields: Sequence[Field], names: list[str], owner: str) -> None:
    known = [field.name for field in fields]
    if unknown := [name for name in names if name not in known]:
        raise Unreadable(f"{owner} names the field {quoted(unknown[0])}. The fields are {', '.join(known)}.")
