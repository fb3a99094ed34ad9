"""Postings as each person may see them. Pages and the API share these."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import Http404

from assessor import clock
from assessor.engine.freezes.gravity import Scale
from assessor.engine.postings import Sort, Span, Tag
from assessor.markets.access import Right, spans_for
from assessor.people.models import User
from deals.postings.layouts import LAYOUTS, Layout
from deals.postings.models import Batch, Listing, Posting
from deals.postings.names import LONGEST, code_for, shortened
from deals.postings.readers import readers_of, sorts_for, zone_of
from deals.postings.selection import Batches, rows_in

PUBLIC = (Sort.RACK, Sort.CRUDE)
"""Suppliers post these in public, under their own names."""


@dataclass(frozen=True)
class Line:
    listing: Listing
    effective: datetime
    value: Decimal | None
    tags: list[str]
    details: dict[str, str]
    batch: Batch | None = None  # for the desk only

    @classmethod
    def of(cls, listing: Listing, effective: datetime, value: Decimal | None, tags: str, details: str) -> "Line":
        return cls(listing, effective, value, tags.split(), json.loads(details or "{}"))

    @classmethod
    def of_row(cls, row: Posting) -> "Line":
        return cls(row.listing, row.effective, row.value, row.tags.split(), json.loads(row.details or "{}"), row.batch)

    @property
    def is_embargoed(self) -> bool:
        return self.effective > clock.now()

    def at_gravity(self, gravity: Decimal | None) -> Decimal | None:
        """Without a scale there is no telling, except at the gravity that was posted."""
        if gravity is None or self.value is None:
            return None
        if "scale" in self.details:
            return self.value - Scale.parse(self.details["scale"]).deduction(gravity)
        return self.value if "gravity" in self.details and Decimal(self.details["gravity"]) == gravity else None


class Sight:
    """What one person may see of one sort. Off the desk, that is public postings once they have taken effect."""

    def __init__(self, user: User, sort: str) -> None:
        self.is_desk = sort in sorts_for(user, Right.DESK)
        if not self.is_desk and not (sort in sorts_for(user, Right.PRICES) and LAYOUTS[sort].sort in PUBLIC):
            raise Http404
        self._first, self._last = (None, None) if self.is_desk else _moments_taken(user, sort)
        self.layout: Layout = LAYOUTS[sort]
        unsettled = Q(decision__accepted=False) | (Q() if self.is_desk else Q(decision=None))
        hidden = Batch.objects.filter(unsettled, sort=sort, intake=None)
        self.batches = Batches(list(hidden.values_list("pk", flat=True)), only=False)

    def listings(self, words: str = "", place: str = "") -> QuerySet[Listing]:
        found = Listing.objects.filter(sort=self.layout.pool)
        if place:
            found = found.filter(key__startswith=f"{shortened(code_for(place), LONGEST['place'])}/")
        for word in words.split():
            # A long name is only partly in its code.
            written = Q(place__icontains=word) | Q(product__icontains=word) | Q(site__icontains=word)
            found = found.filter(Q(key__icontains=code_for(word)) | written | Q(party__icontains=word))
        if not self.is_desk:  # even that a supplier is about to post is embargoed
            found = found.filter(Exists(Posting.objects.filter(listing=OuterRef("pk"), effective__lte=clock.now())))
        return found.order_by("key")

    def until(self, at: datetime | None) -> datetime:
        moment = at or clock.now()
        return moment if self.is_desk else min(max(moment, self._first or moment), self._last or moment, clock.now())

    def sees_before(self, moment: datetime) -> bool:
        """Whether what stood just before then falls in the person's dates."""
        return self._first is None or self._first < moment

    def standing(self, listings: Sequence[Listing], at: datetime | None = None) -> dict[int, Line]:
        by_id, span = {each.pk: each for each in listings}, Span(self.layout.pool, self.until(at), self.until(at))
        rows = rows_in(span, self.batches, "p.effective, p.value, p.tags, p.details", by_id)
        lines = (Line.of(by_id[pk], *cells) for pk, *cells in reversed(rows))
        return {line.listing.pk: line for line in lines if Tag.VOID not in line.tags}

    def coming(self, listings: Sequence[Listing]) -> dict[int, Line]:
        """Each one's next embargoed posting."""
        rows = self._rows().filter(listing__in=listings if self.is_desk else (), effective__gt=clock.now())
        return {row.listing_id: Line.of_row(row) for row in rows.order_by("-effective", "batch")}

    def history(self, listing: Listing) -> QuerySet[Posting]:
        """The desk sees every revision. Others see the last of each posting that has taken effect."""
        if self.is_desk:
            rows = Posting.objects.filter(listing=listing).select_related("listing", "batch__by", "batch__decision")
        else:
            rows = self._rows().filter(listing=listing, effective__lte=self.until(None))
            rows = rows.filter(effective__gte=self._first) if self._first else rows
            rows = rows.filter(~Exists(rows.filter(effective=OuterRef("effective"), batch__gt=OuterRef("batch"))))
        return rows.order_by("-effective", "-batch")

    def _rows(self) -> QuerySet[Posting]:
        return Posting.objects.exclude(batch__in=self.batches.ids).select_related("listing", "batch")


def _moments_taken(user: User, sort: str) -> tuple[datetime | None, datetime | None]:
    """From the first to the last date for which the person takes a report that reads the sort."""
    readers, spans = readers_of(sort), spans_for(user)
    firsts, lasts = zip(*(spans[each.report_id] for each in readers if each.report_id in spans), strict=True)
    if min(firsts) > clock.today(zone := zone_of(readers)):
        raise Http404
    return (
        None if date.min in firsts else datetime.combine(min(firsts), time.min, zone),
        None if date.max in lasts else datetime.combine(max(lasts), time.max, zone),
    )


def batches(user: User) -> QuerySet[Batch]:
    found = Batch.objects.filter(sort__in=sorts_for(user, Right.DESK))
    return found.select_related("by", "decision__by", "intake__file", "amends").order_by("-pk")


def waiting(user: User) -> QuerySet[Batch]:
    """Amendments and late files that no supervisor has decided."""
    return batches(user).filter(Q(intake=None) | Q(late=True), decision=None)


def rows_of(batch: Batch) -> QuerySet[Posting]:
    return Posting.objects.filter(batch=batch).select_related("listing", "batch").order_by("row", "listing")


def lines(rows: Iterable[Posting]) -> list[Line]:
    return [Line.of_row(row) for row in rows]
