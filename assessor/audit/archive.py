"""Files kept as they came, each under its own digest."""

import hashlib
import os
import tempfile
from collections.abc import Iterable
from pathlib import Path

from django.conf import settings

from assessor.audit.models import ArchivedFile
from assessor.refusals import Conflict


def keep(content: bytes, name: str) -> ArchivedFile:
    """Archive a file, inside an action. The bytes are on disk before the row that names them can commit."""
    sha256 = hashlib.sha256(content).hexdigest()
    path = _path(sha256)
    if not path.exists():
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as partial:
            partial.write(content)
            partial.flush()
            os.fsync(partial.fileno())
        Path(partial.name).replace(path)
    return ArchivedFile.objects.create(sha256=sha256, name=name, size=len(content))


def read(file: ArchivedFile) -> bytes:
    try:
        content = _path(file.sha256).read_bytes()
    except FileNotFoundError:
        raise Conflict("file_missing", f"{file.name} is missing from the archive. Restore it from a backup.") from None
    if hashlib.sha256(content).hexdigest() != file.sha256:
        raise Conflict("file_altered", f"{file.name} has been altered in the archive. Restore it from a backup.")
    return content


def erase_unnamed(digests: Iterable[str]) -> None:
    """After a disposal has committed: the bytes that no row names any more."""
    for sha256 in digests:
        if not ArchivedFile.objects.filter(sha256=sha256).exists():
            _path(sha256).unlink(missing_ok=True)


def _path(sha256: str) -> Path:
    return Path(settings.DATA_DIR, "archive", sha256[:2], sha256)
