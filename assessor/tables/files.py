"""Open a file as tables. Its content decides how, since exports often carry the wrong extension."""

import io
from dataclasses import dataclass
from zipfile import ZipFile

from assessor.tables import compound_files, limits
from assessor.tables.delimited import read_text
from assessor.tables.encodings import as_utf8
from assessor.tables.questions import Unreadable
from assessor.tables.table import Table
from assessor.tables.workbooks import read_workbook, refusing_damage


@dataclass(frozen=True, slots=True)
class File:
    name: str
    content: bytes
    as_stored: bool = False  # see `read_workbook`

    @classmethod
    def pasted(cls, text: str) -> "File":
        """Cells copied from a spreadsheet."""
        return cls("pasted.tsv", text.encode("utf-8", "replace"))


def open_tables(file: File, *, encoding: str = "", separator: str = "") -> list[Table]:
    """Every worksheet of a workbook, or the one table of a text file, which may be zipped.

    Raises `Unreadable`, or `Undecided` about the encoding.
    """
    content = file.content
    limits.require_size(len(content))
    if content.startswith(compound_files.SIGNATURE):
        return read_workbook(content, None, as_stored=file.as_stored)
    if content.startswith(b"PK\x03\x04"):
        with refusing_damage():
            archive = ZipFile(io.BytesIO(content))
            limits.require_unpacked_size(sum(member.file_size for member in archive.infolist()))
            if {"xl/workbook.xml", "content.xml"} & set(archive.namelist()):
                return read_workbook(content, archive, as_stored=file.as_stored)
            content = _only_text_file(archive)
    content, note = as_utf8(content, encoding)
    return [read_text(content, separator, (note,) if note else ())]


def _only_text_file(archive: ZipFile) -> bytes:
    members = [member for member in archive.infolist() if not member.is_dir() and "__MACOSX" not in member.filename]
    if len(members) != 1 or not members[0].filename.lower().endswith((".csv", ".tsv", ".txt")):
        raise Unreadable("This is not an xlsx, xls or ods workbook, nor a zip of one csv file.")
    limits.require_size(members[0].file_size)
    with archive.open(members[0]) as stream:
        return stream.read(members[0].file_size)
