"""What committing an upload would do. The page, the API and the commit itself all work it out here."""

from collections import Counter
from collections.abc import Sequence
from enum import StrEnum
from functools import cached_property
from typing import Any, Self

from assessor.audit import archive
from assessor.canonical import digest
from assessor.tables.files import File
from assessor.tables.layout import NO_HEADER, Header
from assessor.tables.questions import Unreadable
from deals.sheets.common_faults import common_fault
from deals.sheets.fates import Bad, Problem, Reading
from deals.sheets.kinds import Sifting, kind_of
from deals.sheets.mapping import LeaveOut, Mapping
from deals.sheets.matching import index_of
from deals.sheets.models import Upload

MOST_KEPT = 5000


class Fate(StrEnum):
    PROBLEM = "problem"
    NEW = "new"
    SET_ASIDE = "set-aside"
    LEFT_OUT = "left-out"
    SKIPPED = "skipped"


class Preview:
    """Reads the file when it is made, and asks the record only when `sifting` is first needed."""

    def __init__(self, upload: Upload, *, unreadable: str = "") -> None:
        self.upload, self.kind = upload, kind_of(upload.purpose)
        self.given = Mapping.model_validate(upload.mapping)
        self.reading: Reading[Any] = Reading(mapping=self.given)
        self.unreadable = unreadable
        aside = (LeaveOut(rows=(int(row),), why=why) for row, why in upload.set_aside.items())
        fixes = {(int(row), name): text for row, cells in upload.fixes.items() for name, text in cells.items()}
        mapping = self.given.changed(leave_out=(*self.given.leave_out, *aside))
        try:
            if not unreadable:
                self.reading = self.kind.read(self.file, mapping, fixes, upload.defaults)
        except Unreadable as error:
            self.unreadable = str(error)

    def abridged(self) -> Self:
        """Small enough to keep between requests: every count, and the first rows of each fate. Not for a commit."""
        for name in ("mapping", "counts", "obstacle", "digest", "commonest_causes", "bad_rows", "last_row"):
            getattr(self, name)
        self.__dict__.pop("file", None)
        self.reading.rows = []
        for rows in (self.sifting.new, self.bad, self.reading.bad, self.reading.left_out, self.reading.skipped):
            del rows[MOST_KEPT:]
        return self

    @cached_property
    def file(self) -> File:
        return File(self.upload.file.name, archive.read(self.upload.file))

    @cached_property
    def counts(self) -> dict[Fate, int]:
        return {fate: len(self.rows(fate)) for fate in Fate}

    @cached_property
    def bad_rows(self) -> list[int]:
        return [bad.row for bad in self.bad]

    @cached_property
    def last_row(self) -> int:
        reading = self.reading
        fates = (reading.rows, reading.bad, reading.left_out, reading.skipped)
        return max((rows[-1].row for rows in fates if rows), default=0)

    @cached_property
    def mapping(self) -> Mapping:
        """With all that was worked out, and nothing that holds for this one file, so that it fits the next."""
        found = self.reading.mapping
        return found.changed(leave_out=self.given.leave_out, constants=self.upload.defaults | found.constants)

    @cached_property
    def sifting(self) -> Sifting[Any]:
        return self.kind.sift(self.reading, self.upload.by)

    @cached_property
    def bad(self) -> list[Bad]:
        """Rows that could not be read, and rows that the record refuses."""
        faults = self.sifting.faults
        rows = self.kind.table(self.file, self.given).rows() if faults else ()
        refused = [
            Bad(row, tuple(cells), tuple(self._problem(row, cells, *fault) for fault in faults[row].items()))
            for row, cells in rows
            if row in faults
        ]
        return sorted([*self.reading.bad, *refused], key=lambda bad: bad.row)

    @cached_property
    def commonest_causes(self) -> list[tuple[str, int]]:
        """Causes that many rows share, which are better mended in the mapping or the register than row by row."""
        causes = Counter(problem.cause for bad in self.bad for problem in bad.problems)
        return [(cause, rows) for cause, rows in causes.most_common(5) if rows > 2]

    @property
    def left_out(self) -> dict[str, str]:
        """By the mapping's rules."""
        return {str(each.row): each.why for each in self.reading.left_out if str(each.row) not in self.upload.set_aside}

    def rows(self, fate: Fate) -> Sequence[Any]:
        """`Bad` rows, the kind's items, or for the other fates each row's number and the reason."""
        if fate is Fate.PROBLEM:
            return self.bad
        if fate is Fate.NEW:
            return self.sifting.new
        if fate is Fate.SKIPPED:
            return [(each.row, ": ".join(filter(None, (each.why, each.text)))) for each in self.reading.skipped]
        return numbered(self.upload.set_aside if fate is Fate.SET_ASIDE else self.left_out)

    @property
    def notes(self) -> list[str]:
        unread = [f"Columns that are not read: {', '.join(self.reading.ignored)}."] if self.reading.ignored else []
        saved = ["It is read with the mapping saved from this source's last such file."] * self.upload.remembered
        return [*saved, *self.sifting.notes, *self.reading.notes, *unread]

    @cached_property
    def obstacle(self) -> str:
        """Why it cannot be committed yet, or blank."""
        if self.unreadable:
            return self.unreadable
        if self.reading.questions:
            return "Answer the questions about the file first."
        if not (self.sifting.new or self.sifting.known) and (common := common_fault(self.bad)):
            return f"{common} Change the mapping or the file, or fix the rows below."
        if self.bad:
            return f"Fix or set aside the rows with problems first: there are {len(self.bad):,}."
        if not self.sifting.new and not self.sifting.known:
            return f"There is no {self.kind.noun} left to commit. Change the mapping, or discard the upload."
        return ""

    @cached_property
    def digest(self) -> str:
        upload, sifting = self.upload, self.sifting
        work = [upload.file.sha256, self.mapping.as_json(), upload.fixes, upload.set_aside]
        return digest([work, sifting.known, [self.kind.fingerprint(item) for item in sifting.new]])

    def _problem(self, row: int, cells: list[str], name: str, cause: str) -> Problem:
        label, cell = "", ""
        columns, stand_ins = self.reading.mapping.columns, {it.name: it.unless for it in self.kind.fields(self.given)}
        if name not in columns and stand_ins.get(name) in columns:
            name = stand_ins[name]
        if column := columns.get(name):
            header = Header(NO_HEADER, self.reading.headings)
            index = index_of(header, column)
            label, cell = header.label(index), "".join(cells[index : index + 1])
        return Problem(row, name, label, self.upload.fixes.get(str(row), {}).get(name, cell), cause)


def numbered(by_row: dict[str, Any]) -> list[tuple[int, Any]]:
    """A JSON column's rows, in order."""
    return sorted((int(row), value) for row, value in by_row.items())
