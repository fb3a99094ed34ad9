"""The backup file: a ZIP whose manifest states its format and the SHA-256 of everything else in it."""

import hashlib
import json
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Literal
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from pydantic import AwareDatetime, BaseModel

from assessor.runtime.errors import StartError

FORMAT = 1
_KIND = "spotdesk-backup"
_MANIFEST = "manifest.json"
_CHUNK_BYTES = 1 << 20
# zipfile has many ways to say that bytes are not what it expected.
_UNREADABLE = (BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError, OSError)


class Table(BaseModel):
    name: str
    columns: list[str]
    rows: int
    sequences: dict[str, int]  # column to the last number given out, which may be above that of any row

    @property
    def member(self) -> str:
        return f"tables/{self.name}.tsv"


class Manifest(BaseModel):
    kind: Literal["spotdesk-backup"] = "spotdesk-backup"
    format: int = FORMAT
    release: str
    taken_at: AwareDatetime
    demo: bool
    migrations: list[tuple[str, str]]
    tables: list[Table]
    digests: dict[str, str]


class Writer:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self.digests: dict[str, str] = {}

    def add(self, name: str, chunks: Iterable[bytes]) -> None:
        digest = hashlib.sha256()
        with self._archive.open(name, "w", force_zip64=True) as member:
            for chunk in chunks:
                digest.update(chunk)
                member.write(chunk)
        self.digests[name] = digest.hexdigest()

    def finish(self, manifest: Manifest) -> None:
        self._archive.writestr(_MANIFEST, manifest.model_dump_json(indent=1))


@contextmanager
def writing(path: Path) -> Iterator[Writer]:
    """The file appears whole or not at all, for its owner's eyes only."""
    if os.path.lexists(path):
        raise StartError(f"{path} already exists. Name a new file.")
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".backup-") as aside:
            draft = Path(aside, "draft")
            draft.touch(mode=0o600)
            with draft.open("wb") as file:
                with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as archive:
                    yield Writer(archive)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
    except OSError as error:
        raise StartError(f"Cannot make the backup {path}: {error}") from error


class Reader:
    """Made only from a file that has been read to its end and found whole."""

    def __init__(self, archive: ZipFile, path: Path) -> None:
        self._archive = archive
        self.manifest = _manifest(archive, path)
        for name in sorted({*self.manifest.digests, *(table.member for table in self.manifest.tables)}):
            if not self._is_whole(name):
                raise StartError(f"{path} is damaged: {name} is missing or altered. Use another backup.")

    def chunks(self, name: str) -> Iterator[bytes]:
        with self._archive.open(name) as member:
            yield from chunks_of(member)

    def _is_whole(self, name: str) -> bool:
        digest = hashlib.sha256()
        try:
            for chunk in self.chunks(name):
                digest.update(chunk)
        except _UNREADABLE:
            return False
        return digest.hexdigest() == self.manifest.digests.get(name)


@contextmanager
def reading(path: Path) -> Iterator[Reader]:
    try:
        archive = ZipFile(path)
    except (FileNotFoundError, IsADirectoryError, PermissionError) as error:
        raise StartError(f"Cannot read {path}: {error.strerror}.") from error
    except _UNREADABLE:
        raise StartError(f"{path} is not a Spotdesk backup, or has been cut short.") from None
    with archive:
        yield Reader(archive, path)


def chunks_of(file: IO[bytes]) -> Iterator[bytes]:
    return iter(partial(file.read, _CHUNK_BYTES), b"")


def _manifest(archive: ZipFile, path: Path) -> Manifest:
    try:
        document = json.loads(archive.read(_MANIFEST)) if _MANIFEST in archive.namelist() else None
        if not isinstance(document, dict) or document.get("kind") != _KIND:
            raise StartError(f"{path} is not a Spotdesk backup.")
        if document["format"] != FORMAT:
            raise StartError(
                f"{path} is in backup format {document['format']}, and this release reads format {FORMAT}. "
                "Restore it with a newer release."
            )
        return Manifest.model_validate(document)
    except _UNREADABLE:
        raise StartError(f"{path} is damaged: its manifest cannot be read. Use another backup.") from None
