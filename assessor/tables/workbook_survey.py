"""What calamine does not say about a workbook: how far each worksheet reaches, and which cells hold errors.

It shows an error as a blank, and a blank has a meaning. It also lays a worksheet out as one rectangle, so the size
must be known before it is asked to.
"""

import posixpath
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from zipfile import ZipFile

from defusedxml import ElementTree

from assessor.tables.compound_files import read_stream
from assessor.tables.table import ERRORS, NO_RESULT


@dataclass(slots=True)
class Survey:
    rows: int = 0
    columns: int = 0
    errors: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column, both from 0

    def reach(self, row: int, column: int) -> None:
        self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)

    def add_error(self, row: int, column: int, text: str) -> None:
        self.reach(row, column)
        self.errors[row, column] = text if text in ERRORS else "#ERROR!"


_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)??r=["']([A-Za-z]+)(\d+)["'][^<>]*+(?<!/)>""")
_SUSPECT = re.compile(rb"""t=["']e["']|[<:]f[ >/]""")
_CELL = re.compile(rb"<(?:\w+:)?c(\s[^<>]*+)?(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_ADDRESS = re.compile(rb"""\sr=["']([A-Za-z]+)(\d+)""")
_TYPE = re.compile(rb"""\st=["'](\w+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_CHUNK = 4 * 1024 * 1024


def survey_xlsx(archive: ZipFile) -> dict[str, Survey]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {item.get("Id"): posixpath.normpath(posixpath.join("/xl", item.get("Target"))) for item in relations}
    surveys = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        relation = next(value for name, value in sheet.items() if name.endswith("}id"))
        survey = surveys[sheet.get("name")] = Survey()
        for xml in _whole_rows(archive, parts[relation].lstrip("/")):
            if filled := _FILLED_CELL.findall(xml):
                letters, numbers = zip(*filled, strict=True)
                survey.reach(max(map(int, set(numbers))) - 1, max(map(_column_index, set(letters))))
            if _SUSPECT.search(xml):
                _find_xlsx_errors(xml, survey)
    return surveys


def _whole_rows(archive: ZipFile, part: str) -> Iterator[bytes]:
    rest = b""
    with archive.open(part) as stream:
        while chunk := stream.read(_CHUNK):
            rows, end, rest = (rest + chunk).rpartition(b"row>")
            yield rows + end
    yield rest


def _find_xlsx_errors(xml: bytes, survey: Survey) -> None:
    for attributes, body in _CELL.findall(xml):
        kind = found[1] if (found := _TYPE.search(attributes)) else b"n"
        value = _VALUE.search(body)
        if kind == b"e" or (kind == b"n" and not value and _FORMULA.search(body)):
            if not (address := _ADDRESS.search(attributes)):
                raise ValueError("a cell that holds an error has no address")
            survey.add_error(int(address[2]) - 1, _column_index(address[1]), value[1].decode() if value else NO_RESULT)


def _column_index(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + letter - ord("A") + 1
    return number - 1


_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"


def survey_ods(archive: ZipFile) -> dict[str, Survey]:
    surveys, survey, row = {}, Survey(), 0
    with archive.open("content.xml") as stream:
        for _, element in ElementTree.iterparse(stream):
            if element.tag == f"{_TABLE}table":
                surveys[element.get(f"{_TABLE}name")], survey, row = survey, Survey(), 0
            elif element.tag == f"{_TABLE}table-row":
                height, column = int(element.get(f"{_TABLE}number-rows-repeated", 1)), 0
                for cell in element:
                    width = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                    if len(cell) or cell.get(f"{_OFFICE}value-type"):
                        survey.reach(row + height - 1, column + width - 1)
                    shown = "".join(cell.itertext()).strip()
                    if cell.get(f"{_TABLE}formula") and (shown in ERRORS or "error" in cell.attrib.values()):
                        survey.add_error(row, column, shown)
                    column += width
                row += height
                element.clear()
    return surveys


_BOUNDSHEET, _END, _FORMULA_RECORD, _BOOLEAN_OR_ERROR = 0x85, 0x0A, 0x06, 0x205
_DIMENSIONS = 0x200
_CELL_RECORDS = frozenset({_FORMULA_RECORD, _BOOLEAN_OR_ERROR, 0xBD, 0xD6, 0xFD, 0x203, 0x204, 0x27E})
_XLS_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def survey_xls(content: bytes) -> list[Survey]:
    """In the order of the worksheets."""
    stream = read_stream(content, ("Workbook", "Book"))
    surveys = []
    for start in [int.from_bytes(data[:4], "little") for kind, data in _records(stream, 0) if kind == _BOUNDSHEET]:
        surveys.append(survey := Survey())
        for kind, data in _records(stream, start):
            if kind in _CELL_RECORDS:
                survey.reach(*struct.unpack_from("<HH", data))
            if kind == _DIMENSIONS and len(data) == 14 and not _is_possible(*struct.unpack_from("<IIHH", data)):
                raise ValueError("a worksheet claims an impossible size")
            if kind == _BOOLEAN_OR_ERROR and data[7]:
                code = data[6]
            elif kind == _FORMULA_RECORD and data[6] == 2 and data[12:14] == b"\xff\xff":
                code = data[8]
            else:
                continue
            row, column = struct.unpack_from("<HH", data)
            survey.add_error(row, column, _XLS_ERRORS.get(code, ""))
    return surveys


def _is_possible(first_row: int, rows: int, first_column: int, columns: int) -> bool:
    """Calamine reserves memory by these figures, and aborts the process if it cannot."""
    return first_row <= 65_536 and rows <= 65_536 and first_column <= 257 and columns <= 257


def _records(stream: bytes, place: int) -> Iterator[tuple[int, bytes]]:
    while True:
        kind, size = struct.unpack_from("<HH", stream, place)
        if kind == _END:
            return
        yield kind, stream[place + 4 : place + 4 + size]
        place += 4 + size
