"""The unit that a sheet gives its volumes outside the rows and the heading's own qualifier."""

import re
from collections.abc import Iterator

from assessor.tables.numbers import is_unit, read_unit
from assessor.tables.questions import Unreadable
from deals.sheets.sheet import Sheet

_VOLUME = r"\b(?:volumes?|vols?|quantit(?:y|ies)|qty|sizes?)\b"
_IN_A_REMARK = re.compile(
    rf"(?<!min )(?<!minimum )(?<!total ){_VOLUME}"
    r"(?:(?:\s+(?!prices?\b)[a-z]+){0,3}?\s+in\s+|\s*\(|\W+(?![\W1-9]))(?=(.{1,40}))",
    re.I,
)
_WORD = re.compile(r"1,000|[^\s_,;:./()\[\]]+")
_NOT_ITS_UNIT = re.compile(r"/|\b(per|min|minimum|max|maximum)\b", re.I)
_DOUBTFUL = frozenset({"mb", "mbbl", "mbbls", "mmbbl"})
_OF_UNKNOWN_SIZE = frozenset({"lots", "contracts"})


def stated_volume_unit(sheet: Sheet) -> str:
    """As written over or under the heading, among its words, or in a remark such as `Volumes in thousand barrels`.
    It may be one that `is_unit` does not know, such as `MB`."""
    if (index := sheet.match.indexes.get("volume")) is None:
        return ""
    header = sheet.match.header
    under = "".join(header.units[index : index + 1]).strip("()[]")
    if under.lower() in _OF_UNKNOWN_SIZE:
        return under
    over = [cells[index] for cells in header.titles if index and index < len(cells) and len(cells[index].split()) < 4]
    for text in (under, header.headings[index], *reversed(over)):
        words = _WORD.findall(text)
        if _NOT_ITS_UNIT.search(text) is None and (unit := next(filter(None, _at_each(words)), "")):
            return unit
    phrases = (phrase for text in sheet.remarks.values() for phrase in _IN_A_REMARK.findall(text))
    units = {unit.lower() for phrase in phrases if (unit := _leading(_WORD.findall(phrase)))}
    if len({read_unit(unit) if is_unit(unit) else unit for unit in units}) > 1:
        raise Unreadable("The file's titles give its volumes in more than one unit. Add a unit column.")
    return min(units, default="")


def _at_each(words: list[str]) -> Iterator[str]:
    return (_leading(words[start:]) for start in range(len(words)))


def _leading(words: list[str]) -> str:
    starts = (" ".join(words[:count]) for count in (4, 3, 2, 1))
    return next((each for each in starts if len(each) > 1 and (is_unit(each) or each.lower() in _DOUBTFUL)), "")
