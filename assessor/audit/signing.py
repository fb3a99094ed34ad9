"""The desk's Ed25519 key, which lies outside the database."""

import hashlib
import os
import tempfile
from contextlib import suppress
from pathlib import Path

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization as forms
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from django.conf import settings

KEY_FILE, RETIRED = "signing.pem", "*.public.pem"


def sign(purpose: str, content: bytes) -> dict[str, str]:
    """The purpose is signed too, so that one kind of signature cannot pass for another."""
    key = _private_key()
    signature = key.sign(f"spotdesk {purpose}\n".encode() + content)
    return {"public_key": key.public_key().public_bytes_raw().hex(), "signature": signature.hex()}


def signer(purpose: str, content: bytes, signed: object) -> str | None:
    """The fingerprint of the key that signed it, or None if the signature does not hold."""
    if not isinstance(signed, dict):
        return None
    try:
        key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(signed["public_key"]))
        key.verify(bytes.fromhex(signed["signature"]), f"spotdesk {purpose}\n".encode() + content)
    except (InvalidSignature, KeyError, TypeError, ValueError):
        return None
    return _fingerprint(key)


def public_pem() -> bytes:
    return _private_key().public_key().public_bytes(forms.Encoding.PEM, forms.PublicFormat.SubjectPublicKeyInfo)


def fingerprint_of(pem: bytes) -> str:
    with suppress(ValueError, UnsupportedAlgorithm):
        if isinstance(key := forms.load_pem_public_key(pem), Ed25519PublicKey):
            return _fingerprint(key)
    raise ValueError("That is not an Ed25519 public key in PEM form.")


def own_fingerprints() -> set[str]:
    """Of the present key, and of the public halves of retired ones."""
    present = [public_pem()] if Path(settings.KEY_DIR, KEY_FILE).exists() else []
    return set(map(fingerprint_of, [*present, *(path.read_bytes() for path in Path(settings.KEY_DIR).glob(RETIRED))]))


def write_once(path: Path, content: bytes) -> None:
    """Whole or not at all, for the owner's eyes only, and never over a file that is there."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=path.parent, prefix=".") as draft, suppress(FileExistsError):
        draft.write(content)
        draft.flush()
        os.fsync(draft.fileno())
        os.link(draft.name, path)


def _fingerprint(key: Ed25519PublicKey) -> str:
    return f"SHA256:{hashlib.sha256(key.public_bytes_raw()).hexdigest()}"


def _private_key() -> Ed25519PrivateKey:
    path = Path(settings.KEY_DIR, KEY_FILE)
    if not path.exists():
        new = Ed25519PrivateKey.generate()
        write_once(path, new.private_bytes(forms.Encoding.PEM, forms.PrivateFormat.PKCS8, forms.NoEncryption()))
    key = forms.load_pem_private_key(path.read_bytes(), None)
    assert isinstance(key, Ed25519PrivateKey)
    return key
