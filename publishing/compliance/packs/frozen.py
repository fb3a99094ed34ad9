"""The postings that a freeze read, into a pack and out again."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any

from deals.postings import seals
from deals.postings.layouts import LAYOUTS
from deals.postings.models import Listing
from deals.postings.selection import READ, Fetched, Selection, assemble, rows_in
from publishing.assessments.freezes import Frozen

_PARTY, _SITE = 2, 3  # among the parts of a key


def name_for(version: int) -> str:
    return f"postings/{version}.json"


def as_read(frozen: Frozen, masked: bool) -> list[dict[str, Any]]:
    """A posting is its listing's id, time, value, tags, details, batch, seal, row and salt."""
    spans = []
    for span in frozen.spans:
        rows = rows_in(span, frozen.visible, f'{READ}, p."row", {seals.SALT}')
        found = Listing.objects.filter(pk__in={row[0] for row in rows}).order_by("pk")
        listings = list(found.values("seal", *seals.LISTING_COLUMNS.split(", ")))
        if masked and LAYOUTS[span.sort].is_confidential:
            listings = list(_without_names(listings))
        spans.append({"sort": span.sort, "listings": listings, "postings": rows})
    return spans


def _without_names(listings: list[Any]) -> Iterator[Any]:
    parties: dict[str, str] = {}
    for listing in listings:
        parts = listing["key"].split("/")
        parts[_PARTY], parts[_SITE] = parties.setdefault(parts[_PARTY], str(len(parties) + 1)), str(listing["id"])
        yield {"id": listing["id"], "key": "/".join(parts), "seal": listing["seal"]}


def selection_of(spans: list[dict[str, Any]]) -> Selection:
    return assemble(
        Fetched(span["sort"], [(it["id"], it["key"], it["seal"]) for it in span["listings"]], list(_typed(span)))
        for span in spans
    )


def is_sealed(spans: list[dict[str, Any]]) -> bool:
    """Whether each listing and posting matches its seal, as far as masking lets that be told."""
    names = seals.LISTING_COLUMNS.split(", ")
    listings = (each for span in spans for each in span["listings"] if "salt" in each)
    return all(
        seals.seal_of(seals.listing_line(*(it[name] for name in names))) == it["seal"] for it in listings
    ) and all(
        seals.seal_of(seals.posting_line(listing, effective, row, value, tags, details, salt)) == seal
        for span in spans
        for listing, effective, value, tags, details, _, seal, row, salt in _typed(span)
    )


def _typed(span: dict[str, Any]) -> Iterator[tuple[Any, ...]]:
    for listing, effective, value, *rest in span["postings"]:
        yield listing, datetime.fromisoformat(effective), None if value is None else Decimal(value), *rest
