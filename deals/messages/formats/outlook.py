"""Outlook's .msg (MS-OXMSG): a compound file with a stream for each property."""

import io
import re
import struct
from dataclasses import dataclass
from datetime import datetime
from email import message_from_string

import compressed_rtf
import olefile
from striprtf.striprtf import rtf_to_text

from assessor.tables.files import File
from assessor.tables.questions import Unreadable
from deals.messages.formats import limits, mime, texts, times
from deals.messages.formats.html_text import html_text
from deals.messages.formats.mail import Mail, better_text, header_text

# Property ids, from MS-OXPROPS
_CLASS, _SUBJECT, _HEADERS, _MESSAGE_ID = 0x001A, 0x0037, 0x007D, 0x1035
_BODY, _RTF, _HTML = 0x1000, 0x1009, 0x1013
_NAMES = 0x0042, 0x0C1A  # of whom it is from, then of whoever sent it for them
_ADDRESSES = 0x5D02, 0x0065, 0x5D01, 0x0C1F
_SUBMITTED, _DELIVERED = 0x0039, 0x0E06
_CODE_PAGE, _INTERNET_CODE_PAGE = 0x3FFD, 0x3FDE
_ATTACHED_DATA, _FILE_NAMES = 0x3701, (0x3707, 0x3704, 0x3001)

_PROPERTIES = "__properties_version1.0"
_CHARSETS = {65001: "utf-8", 20127: "ascii", 50220: "iso2022_jp", 20866: "koi8-r"} | {
    28590 + part: f"iso8859-{part}" for part in range(1, 16)
}
_SECONDS_FROM_1601_TO_1970 = 11_644_473_600
_RTF_ONLY = re.compile(r"\\htmlrtf(?!0)(?:(?!\\htmlrtf).)*+\\htmlrtf0 ?", re.DOTALL)
_HTML_TAG = re.compile(r"\{\\\*\\htmltag\d+ ?")


def read_outlook(content: bytes, defaults: times.Defaults) -> Mail:
    limits.require_few(content.count("__substg1".encode("utf-16-le")), limits.MAX_PROPERTIES, "properties")
    with limits.refusing_damage("The Outlook file is damaged."):
        shift, table_sectors = struct.unpack_from("<H12xI", content, 30)
        if table_sectors << shift > len(content):  # olefile would follow a looping index for that long
            raise ValueError
        with olefile.OleFileIO(io.BytesIO(content), raise_defects=olefile.DEFECT_INCORRECT) as file:
            if not file.exists(_PROPERTIES):
                raise Unreadable("This is not an Outlook e-mail. If it is a workbook, upload it as a deal sheet.")
            paths = file.listdir()
            limits.require_unpacked_size(sum(map(file.get_size, paths)))
            limits.require_few_parts(len({tuple(path[:-1]) for path in paths if "__attach" in "".join(path[-2:-1])}))
            return _mail(_Storage(file, frozenset(map(tuple, paths)), ()), defaults)


@dataclass(frozen=True)
class _Storage:
    file: "olefile.OleFileIO[str]"
    streams: frozenset[tuple[str, ...]]
    path: tuple[str, ...]

    def child(self, name: str) -> "_Storage":
        return _Storage(self.file, self.streams, (*self.path, name))

    def children(self, prefix: str) -> list["_Storage"]:
        depth = len(self.path)
        names = {each[depth] for each in self.streams if each[:depth] == self.path and len(each) > depth + 1}
        return [self.child(name) for name in sorted(names) if name.startswith(prefix)]

    def stream(self, name: str) -> bytes:
        path = (*self.path, name)
        return self.file.openstream(list(path)).read() if path in self.streams else b""

    def binary(self, tag: int) -> bytes:
        return self.stream(f"__substg1.0_{tag:04X}0102")

    def text(self, tag: int, charset: str | None) -> str:
        if wide := self.stream(f"__substg1.0_{tag:04X}001F"):
            return texts.storable(wide.decode("utf-16-le", "replace").rstrip("\x00"))
        return texts.of_part(self.stream(f"__substg1.0_{tag:04X}001E").rstrip(b"\x00"), charset)

    def numbers(self) -> dict[int, int]:
        """Each takes 16 bytes, after a header that is shorter in an attached e-mail."""
        table = self.stream(_PROPERTIES)[24 if self.path else 32 :]
        entries = struct.iter_unpack("<HH4xQ", table[: len(table) // 16 * 16])
        return {tag: value & 0xFFFFFFFF if kind == 0x0003 else value for kind, tag, value in entries}


def _mail(storage: _Storage, defaults: times.Defaults) -> Mail:
    limits.require_shallow(len(storage.path) // 2)
    numbers = storage.numbers()
    charset = _charset(numbers.get(_CODE_PAGE) or numbers.get(_INTERNET_CODE_PAGE))
    if storage.text(_CLASS, charset).lower() == "ipm.note.smime":
        raise Unreadable("The e-mail is encrypted or wrapped in a signature. Open it, and paste its text.")
    # Exchange puts a line of its own above the headers.
    headers = message_from_string(re.sub(r"^Microsoft Mail.*\n", "", storage.text(_HEADERS, charset)).split("\n\n")[0])
    name = next(filter(None, (storage.text(tag, charset) for tag in _NAMES)), "")
    address = next((found for tag in _ADDRESSES if "@" in (found := storage.text(tag, charset))), "")
    files, attached = [], []
    for each in storage.children("__attach_version1.0_"):
        if content := each.binary(_ATTACHED_DATA):
            written = next(filter(None, (each.text(tag, charset) for tag in _FILE_NAMES)), "")
            files.append(File(texts.file_name(written), content))
        for inner in each.children(f"__substg1.0_{_ATTACHED_DATA:04X}000D"):
            if inner.stream(_PROPERTIES):
                attached.append(_mail(inner, defaults))
    markup = texts.of_part(storage.binary(_HTML), _charset(numbers.get(_INTERNET_CODE_PAGE)))
    text = better_text(storage.text(_BODY, charset), markup or storage.text(_HTML, charset))
    return Mail(
        message_id=header_text(storage.text(_MESSAGE_ID, charset)) or mime.header(headers, "message-id"),
        sender=mime.header(headers, "from") or header_text(f"{name} <{address}>" if address else name),
        subject=header_text(storage.text(_SUBJECT, charset)),
        sent=defaults.of_mail(mime.header(headers, "date")) or _moment(numbers),
        text=text if text.strip() else _rtf_text(storage.binary(_RTF)),
        files=tuple(files),
        attached=tuple(attached),
    )


def _charset(code_page: int | None) -> str | None:
    return _CHARSETS.get(code_page, f"cp{code_page}") if code_page else None


def _moment(numbers: dict[int, int]) -> datetime | None:
    ticks = numbers.get(_SUBMITTED) or numbers.get(_DELIVERED, 0)
    return times.of_epoch(ticks // 10_000_000 - _SECONDS_FROM_1601_TO_1970)


def _rtf_text(packed: bytes) -> str:
    """The body of last resort, which may itself wrap HTML (MS-OXRTFEX)."""
    if not packed:
        return ""
    limits.require_markup_size(len(packed) * 8)  # the most that it can unpack to
    rtf = compressed_rtf.decompress(packed).decode("latin-1").rstrip("\x00")
    is_html = "\\fromhtml1" in rtf[:200]
    rtf = _HTML_TAG.sub("{", _RTF_ONLY.sub("", rtf)) if is_html else rtf
    text = rtf_to_text(rtf, errors="replace")  # type: ignore[no-untyped-call]
    return html_text(text) if is_html else texts.storable(text)
