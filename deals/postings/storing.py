"""Writing a batch through COPY. It runs inside an action that holds the readers' locks and writes the trail."""

import secrets
from collections.abc import Iterable, Iterator, Sequence
from hashlib import sha256
from itertools import islice

from django.db import connection

from assessor.audit.copying import next_keys
from assessor.canonical import spell
from deals.postings import seals
from deals.postings.models import Batch, Listing, Posting
from deals.postings.sifting import Plan

_CHUNK = 2000
_WORTH_ANALYSING = 50_000


def store(batch: Batch, postings: Iterable[list[str]], listings: Iterable[list[str]] = ()) -> None:
    """The batch goes in last, since it holds the digest of the others. They come as chunks of lines."""
    [batch.pk], whole = next_keys(Batch, 1), sha256()
    tables = ((Listing, seals.LISTING_COLUMNS, listings), (Posting, seals.POSTING_COLUMNS, postings))
    with connection.cursor() as cursor:
        for model, columns, chunks in tables:
            with cursor.copy(f"COPY {model._meta.db_table} ({columns}, batch_id, seal) FROM STDIN") as copy:
                for lines in chunks:
                    sealed, between = [sha256(line.encode()).hexdigest() for line in lines], f"\t{batch.pk}\t"
                    whole.update("".join(sealed).encode())
                    copy.write("\n".join(map(between.join, zip(lines, sealed, strict=True))) + "\n")
        if batch.count >= _WORTH_ANALYSING:  # a freeze may follow before autovacuum does
            cursor.execute("ANALYZE postings_listing (id, sort), postings_posting (listing_id, effective, batch_id)")
    batch.digest = whole.hexdigest()
    batch.save()


def store_plan(batch: Batch, plan: Plan) -> None:
    new_ids = sorted(next_keys(Listing, len(plan.new_listings)))
    store(batch, _posting_lines(plan, [*plan.ids, *new_ids]), _listing_lines(plan, new_ids))


def salts(count: int) -> list[str]:
    return secrets.token_bytes(16 * count).hex(" ", 16).split()


def _listing_lines(plan: Plan, ids: Sequence[int]) -> Iterator[list[str]]:
    sort, listings = plan.cargo.layout.sort, zip(ids, plan.new_listings.items(), strict=True)
    while chunk := list(islice(listings, _CHUNK)):
        yield [
            seals.listing_line(pk, sort, key, who[0].text, who[1].text, who[2].text, who[3].text, salt)
            for (pk, (key, who)), salt in zip(chunk, salts(len(chunk)), strict=True)
        ]


def _posting_lines(plan: Plan, ids: Sequence[int]) -> Iterator[list[str]]:
    """`seals.posting_line`, with each different cell spelt only once."""
    cargo = plan.cargo
    listings = [str(ids[rank]) for rank in plan.ranks]
    moments = [spell(each) if each else "" for each in cargo.when.values]
    sayings = [seals.saying_cells(*each) if each else "" for each in cargo.says.values]
    rows, who, when, says = cargo.rows, cargo.who.places, cargo.when.places, cargo.says.places
    for start in range(0, len(plan.order), _CHUNK):
        chunk = plan.order[start : start + _CHUNK]
        yield [
            f"{listings[who[at]]}\t{moments[when[at]]}\t{rows[at]}\t{sayings[says[at]]}\t{salt}"
            for at, salt in zip(chunk, salts(len(chunk)), strict=True)
        ]
