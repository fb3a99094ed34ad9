"""Cells in COPY's binary format, each led by its length. PostgreSQL takes these in less time than text."""

from datetime import datetime
from decimal import Decimal
from struct import Struct

from psycopg.abc import Buffer
from psycopg.types.datetime import DatetimeBinaryDumper
from psycopg.types.numeric import DecimalBinaryDumper

from assessor.canonical import spell

HEADER = b"PGCOPY\n\xff\r\n\0" + bytes(8)
TRAILER = b"\xff\xff"

_BIGINT = Struct("!iq")
_DECIMALS, _MOMENTS = DecimalBinaryDumper(Decimal), DatetimeBinaryDumper(datetime)


def row_of(cells: int) -> bytes:
    """What each row begins with."""
    return cells.to_bytes(2)


def length(size: int) -> bytes:
    return size.to_bytes(4, signed=True)


def bigint(value: int) -> bytes:
    return _BIGINT.pack(8, value)


def text(value: str) -> bytes:
    return _cell(value.encode())


def numeric(value: Decimal | None) -> bytes:
    """With the places that its canonical spelling has."""
    return _cell(None if value is None else _DECIMALS.dump(Decimal(spell(value))))


def moment(value: datetime) -> bytes:
    return _cell(_MOMENTS.dump(value))


def _cell(content: Buffer | None) -> bytes:
    return length(-1) if content is None else length(len(content)) + content
