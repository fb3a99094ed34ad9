"""One spelling for every value, so that equal records always have equal digests."""

import hashlib
import json
from datetime import UTC, date, datetime, time
from decimal import Decimal
from typing import Any


def spell(value: object) -> str:
    """A decimal, date or time as it is written in JSON."""
    if isinstance(value, Decimal):
        return format(value if value else abs(value), "f")  # PostgreSQL has no negative zero
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat(timespec="microseconds")
    if isinstance(value, (date, time)):
        return value.isoformat()
    raise TypeError(f"{type(value).__name__} has no canonical form")


_encoder = json.JSONEncoder(sort_keys=True, separators=(",", ":"), allow_nan=False, default=spell)


def plain(value: object) -> Any:
    """The value as it will come back from a JSON column."""
    return json.loads(_encoder.encode(value))


def digest(value: object) -> str:
    return hashlib.sha256(_encoder.encode(value).encode()).hexdigest()
