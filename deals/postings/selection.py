"""The postings that a freeze reads, as the engine takes them."""

import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from hashlib import sha256
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import Q, QuerySet

from assessor.engine.postings import History, Listing, Posting, Span
from deals.postings import seals
from deals.postings.layouts import LAYOUTS
from deals.postings.models import Batch

_DAWN = datetime(1800, 1, 1, tzinfo=UTC)

# Void rows are fetched too. So every row that hides another is among those read, and the same query over only the
# batches that it read from gives the same rows again.
_POSTINGS = """
    SELECT l.id, {columns} FROM postings_listing l, LATERAL (
        SELECT DISTINCT ON (effective) * FROM postings_posting
        WHERE listing_id = l.id AND {visible} AND effective <= %(end)s AND effective >= coalesce((
            SELECT effective FROM (
                SELECT DISTINCT ON (effective) effective, tags FROM postings_posting
                WHERE listing_id = l.id AND {visible} AND effective BETWEEN %(oldest)s AND %(start)s
                ORDER BY effective DESC, batch_id DESC
            ) AS earlier WHERE strpos(tags, 'void') = 0 LIMIT 1
        ), %(oldest)s) ORDER BY effective DESC, batch_id DESC
    ) AS p WHERE l.sort = %(sort)s {among} ORDER BY l.id, p.effective DESC
"""


@dataclass(frozen=True)
class Batches:
    """Only these, or all but these."""

    ids: Collection[int]
    only: bool


@dataclass(frozen=True)
class Selection:
    histories: Sequence[History]
    batches: frozenset[int]
    digest: str  # of the seals of its listings and postings


def rows_in(span: Span, batches: Batches, columns: str, among: Collection[int] | None = None) -> list[tuple[Any, ...]]:
    """Each begins with its listing's id. They come by listing, the newest first."""
    sql = _POSTINGS.format(
        columns=columns,
        visible=f"batch_id {'= ANY' if batches.only else '<> ALL'} (%(batches)s::bigint[])",
        among="" if among is None else "AND l.id = ANY (%(among)s::bigint[])",
    )
    values: dict[str, Any] = span._asdict() | {"sort": str(span.sort), "oldest": span.oldest or _DAWN}
    values |= {"batches": list(batches.ids), "among": list(among or ())}
    with connection.cursor() as cursor:
        cursor.execute(sql, values)
        return list(cursor.fetchall())


READ = f"p.effective, p.value, p.tags, p.details, p.batch_id, {seals.SEAL}"


class Fetched(NamedTuple):
    """One span's listings as (id, key, seal), and its postings as the listing's id and then `READ`."""

    sort: str
    listings: Sequence[Sequence[Any]]
    rows: Sequence[Sequence[Any]]


def select(spans: Sequence[Span], batches: Batches, among: Collection[int] | None = None) -> Selection:
    return assemble(_fetch(span, batches, among) for span in spans)


def _fetch(span: Span, batches: Batches, among: Collection[int] | None) -> Fetched:
    if not (rows := rows_in(span, batches, READ, among)):
        return Fetched(span.sort, (), ())
    with connection.cursor() as cursor:
        sql = "SELECT id, key, seal FROM postings_listing WHERE sort = %s AND id = ANY (%s::bigint[]) ORDER BY id"
        cursor.execute(sql, [str(span.sort), list(set(map(itemgetter(0), rows)))])
        return Fetched(span.sort, cursor.fetchall(), rows)


def assemble(spans: Iterable[Fetched]) -> Selection:
    histories: list[History] = []
    read, whole = set[int](), sha256()
    tags_in, details_in = cache(lambda text: frozenset(text.split())), cache(lambda text: json.loads(text or "{}"))
    for sort, listings, rows in spans:
        for listing, (_, own) in zip(_for_engine(sort, listings), groupby(rows, itemgetter(0)), strict=True):
            histories.append([Posting(listing, row[1], row[2], tags_in(row[3]), details_in(row[4])) for row in own])
        read.update(map(itemgetter(5), rows))
        whole.update("".join(map(itemgetter(2), listings)).encode())
        whole.update("".join(map(itemgetter(6), rows)).encode())
    return Selection(histories, frozenset(read), whole.hexdigest())


def _for_engine(sort: str, listings: Iterable[Sequence[Any]]) -> Iterator[Listing]:
    is_confidential, opaque = LAYOUTS[sort].is_confidential, dict[str, str]()
    plain = LAYOUTS[sort].sort.value
    for pk, key, _ in listings:
        listing = Listing(pk, plain, *key.split("/"))
        if is_confidential:
            listing = listing._replace(party=opaque.setdefault(listing.party, str(len(opaque) + 1)), site=str(pk))
        yield listing


def out_of_course(sorts: Collection[str], cutoff: datetime) -> QuerySet[Batch]:
    """The batches whose place in a freeze rests on a decision: amendments, and files that missed its cut-off."""
    return Batch.objects.filter(Q(intake=None) | Q(at__gt=cutoff), sort__in=sorts)


def in_force(sorts: Collection[str], cutoff: datetime) -> Batches:
    """An amendment counts unless it is rejected, and a late file only once it is admitted."""
    hidden = out_of_course(sorts, cutoff).filter(Q(decision__accepted=False) | Q(intake__isnull=False, decision=None))
    return Batches(list(hidden.values_list("pk", flat=True)), only=False)
