"""A pack's zip file: a signed manifest with the SHA-256 of every other file."""

import hashlib
import io
import json
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from assessor.audit import signing
from assessor.canonical import spell

FORMAT = 1
MANIFEST, SIGNATURE = "manifest.json", "signature.json"
PURPOSE = "evidence pack"
MOST_BYTES = 2 * 10**9  # unpacked
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


class Unreadable(Exception):
    pass


def as_json(value: object) -> bytes:
    return json.dumps(value, default=spell, ensure_ascii=False, indent=1).encode()


def packed(files: Mapping[str, bytes]) -> bytes:
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in sorted(files.items())}
    manifest = as_json({"format": FORMAT, "files": digests})
    everything = {MANIFEST: manifest, SIGNATURE: as_json(signing.sign(PURPOSE, manifest)), **files}
    with zipfile.ZipFile(target := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in everything.items():
            archive.writestr(name, content)
    return target.getvalue()


class Opened(Mapping[str, bytes]):
    """Files are read as they are asked for, and nothing is ever written to disk."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._names = Counter(each.filename for each in archive.infolist() if not each.is_dir())
        if sum(each.file_size for each in archive.infolist()) > MOST_BYTES:
            raise Unreadable(f"It unpacks to more than {MOST_BYTES // 10**9} GB, which no evidence pack does.")
        if MANIFEST not in self._names and SIGNATURE not in self._names:
            raise Unreadable(f"It has no {MANIFEST}, so it is not an evidence pack.")
        signed = _parsed(self.get(SIGNATURE, b""))
        is_exact = as_json(signed) == self.get(SIGNATURE) and len(signed) == 2
        is_exact = is_exact and all(isinstance(it, str) and it == "".join(it.lower().split()) for it in signed.values())
        self.signer = signing.signer(PURPOSE, self.get(MANIFEST, b""), signed) if is_exact else None

    def __getitem__(self, name: str) -> bytes:
        try:
            return self._archive.read(name)
        except _DAMAGE:
            raise KeyError(name) from None

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def faults(self) -> Iterator[str]:
        if not self.signer:
            yield f"{MANIFEST} or {SIGNATURE} has been changed: the signature does not hold."
            return
        manifest = _parsed(self[MANIFEST])
        if manifest.get("format") != FORMAT or not isinstance(listed := manifest.get("files"), dict):
            raise Unreadable("It is in a format that this release does not know. Use a later Spotdesk.")
        for name, sha256 in listed.items():
            if name not in self._names:
                yield f"{name} is missing."
            elif (content := self.get(name)) is None or hashlib.sha256(content).hexdigest() != sha256:
                yield f"{name} has been changed."
        for name, times in self._names.items():
            if times > 1 or name not in (*listed, MANIFEST, SIGNATURE):
                yield f"{name!r} has been added."


def _parsed(content: bytes) -> dict[str, Any]:
    try:
        value = json.loads(content)
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) else {}
