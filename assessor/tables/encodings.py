"""Which encoding a text file is in."""

import codecs
import re

from assessor.tables.questions import Choice, Question, Topic, Undecided, Unreadable

WESTERN = "cp1252"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {
    WESTERN: "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac-roman": "Old Macintosh",
    "cp850": "DOS",
}
_LETTERS = "ÀÁÂÄÅÆÇÈÉÊËÍÎÏÑÓÔÖØÚÜßàáâãäåæçèéêëíîïñóôõöøùúûüœ"
_SIGNS = "€£¥¢°©®™§\u00a0\u2013\u2014\u2018\u2019\u201c\u201d"
# Another code page read as Western shows as runs of accents, rare letters, or money signs inside words.
_NOT_WESTERN = re.compile(rf"[^\x00-\x7f{_LETTERS}{_SIGNS}]|[{_LETTERS}]{{3}}|[£¥¢©®§][A-Za-z{_LETTERS}]|Â[{_SIGNS}]")
_FOREIGN_WORD = re.compile(rb"[A-Za-z ]{0,12}[\x80-\xff][^,;\t\r\n\"]{0,30}")


def decode(content: bytes, encoding: str = "") -> tuple[str, str]:
    """The text, and a note if its encoding had to be assumed. A byte-order mark outranks `encoding`."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), "")
    if known := marked or _unmarked_utf16(content):
        return _decode(content, known), ""
    try:
        return content.decode("utf-8"), ""
    except UnicodeDecodeError:
        pass
    if encoding:
        return _decode(content, encoding), ""
    if _is_damaged_utf8(content):
        return _decode(content, "utf-8"), ""
    if b"\x00" in content:
        raise Unreadable("This is not a table. Use a csv, tsv, xlsx, xls or ods file.")
    text = content.decode(WESTERN, "replace")
    if _NOT_WESTERN.search(text):
        raise Undecided(_which_code_page(content))
    return text, "The file is not in UTF-8, and was read as Western European (cp1252)."


def as_utf8(content: bytes, encoding: str = "") -> tuple[bytes, str]:
    """As `decode`, without copying a large file that needs no change."""
    if content.isascii() and not _unmarked_utf16(content):
        return content, ""
    text, note = decode(content, encoding)
    return text.encode("utf-8", "replace"), note


def _unmarked_utf16(content: bytes) -> str:
    """Tables are mostly digits and separators, whose every other byte is zero in UTF-16."""
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) * 4 <= len(start) or min(even, odd) * 20 > len(start):
        return ""
    return "utf-16-be" if even > odd else "utf-16-le"


def _is_damaged_utf8(content: bytes) -> bool:
    """Decoding it as UTF-8 then names the line, where any code page would garble the rest."""
    text = content.decode("utf-8", "replace")
    faults = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - faults > faults * 3


def _decode(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise Unreadable(f"Line {line} is not valid {encoding}. Save the file again as UTF-8.") from None


def _which_code_page(content: bytes) -> Question:
    found = _FOREIGN_WORD.search(content)
    sample, line = (found[0], content.count(b"\n", 0, found.start()) + 1) if found else (b"", 1)
    choices = tuple(
        Choice(name, f"{label}: {sample.decode(name, 'ignore').strip()}")
        for name, label in _CODE_PAGES.items()
        if _fits(content, name)
    )
    return Question(Topic.ENCODING, f"The file is not in UTF-8. Which encoding reads line {line} rightly?", choices)


def _fits(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
