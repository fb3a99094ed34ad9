"""The files of a zip, within the limits."""

import io
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from assessor.tables.files import File
from assessor.tables.questions import Unreadable
from deals.messages.formats import limits, texts

SIGNATURES = b"PK\x03\x04", b"PK\x05\x06"

_DAMAGED = "The zip is damaged or has a password."


class Zip:
    def __init__(self, content: bytes) -> None:
        limits.require_few(content.count(b"PK\x01\x02"), limits.MAX_ZIPPED_FILES, "files in it")
        with limits.refusing_damage(_DAMAGED):
            self._archive = ZipFile(io.BytesIO(content))
        members = [each for each in self._archive.infolist() if not each.filename.endswith("/")]
        limits.require_unpacked_size(sum(each.file_size for each in members))
        if any(each.compress_type not in {ZIP_STORED, ZIP_DEFLATED} for each in members):  # others unpack unbounded
            raise Unreadable("The zip uses an unusual compression. Zip it again with the standard one.")
        self._members = {each.filename: each for each in members if not _is_litter(each.filename)}
        self._by_name = {texts.file_name(path): path for path in self._members}
        self._opened: dict[str, File] = {}
        self.paths = sorted(self._members)

    def open(self, path: str) -> File:
        if path not in self._opened:
            member = self._members[path]
            limits.require_size(member.file_size)
            with limits.refusing_damage(_DAMAGED), self._archive.open(member) as stream:
                self._opened[path] = File(texts.file_name(path), stream.read(member.file_size))
        return self._opened[path]

    def find(self, name: str) -> File | None:
        path = self._by_name.get(texts.file_name(name))
        return None if path is None else self.open(path)


def _is_litter(path: str) -> bool:
    return path.startswith("__MACOSX/") or path.endswith((".DS_Store", "Thumbs.db"))
