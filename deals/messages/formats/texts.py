"""Bytes as text that can be stored."""

import codecs
import re
import unicodedata

from assessor.tables import encodings
from assessor.tables.questions import Undecided, Unreadable

NOT_MESSAGES = (
    "This is not a file of messages. Use plain text, .eml, .mbox, Outlook .msg, "
    "an export of WhatsApp or Slack, or Bloomberg's chat XML."
)

_LINE_ENDS = re.compile("\r\n?|[\x0b\x0c\x85\u2028\u2029]")
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_DIRECTION_MARKS = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]")
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")
_NO_CHARSETS = {"punycode", "idna", "unicode-escape", "raw-unicode-escape"}  # only Python knows these
_AS_WRITTEN = {"iso8859-1": "cp1252", "gb2312": "gb18030"}  # mail programs name the one and write the other


def storable(text: str) -> str:
    return _UNSTORABLE.sub("\ufffd", _LINE_ENDS.sub("\n", text))


def unmarked(text: str) -> str:
    return _DIRECTION_MARKS.sub("", text)


def one_line(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(unmarked(storable(text)).split()))


def of_file(content: bytes) -> str:
    if content.startswith((b"%PDF-", b"{\\rtf")):
        raise Unreadable(NOT_MESSAGES)
    try:
        text, _ = encodings.decode(content)
    except Undecided:
        text = content.decode(encodings.WESTERN, "replace")  # prices read the same in every code page
    except Unreadable:
        if b"\x00" in content:
            raise Unreadable(NOT_MESSAGES) from None
        raise
    if len(_BINARY.findall(text[:4000])) > max(2, len(text[:4000]) // 50):
        raise Unreadable(NOT_MESSAGES)
    return storable(text.rstrip("\x00\x1a"))


def of_part(content: bytes, charset: str | None) -> str:
    """Mail often names no character set, or the wrong one, and its sender cannot be asked."""
    try:
        named = codecs.lookup(charset or "utf-8").name
        if named not in _NO_CHARSETS:
            return storable(content.decode(_AS_WRITTEN.get(named, named)))
    except (LookupError, ValueError):
        pass
    try:
        return storable(content.decode("utf-8"))
    except UnicodeDecodeError:
        return storable(content.decode(encodings.WESTERN, "replace"))


def file_name(written: str, otherwise: str = "attachment") -> str:
    name = one_line(written).replace("\\", "/").rpartition("/")[2]
    return name[-200:] if name.strip(".") else otherwise
