"""Writing a file's batch through COPY. It runs inside an action that holds the readers' locks and writes the trail."""

import secrets
import sys
from binascii import hexlify
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from hashlib import sha256
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
from django.db import connection

from assessor.audit.copying import next_keys
from assessor.canonical import spell
from assessor.tables.vectors import Vector, as_vector, integers
from deals.postings import binary, seals
from deals.postings.models import Batch, Listing
from deals.postings.rows import Saying
from deals.postings.sifting import Plan

_CHUNK = 1000  # about what the socket holds, so the server works on one while the next is made
_WORTH_ANALYSING = 50_000
_SALT, _SEAL = 16, 32  # bytes

_LISTINGS = f"COPY postings_listing ({seals.LISTING_COLUMNS}, batch_id, seal) FROM STDIN"
_COLUMNS = ("batch_id", "listing_id", "effective", "value", "tags", "details", '"row"', "salt", "seal")
_POSTINGS = f"COPY postings_posting ({', '.join(_COLUMNS)}) FROM STDIN (FORMAT binary)"
# A freeze may follow before autovacuum does, and a small sample tells its planner enough.
_ANALYSE = """
    SET LOCAL default_statistics_target = 10;
    ANALYZE postings_listing (id, sort), postings_posting (listing_id, effective, batch_id);
    SET LOCAL default_statistics_target TO DEFAULT
"""

Sealer = Callable[[bytes], bytes]
"""From lines that each end in a line break to their seals, end to end."""


class _Spelt(NamedTuple):
    """A column's different values, as `seals.posting_line` has them and as COPY is sent them."""

    sealed: Vector
    sent: Vector


def store(batch: Batch, plan: Plan) -> None:
    """The batch goes in last, since it holds the digest of the others."""
    [batch.pk], new_ids, whole = next_keys(Batch, 1), sorted(next_keys(Listing, len(plan.new_listings))), sha256()

    def seal(lines: bytes) -> bytes:
        sealed = b"".join([sha256(line).digest() for line in lines[:-1].split(b"\n")])
        whole.update(hexlify(sealed))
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
    """COPY is sent the lines of `seals.listing_line`, each with its batch and seal."""
    sort, keys, whos = plan.cargo.layout.pool.encode(), list(plan.new_listings), list(plan.new_listings.values())
    for part in _chunks(len(ids)):
        names = ([who[at].text for who in whos[part]] for at in range(4))
        salts = _in_hex(secrets.token_bytes(_SALT * len(ids[part])), _SALT)
        cells = _digits(pa.array(ids[part])), sort, *(pa.array(each, pa.binary()) for each in (keys[part], *names))
        lines = pc.replace_substring(pc.binary_join_element_wise(*cells, salts, b"\t"), "\\", "\\\\")
        yield _end_to_end(lines, b"\t%d\t" % batch, _in_hex(seal(_end_to_end(lines, b"\n")), _SEAL), b"\n")


def _postings(plan: Plan, ids: Sequence[int], batch: int, seal: Sealer) -> Iterator[bytes]:
    cargo, order, numbers = plan.cargo, as_vector(plan.order), as_vector(plan.cargo.rows)
    pks = pa.array(ids, pa.int64()).take(as_vector(integers(plan.ranks)))
    start = binary.row_of(len(_COLUMNS)) + binary.bigint(batch)
    listings = _Spelt(_digits(pks), _joined(start, *_integer_cells(pks)))
    moments = _spelt(cargo.when.values, lambda each: f"\t{spell(each)}\t", binary.moment)
    sayings = _spelt(cargo.says.values, lambda each: f"\t{seals.saying_cells(*each)}\t", _saying)
    columns = [as_vector(each).take(order) for each in (cargo.who.places, cargo.when.places, cargo.says.places)]
    yield binary.HEADER
    for part in _chunks(len(order)):
        who, when, says = (column[part] for column in columns)
        rows, salts = numbers.take(order[part]), secrets.token_bytes(_SALT * len(who))
        line = listings.sealed.take(who), moments.sealed.take(when), _digits(rows), sayings.sealed.take(says)
        sealed = seal(_end_to_end(*line, _in_hex(salts, _SALT), b"\n"))
        sent = listings.sent.take(who), moments.sent.take(when), sayings.sent.take(says), *_integer_cells(rows)
        yield _end_to_end(*sent, *_byte_cells(salts, _SALT), *_byte_cells(sealed, _SEAL))
    yield binary.TRAILER


def _chunks(length: int) -> Iterator[slice]:
    return (slice(first, first + _CHUNK) for first in range(0, length, _CHUNK))


def _spelt(values: Sequence[Any], sealed: Callable[[Any], str], sent: Callable[[Any], bytes]) -> _Spelt:
    """A value of None is one that no stored row has."""
    return _Spelt(*(pa.array((each and spelling(each) for each in values), pa.binary()) for spelling in (sealed, sent)))


def _saying(saying: Saying) -> bytes:
    return binary.numeric(saying.value) + binary.text(saying.tags) + binary.text(saying.details)


def _digits(numbers: Vector) -> Vector:
    return numbers.cast(pa.string()).view(pa.binary())


def _integer_cells(numbers: Vector) -> tuple[bytes, Vector]:
    size = numbers.type.byte_width
    each = numbers.view(pa.binary(size)).cast(pa.binary())
    return binary.length(size), pc.binary_reverse(each) if sys.byteorder == "little" else each


def _byte_cells(content: bytes, size: int) -> tuple[bytes, Vector]:
    return binary.length(size), _cut(content, size)


def _in_hex(content: bytes, size: int) -> Vector:
    return _cut(hexlify(content), 2 * size)


def _cut(content: bytes, size: int) -> Vector:
    offsets = _offsets(size)
    return pa.Array.from_buffers(pa.binary(), len(content) // size, [None, offsets, pa.py_buffer(content)])


@cache
def _offsets(size: int) -> pa.Buffer:
    return pa.py_buffer(integers(range(0, size * (_CHUNK + 1), size)))


def _joined(*columns: Vector | bytes) -> Vector:
    return pc.binary_join_element_wise(*columns, b"")


def _end_to_end(*columns: Vector | bytes) -> bytes:
    """The first row's cells, then the second's, and so on."""
    rows = _joined(*columns)
    return bytes(rows.buffers()[2][: rows.total_values_length])
