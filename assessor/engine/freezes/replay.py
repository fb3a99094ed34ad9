"""Working a freeze out again from plain records, with no database."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from assessor.engine.almanac import Almanac
from assessor.engine.assess import assess
from assessor.engine.facts import Adjustment, Facts
from assessor.engine.methodology import Methodology
from assessor.engine.postings import Listing, Posted, Posting
from assessor.engine.prices import FIGURES, KnownPrice, MemoryBook
from assessor.engine.results import Outcome

Json = Mapping[str, Any]


def replay_freeze(snapshot: Json, methodology: Json, rows: Iterable[Json]) -> Outcome:
    """From a version's snapshot, its methodology's document, and its postings as `as_row` writes them, in any order."""
    signed, closed_at = snapshot["postings"], snapshot["closed_at"]
    histories: dict[int, list[Posting]] = defaultdict(list)
    for posting in sorted(map(_posting, rows), key=lambda each: each.effective, reverse=True):
        histories[posting.listing.id].append(posting)
    facts = Facts(
        methodology=Methodology.model_validate(methodology),
        date=date.fromisoformat(snapshot["date"]),
        closed_at=datetime.fromisoformat(closed_at) if closed_at else None,
        adjustments=tuple(
            Adjustment(period=period, reason=reason, not_assessed=True) for period, reason in signed["withheld"]
        ),
        posted=Posted([histories[key] for key in sorted(histories)], tuple(signed["published"])),
    )
    book = MemoryBook(_price(each["price"]) for each in snapshot["prices"])
    return assess(facts, book, Almanac.recorded(snapshot["almanac"]))


def as_row(posting: Posting) -> dict[str, Any]:
    return {
        "listing": posting.listing._asdict(),
        "effective": posting.effective.isoformat(),
        "value": None if posting.value is None else format(posting.value, "f"),
        "tags": sorted(posting.tags),
        "details": dict(posting.details),
    }


def _posting(row: Json) -> Posting:
    value = None if row["value"] is None else Decimal(row["value"])
    effective = datetime.fromisoformat(row["effective"])
    return Posting(Listing(**row["listing"]), effective, value, frozenset(row["tags"]), row["details"])


def _price(signed: Json) -> KnownPrice:
    typed: dict[str, Any] = {name: Decimal(signed[name]) for name in FIGURES if name in signed}
    typed |= {
        name: date.fromisoformat(signed[name]) for name in ("date", "delivery_start", "delivery_end") if name in signed
    }
    return KnownPrice(**{**signed, **typed})
