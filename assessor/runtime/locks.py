"""File locks. The kernel drops one when its last holder ends, however it ends, so none is ever stale."""

import fcntl
from pathlib import Path
from typing import TextIO


def open_lock(path: Path) -> TextIO:
    """Closing the file releases whatever lock was taken on it."""
    path.parent.mkdir(mode=0o700, exist_ok=True)
    return path.open("a+", encoding="ascii")


def try_lock(file: TextIO, kind: int = fcntl.LOCK_EX) -> bool:
    try:
        fcntl.flock(file, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
