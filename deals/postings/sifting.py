"""How a file's postings stand against each other and the record."""

import re
from array import array
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import compress, count, repeat
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from django.db import connection

from assessor.audit.faults import streamed
from assessor.engine.postings import Sort
from assessor.tables.vectors import as_integers, as_vector, different, integers
from deals.postings.grouped import Column
from deals.postings.models import Batch, Listing
from deals.postings.names import PARTS, Name, key_of
from deals.postings.reading import Cargo
from deals.postings.rows import Saying, Who

_SITE = PARTS.index("site")
_DRESSED_ID = re.compile(r"\d+[.,]0|\d{1,3}([.,]\d{3})+")

# An editor's amendments are passed over, so that a supplier's file sent twice does not undo them.
_ON_RECORD = """
    SELECT DISTINCT ON (listing_id, effective) listing_id, effective, batch_id, value, tags, details
    FROM postings_posting WHERE listing_id = ANY (%s) AND effective BETWEEN %s AND %s AND batch_id = ANY (%s)
    ORDER BY listing_id DESC, effective DESC, batch_id DESC
"""


@dataclass
class Plan:
    """What is to be stored. Listings are ranked as their ids are or will be, and `order` follows rank and time."""

    cargo: Cargo
    ids: list[int]  # of the listings on record, by rank
    new_listings: dict[str, Who]  # by key; they take the ranks after those
    ranks: list[int]  # for each of the cargo's different `who`
    order: "array[int]" = field(default_factory=integers)  # places in the cargo
    replaces: dict[int, tuple[int, Saying]] = field(default_factory=dict)  # by place: the batch, and what it said
    known: int = 0
    repeats: int = 0
    faults: dict[int, dict[str, str]] = field(default_factory=dict)

    def saying(self, place: int) -> Saying:
        saying: Saying = self.cargo.says.values[self.cargo.says.places[place]]
        return saying

    def among(self, column: Column) -> list[Any]:
        """The values of one of the cargo's columns that are to be stored."""
        return [column.values[at] for at in different(as_vector(column.places).take(as_vector(self.order)))]


def plan(cargo: Cargo) -> Plan:
    found = _ranked(cargo)
    moments = sorted({cargo.when.values[place] for place in different(as_vector(cargo.when.places))})
    steps = {moment: step for step, moment in enumerate(moments)}
    starts = pc.multiply(pa.array(found.ranks, pa.int64()), len(steps)).take(as_vector(cargo.who.places))
    offsets = pa.array([steps.get(each, 0) for each in cargo.when.values]).take(as_vector(cargo.when.places))
    unsorted = pc.add(starts, offsets)
    sorting = pc.sort_indices(unsorted)
    in_order, order = unsorted.take(sorting), as_integers(sorting)
    keys = memoryview(in_order.buffers()[1]).cast("q")[: len(order)]
    wanted = bytearray(b"\1") * len(order)
    for at in as_integers(pc.indices_nonzero(pc.equal(in_order[:-1], in_order[1:]))):
        _note_repeat(found, order[bisect_left(keys, keys[at])], order[at + 1])
        wanted[at + 1] = 0
    for rank, moment, batch, saying in _on_record(found, moments):
        if moment in steps and (at := bisect_left(keys, key := rank * len(steps) + steps[moment])) < len(keys):
            if keys[at] == key and saying == found.saying(order[at]):
                wanted[at], found.known = 0, found.known + 1
            elif keys[at] == key:
                found.replaces[order[at]] = (batch, saying)
    found.order = integers(compress(order, wanted)) if 0 in wanted else order
    return found


def _ranked(cargo: Cargo) -> Plan:
    """A new listing takes its spelling from its first row."""
    whos, keys, arriving = cargo.who.values, [""] * len(cargo.who.values), dict[str, Who]()
    for at in different(as_vector(cargo.who.places)):
        keys[at] = key_of(whos[at])
        arriving.setdefault(keys[at], whos[at])
    listed = Listing.objects.filter(sort=cargo.layout.pool)
    if len(arriving) < 5000:
        listed = listed.filter(key__in=list(arriving))
    ids = {key: pk for key, pk in listed.order_by("pk").values_list("key", "pk") if key in arriving}
    for key in ids:
        del arriving[key]
    ranks = dict(zip((*ids, *arriving), count()))
    return Plan(cargo, list(ids.values()), arriving, list(map(ranks.get, keys, repeat(0))))


def _note_repeat(found: Plan, first: int, again: int) -> None:
    if found.saying(first) == found.saying(again):
        found.repeats += 1
        return
    earlier, later = sorted((found.cargo.rows[first], found.cargo.rows[again]))
    cause = f"Row {earlier} says something else for the same names and time."
    found.faults.setdefault(later, {})[found.cargo.value_field(again)] = cause


def _on_record(found: Plan, moments: Sequence[datetime]) -> Iterator[tuple[int, datetime, int, Saying]]:
    files = Batch.objects.filter(sort=found.cargo.layout.pool, intake__isnull=False)
    batches = list(files.filter(first__lte=moments[-1], last__gte=moments[0]).values_list("pk", flat=True))
    if batches and found.ids:
        ranks = {pk: rank for rank, pk in enumerate(found.ids)}
        for listing, moment, batch, *said in streamed(_ON_RECORD, [found.ids, moments[0], moments[-1], batches]):
            yield ranks[listing], moment, batch, Saying._make(said)


def new_names(found: Plan) -> dict[str, list[str]]:
    """By field. A misspelt one would start a city of its own, or count a supplier twice. A first file has none."""
    layout, names = found.cargo.layout, {}
    if not found.new_listings or layout.is_register:
        return {}
    watched = ("place", "product", "party", *(["site"] if layout.sort is Sort.RACK else []))
    for part in (part for part in watched if part in layout.names):
        with connection.cursor() as cursor:
            sql = "SELECT DISTINCT split_part(key, '/', %s) FROM postings_listing WHERE sort = %s"
            cursor.execute(sql, [(at := PARTS.index(part)) + 1, layout.pool])
            known = {code for (code,) in cursor.fetchall()}
        arriving = {who[at].code: who[at].text for who in found.new_listings.values()} if known else {}
        if unknown := [text for code, text in arriving.items() if code and code not in known]:
            names[layout.names[part].name] = unknown
    if "site" in layout.names and "site" not in watched and (twins := _renumbered_sites(found)):
        names[layout.names["site"].name] = twins
    return names


def _renumbered_sites(found: Plan) -> list[str]:
    """New stations are too many to ask about. But a spreadsheet turns 1004 into 1004.0, which would count twice."""
    plain = {}
    for who in found.new_listings.values():
        if _DRESSED_ID.fullmatch(text := who[_SITE].text):
            number = re.sub(r"[.,]0$|[.,]", "", text)
            plain[key_of([*who[:_SITE], Name(number, number), *who[_SITE + 1 :]])] = f"{text}, beside {number}"
    known = Listing.objects.filter(sort=found.cargo.layout.pool, key__in=list(plain)).values_list("key", flat=True)
    return sorted({plain[key] for key in known})
