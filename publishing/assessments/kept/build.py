"""Telling one build of Spotdesk from another, so that nothing worked out before an upgrade is read after it."""

import hashlib
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

_PACKAGES = ("assessor", "deals", "publishing")
_DATA_LIBRARIES = ("holidays", "tzdata")


@cache
def build() -> str:
    """Of the source itself, since two commits can carry one version number."""
    digest = hashlib.sha256(" ".join(map(version, _DATA_LIBRARIES)).encode())
    for package in _PACKAGES:
        root = Path(str(files(package)))
        for path in sorted([*root.rglob("*.py"), *root.rglob("*.toml")]):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
