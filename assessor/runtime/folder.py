"""A desk's data folder: where it is, what is in it, and what kind of desk it holds."""

import hashlib
import json
import os
import re
import secrets
from dataclasses import asdict, dataclass
from pathlib import Path

from assessor.runtime.errors import StartError

# A socket's whole path must fit in about 100 bytes, and goes unescaped into a URL and a PostgreSQL list.
_FIT_FOR_SOCKETS = re.compile(r"[\w./-]{1,70}", re.ASCII)


def is_root() -> bool:
    return os.geteuid() == 0


@dataclass(frozen=True)
class Marker:
    """What a folder was made for. It never changes."""

    demo: bool
    external_database: bool


@dataclass(frozen=True)
class DataFolder:
    path: Path

    @classmethod
    def at(cls, path: str | Path) -> "DataFolder":
        return cls(Path(path).expanduser().resolve())

    @classmethod
    def default(cls, *, demo: bool) -> "DataFolder":
        home = os.environ.get("XDG_DATA_HOME") or "~/.local/share"
        return cls.at(Path(home, "spotdesk", "demo" if demo else "desk"))

    @property
    def cluster(self) -> Path:
        return self.path / "postgres"

    @property
    def logs(self) -> Path:
        return self.path / "logs"

    @property
    def run(self) -> Path:
        """Locks and process ids: nothing here is worth a backup."""
        return self.path / "run"

    @property
    def sockets(self) -> Path:
        """Inside the folder if possible. Root's PostgreSQL runs as `nobody`, who cannot come in by path."""
        inside = self.run / "sockets"
        if _FIT_FOR_SOCKETS.fullmatch(str(inside)) and not is_root():
            return inside
        name = hashlib.sha256(bytes(self.path)).hexdigest()[:16]
        return Path("/tmp", f"spotdesk-{os.geteuid()}-{name}")

    @property
    def _marker_file(self) -> Path:
        return self.path / "desk.json"

    @property
    def _key_file(self) -> Path:
        return self.path / "secret-key"

    def marker(self) -> Marker | None:
        """None if there is no desk here."""
        try:
            return Marker(**json.loads(self._marker_file.read_text(encoding="utf-8")))
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (OSError, ValueError, TypeError) as error:
            raise StartError(f"Cannot read {self._marker_file}: {error}") from error

    def secret_key(self) -> str:
        """Blank until the desk is made. Django refuses to sign anything with a blank key."""
        try:
            return self._key_file.read_text(encoding="utf-8").strip()
        except OSError:
            return ""

    def claim(self, wanted: Marker) -> None:
        """Make a desk of the wanted kind here, or check that the desk already here is one."""
        try:
            if self.marker() is None:
                self._create(wanted)
            self.require(wanted)
            if not self.secret_key():
                _write_privately(self._key_file, secrets.token_urlsafe(50))
        except OSError as error:
            raise StartError(f"Cannot use {self.path} as a data folder: {error.strerror}.") from error

    def adopt(self, marker: Marker) -> None:
        """Call what a restore has put here a desk."""
        _write_privately(self._marker_file, json.dumps(asdict(marker)))

    def require(self, wanted: Marker) -> None:
        """Refuse a desk of another kind or of another user."""
        found = self.marker()
        if found is None:
            raise StartError(f"There is no desk in {self.path}.")
        if (owner := self._marker_file.stat().st_uid) != os.geteuid():
            raise StartError(f"The desk in {self.path} belongs to user id {owner}. Run this command as that user.")
        if found.demo and not wanted.demo:
            raise StartError(f"{self.path} holds a demo. Add --demo, or give a real desk another --data-dir.")
        if wanted.demo and not found.demo:
            raise StartError(f"{self.path} holds a real desk. Leave out --demo, or give the demo another --data-dir.")
        if found.external_database and not wanted.external_database:
            raise StartError(f"The desk in {self.path} keeps its records on another server. Set DATABASE_URL.")
        if wanted.external_database and not found.external_database:
            raise StartError(
                f"The desk in {self.path} has its own database, but DATABASE_URL is set. "
                "Unset it, or choose another --data-dir."
            )

    def _create(self, marker: Marker) -> None:
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        if (self.cluster / "PG_VERSION").exists():
            raise StartError(f"{self.path} has a database but no {self._marker_file.name}. Restore that file.")
        self.adopt(marker)


def _write_privately(path: Path, line: str) -> None:
    """Written whole or not at all, for the owner's eyes only."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w", encoding="ascii") as file:
        file.write(f"{line}\n")
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
