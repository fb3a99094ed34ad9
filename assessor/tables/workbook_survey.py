"""What calamine does not say about a workbook: how far each worksheet reaches, and which cells are merged, hold
errors or were never calculated.

It shows an error as a blank, and a blank has a meaning. It also lays a worksheet out as one rectangle, so the size
must be known before it is asked to.
"""

import io
import posixpath
import re
import shutil
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from xml.etree.ElementTree import Element
from zipfile import ZIP_DEFLATED, ZipFile

from defusedxml import ElementTree

from assessor.tables import limits
from assessor.tables.compound_files import read_stream
from assessor.tables.merged_cells import Area
from assessor.tables.table import ERRORS, NO_RESULT


@dataclass(slots=True)
class Survey:
    rows: int = 0
    columns: int = 0
    errors: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column, both from 0
    merged: set[Area] = field(default_factory=set)
    awaiting: set[Area] = field(default_factory=set)  # formulas left to the next program: a 0 there is a stand-in
    bad_dimension: str = ""  # the xlsx part, if it states a size that calamine refuses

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
_ZERO = re.compile(rb"\s*-?0(?:\.0*)?\s*")
_AREA = rb"""\sref=["']\$?([A-Za-z]+)\$?(\d+):\$?([A-Za-z]+)\$?(\d+)["']"""
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell(?:\s[^<>]*?)??" + _AREA)
_ARRAY = re.compile(rb"""<(?:\w+:)?f(?=[^<>]*?\st=["']array)[^<>]*?""" + _AREA)
_RECALCULATE = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)["']|calcCompleted=["'](?:0|false)["']""")
_DIMENSION = re.compile(rb"<(?:\w+:)?dimension\s[^<>]*+>")
_SOUND_SIZE = re.compile(rb"""\sref=["'][A-Za-z]{1,3}[1-9]\d{0,6}(?::[A-Za-z]{1,3}[1-9]\d{0,6})?["']""")
_CHUNK = 4 * 1024 * 1024


def survey_xlsx(archive: ZipFile) -> dict[str, Survey]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {item.get("Id"): posixpath.normpath(posixpath.join("/xl", item.get("Target"))) for item in relations}
    surveys, workbook = {}, archive.read("xl/workbook.xml")
    for sheet in ElementTree.fromstring(workbook).iterfind(".//{*}sheet"):
        relation = next(value for name, value in sheet.items() if name.endswith("}id"))
        survey = surveys[sheet.get("name")] = Survey()
        part, recalculate = parts[relation].lstrip("/"), bool(_RECALCULATE.search(workbook))
        for xml in _whole_rows(archive, part):
            if not survey.rows and _has_bad_dimension(xml):
                survey.bad_dimension = part
            if filled := _FILLED_CELL.findall(xml):
                letters, numbers = zip(*filled, strict=True)
                survey.reach(max(map(int, set(numbers))) - 1, max(map(_column_index, set(letters))))
            if _SUSPECT.search(xml):
                _find_xlsx_errors(xml, survey)
            if b"mergeCell" in xml:
                survey.merged.update(_area(*corners) for corners in _MERGED.findall(xml))
            if b"sheetCalcPr" in xml and _RECALCULATE.search(xml):
                recalculate = True
        if not recalculate:
            survey.awaiting.clear()
    return surveys


def with_sound_dimensions(archive: ZipFile, parts: set[str]) -> bytes:
    """A copy in which these worksheets claim one cell. The claim is only a hint: each cell has its own address."""
    copy = io.BytesIO()
    with ZipFile(copy, "w", ZIP_DEFLATED, compresslevel=1) as target:
        for name in dict.fromkeys(archive.namelist()):
            with archive.open(name) as source, target.open(name, "w") as stream:
                if name in parts:
                    stream.write(_DIMENSION.sub(_one_cell, source.read(_CHUNK), count=1))
                shutil.copyfileobj(source, stream)
    return copy.getvalue()


def _one_cell(dimension: re.Match[bytes]) -> bytes:
    return dimension[0].split()[0] + b' ref="A1"' + (b"/>" if dimension[0].endswith(b"/>") else b">")


def _has_bad_dimension(xml: bytes) -> bool:
    found = _DIMENSION.search(xml, 0, max(xml.find(b"sheetData"), 0))
    return found is not None and not _SOUND_SIZE.search(found[0])


def _area(first_letters: bytes, first_row: bytes, last_letters: bytes, last_row: bytes) -> Area:
    top, bottom = sorted(max(int(row) - 1, 0) for row in (first_row, last_row))
    left, right = sorted(map(_column_index, (first_letters, last_letters)))
    return Area(top, left, bottom, right)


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
        elif value and _ZERO.fullmatch(value[1]) and _FORMULA.search(body):
            # Only the first cell of an array formula holds it. The others are stored as plain zeros.
            if array := _ARRAY.search(body):
                survey.awaiting.add(_area(*array.groups()))
            elif address := _ADDRESS.search(attributes):
                survey.awaiting.add(_area(*address.groups(), *address.groups()))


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
                    if len(cell) or cell.get(f"{_OFFICE}value-type") or cell.get(f"{_TABLE}formula"):
                        _survey_ods_cell(cell, Area(row, column, row + height - 1, column + width - 1), survey)
                    column += width
                row += height
                element.clear()
    return surveys


def _survey_ods_cell(cell: Element, repeated: Area, survey: Survey) -> None:
    top, left, bottom, right = repeated
    survey.reach(bottom, right)
    down, across = (int(cell.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns"))
    if down > 1 or across > 1:
        survey.merged.add(Area(top, left, top + max(down, 1) - 1, left + max(across, 1) - 1))
    if not cell.get(f"{_TABLE}formula"):
        return
    shown, kind = "".join(cell.itertext()).strip(), cell.get(f"{_OFFICE}value-type")
    if shown in ERRORS or "error" in cell.attrib.values() or not (len(cell) or kind):
        if survey.rows * survey.columns > limits.MAX_WORKSHEET_CELLS:
            return  # the worksheet will be refused
        for row, column in product(range(top, bottom + 1), range(left, right + 1)):
            survey.add_error(row, column, shown if len(cell) or kind else NO_RESULT)
    elif not len(cell):  # a program that calculates a formula also stores the text that it shows
        survey.awaiting.add(repeated)


_BOUNDSHEET, _END, _FORMULA_RECORD, _BOOLEAN_OR_ERROR = 0x85, 0x0A, 0x06, 0x205
_DIMENSIONS, _MERGED_CELLS, _UNCALCULATED = 0x200, 0xE5, 0x5E
_CALCULATE_ON_LOAD = 0x02
_CELL_RECORDS = frozenset({_FORMULA_RECORD, _BOOLEAN_OR_ERROR, 0xBD, 0xD6, 0xFD, 0x203, 0x204, 0x27E})
_XLS_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def survey_xls(content: bytes) -> list[Survey]:
    """In the order of the worksheets."""
    stream = read_stream(content, ("Workbook", "Book"))
    surveys, calculated = [], False
    on_load: list[tuple[Survey, Area]] = []
    for start in [int.from_bytes(data[:4], "little") for kind, data in _records(stream, 0) if kind == _BOUNDSHEET]:
        surveys.append(survey := Survey())
        uncalculated = False
        for kind, data in _records(stream, start):
            if kind == _UNCALCULATED:
                uncalculated = True
            elif kind == _MERGED_CELLS:
                corners = struct.iter_unpack("<4H", data[2 : 2 + 8 * int.from_bytes(data[:2], "little")])
                survey.merged.update(Area(min(a, b), min(c, d), max(a, b), max(c, d)) for a, b, c, d in corners)
            elif kind == _FORMULA_RECORD:
                cell = Area(*struct.unpack_from("<HH", data) * 2)
                if any(data[6:14]):
                    calculated = calculated or data[12:14] != b"\xff\xff"
                elif uncalculated:
                    survey.awaiting.add(cell)
                elif data[14] & _CALCULATE_ON_LOAD:
                    on_load.append((survey, cell))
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
    # Some programs ask this of every formula, though they have calculated it. Any other number shows that they did.
    for survey, cell in () if calculated else on_load:
        survey.awaiting.add(cell)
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
