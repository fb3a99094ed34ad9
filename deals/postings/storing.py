"""Writing a file's batch through COPY. It runs inside an action that holds the readers' locks and writes the trail."""

import secrets
import sys
from binascii import hexlify
from collections.abc import Callable, Iterator, Sequence
from hashlib import sha256
from itertools import islice
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from django.db import connection

from assessor.audit.copying import next_keys
from assessor.canonical import spell
from assessor.tables.vectors import Vector, as_integers, as_vector
from deals.postings import binary, seals
from deals.postings.models import Batch, Listing
from deals.postings.rows import Saying
from deals.postings.sifting import Plan

_CHUNK = 800  # about what the socket holds, so the server works on one while the next is made
_WORTH_ANALYSING = 50_000
_SALT, _SEAL = 32, 64  # in hexadecimal digits

_LISTINGS = f"COPY postings_listing ({seals.LISTING_COLUMNS}, batch_id, seal) FROM STDIN"
_POSTINGS = """
    COPY postings_posting (listing_id, effective, value, tags, details, batch_id, "row", salt, seal)
    FROM STDIN (FORMAT binary)
"""
# A freeze may follow before autovacuum does, and a small sample tells its planner enough.
_ANALYSE = """
    SET LOCAL default_statistics_target = 10;
    ANALYZE postings_listing (id, sort), postings_posting (listing_id, effective, batch_id);
    SET LOCAL default_statistics_target TO DEFAULT
"""

Sealer = Callable[[list[bytes]], bytes]
"""Gives the seals of some lines, end to end."""


def store(batch: Batch, plan: Plan) -> None:
    """The batch goes in last, since it holds the digest of the others."""
    [batch.pk], new_ids, whole = next_keys(Batch, 1), sorted(next_keys(Listing, len(plan.new_listings))), sha256()

    def seal(lines: list[bytes]) -> bytes:
        sealed = hexlify(b"".join([sha256(line).digest() for line in lines]))
        whole.update(sealed)
        return sealed

    with connection.cursor() as cursor:
        for statement, chunks in (
            (_LISTINGS, _listings(plan, new_ids, batch.pk, seal)),
            (_POSTINGS, _postings(plan, [*plan.ids, *new_ids], batch.pk, seal)),
        ):
            with cursor.copy(statement) as copy:
                for chunk in chunks:
                    copy.write(chunk)
        if batch.count >= _WORTH_ANALYSING:
            cursor.execute(_ANALYSE)
    batch.digest = whole.hexdigest()
    batch.save()


def _listings(plan: Plan, ids: Sequence[int], batch: int, seal: Sealer) -> Iterator[bytes]:
    sort, listings = plan.cargo.layout.sort.value, zip(ids, plan.new_listings.items(), strict=True)
    while chunk := list(islice(listings, _CHUNK)):
        salts = secrets.token_bytes(_SALT // 2 * len(chunk)).hex(" ", _SALT // 2).split()
        lines = [
            seals.listing_line(pk, sort, key, who[0].text, who[1].text, who[2].text, who[3].text, salt).encode()
            for (pk, (key, who)), salt in zip(chunk, salts, strict=True)
        ]
        yield _end_to_end(pa.array(lines), b"\t%d\t" % batch, _cut(seal(lines), _SEAL), b"\n")


def _postings(plan: Plan, ids: Sequence[int], batch: int, seal: Sealer) -> Iterator[bytes]:
    """Each different cell is spelt only twice: as `seals.posting_line` has it, and as COPY sends it."""
    cargo, order, start = plan.cargo, as_vector(plan.order), binary.row_of(9)
    listings = _Spellings([ids[rank] for rank in plan.ranks], "{}\t".format, lambda pk: start + binary.bigint(pk))
    moments = _Spellings(cargo.when.values, lambda each: f"{spell(each)}\t", binary.moment)
    sayings = _Spellings(
        cargo.says.values, lambda each: f"\t{seals.saying_cells(*each)}\t", lambda it: _sent(it, batch)
    )
    columns = [as_vector(each).take(order) for each in (cargo.who.places, cargo.when.places, cargo.says.places)]
    rows = as_vector(cargo.rows).take(order)
    columns += [rows.cast(pa.string()).cast(pa.binary()), _in_network_order(rows)]
    yield binary.HEADER
    for first in range(0, len(order), _CHUNK):
        who, when, says, row, sent_row = (column[first : first + _CHUNK] for column in columns)
        salts = _cut(hexlify(secrets.token_bytes(_SALT // 2 * len(row))), _SALT)
        lines = _end_to_end(listings.line(who), moments.line(when), row, sayings.line(says), salts, b"\n")
        sealed = _cut(seal(lines[:-1].split(b"\n")), _SEAL)
        cells = listings.sent(who), moments.sent(when), sayings.sent(says), sent_row
        yield _end_to_end(*cells, binary.length(_SALT), salts, binary.length(_SEAL), sealed)
    yield binary.TRAILER


class _Spellings:
    """A value of None is one that no stored row has."""

    def __init__(self, values: Sequence[Any], line: Callable[[Any], str], sent: Callable[[Any], bytes]) -> None:
        self.line = pa.array([each and line(each) for each in values], pa.binary()).take
        self.sent = pa.array([each and sent(each) for each in values], pa.binary()).take


def _sent(saying: Saying, batch: int) -> bytes:
    """With the batch, and the length of the row's number that follows."""
    cells = binary.numeric(saying.value), binary.text(saying.tags), binary.text(saying.details), binary.bigint(batch)
    return b"".join(cells) + binary.length(4)


def _in_network_order(numbers: Vector) -> Vector:
    copied = as_integers(numbers)
    if sys.byteorder == "little":
        copied.byteswap()
    return _cut(copied.tobytes(), copied.itemsize)


def _cut(content: bytes, size: int) -> Vector:
    pieces = pa.Array.from_buffers(pa.binary(size), len(content) // size, [None, pa.py_buffer(content)])
    return pieces.cast(pa.binary())


def _end_to_end(*columns: Vector | bytes) -> bytes:
    """The first row's cells, then the second's, and so on."""
    rows = pc.binary_join_element_wise(*columns, b"")
    return bytes(rows.buffers()[2][: rows.total_values_length])
