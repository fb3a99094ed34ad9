"""The files of a data folder that a backup carries."""

import os
from contextlib import suppress
from pathlib import Path, PurePosixPath

from assessor.runtime.backups.package import Reader, Writer, chunks_of
from assessor.runtime.errors import StartError

SECRET_KEY, CHECKPOINTS = "secret-key", "checkpoints"
READ_BY_ROWS = ("archive", "keys", "demo-accounts.json")
_PREFIX = "files/"


def add(writer: Writer, folder: Path, *parts: str) -> None:
    """Those that the backup does not have yet."""
    for part in parts:
        for path in _files_in(folder / part):
            name = _PREFIX + path.relative_to(folder).as_posix()
            if name not in writer.digests:
                with suppress(FileNotFoundError), path.open("rb") as file:  # disposed of, or renamed into place
                    writer.add(name, chunks_of(file))


def add_secret_key(writer: Writer, key: str) -> None:
    """The one in use, which may have come from the environment."""
    if key:
        writer.add(_PREFIX + SECRET_KEY, [f"{key}\n".encode()])


def places(reader: Reader) -> dict[str, PurePosixPath]:
    """Where in a data folder each file goes."""
    found = {
        name: PurePosixPath(name.removeprefix(_PREFIX)) for name in reader.manifest.digests if name.startswith(_PREFIX)
    }
    for name, place in found.items():
        if ".." in place.parts or not set(place.parts[:1]) & {SECRET_KEY, CHECKPOINTS, *READ_BY_ROWS}:
            raise StartError(f"The backup holds {name}, which is no file of a desk. Use another backup.")
    return found


def extract(reader: Reader, folder: Path) -> None:
    for name, place in places(reader).items():
        for parent in reversed(place.parents):
            (folder / parent).mkdir(mode=0o700, exist_ok=True)
        (folder / place).touch(mode=0o600)
        with (folder / place).open("wb") as file:
            file.writelines(reader.chunks(name))
            file.flush()
            os.fsync(file.fileno())


def _files_in(path: Path) -> list[Path]:
    """Not `rglob`, which passes over a folder that it may not read."""
    if path.is_dir():
        return [file for inside in sorted(path.iterdir()) for file in _files_in(inside)]
    return [path] if path.is_file() else []
