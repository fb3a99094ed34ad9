"""Freezes as the desk sees them. These read stored versions, and work nothing out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import Q, QuerySet

from assessor.engine.postings import Account, Finding
from assessor.markets.access import Right, reports_for
from assessor.markets.models import Market
from assessor.people.models import User
from deals.postings.models import Batch, Listing, Posting
from deals.postings.names import code_for
from deals.postings.queries import Line
from deals.postings.readers import freeze_markets
from publishing.assessments import queries as assessments
from publishing.assessments.freezes import Frozen, account_in, signed_postings
from publishing.assessments.models import Assessment, Figures, Version
from publishing.assessments.snapshots import require_evidence


def markets(user: User, right: Right) -> list[Market]:
    granted = set(reports_for(user, right).values_list("pk", flat=True))
    return [market for market in freeze_markets() if market.report_id in granted]


def freezes(user: User) -> QuerySet[Assessment]:
    return assessments.assessments(user).filter(market__in=list(freeze_markets()))


@dataclass(frozen=True)
class Exceptional:
    finding: Finding
    line: Line | None  # the posting, if it is about one


class Signed:
    """What a version's snapshot says of its postings."""

    def __init__(self, version: int | None) -> None:
        self._stored: dict[str, Any] = signed_postings(version) or {}
        if version and not self._stored:
            require_evidence([Version.objects.get(pk=version)])

    def __bool__(self) -> bool:
        return bool(self._stored)

    @cached_property
    def account(self) -> Account:
        return account_in(self._stored)

    @cached_property
    def frozen(self) -> Frozen:
        return Frozen.from_json(self._stored)

    @property
    def withheld(self) -> list[str]:
        return [period for period, _ in self._stored["withheld"]]

    @property
    def concerns(self) -> list[tuple[str, int]]:
        return list(Counter(each.concern for each in self.account.findings).items())

    def amendments(self) -> QuerySet[Batch]:
        return self._batches().filter(pk__in=self.frozen.visible.ids, intake=None)

    def admitted(self) -> QuerySet[Batch]:
        return self._batches().filter(pk__in=self.frozen.visible.ids, intake__isnull=False, at__gt=self.frozen.cutoff)

    def missed(self) -> QuerySet[Batch]:
        """Files that came too late for it, and that no supervisor has decided."""
        reaches = Q(pk__in=[])
        for span in self.frozen.spans:
            reaches |= Q(sort=span.sort, first__lte=span.end)
        return self._batches().filter(reaches, intake__isnull=False, at__gt=self.frozen.cutoff, decision=None)

    def with_postings(self, findings: Sequence[Finding]) -> list[Exceptional]:
        rows = Posting.objects.filter(
            listing__in={each.listing for each in findings if each.listing},
            effective__in={each.effective for each in findings if each.effective},
            batch__in=self.frozen.visible.ids,
        ).select_related("listing", "batch")
        lines: dict[object, Line] = {
            (row.listing_id, row.effective): Line.of_row(row) for row in rows.order_by("batch")
        }
        return [Exceptional(each, lines.get((each.listing, each.effective))) for each in findings]

    def behind(self, price: Figures, most: int) -> list[Line]:
        """The newest posting of each listing for the place and product that the symbol names."""
        parts, found = set(price.period.split("-")), []
        for posting, *_ in self.frozen.selection.histories:
            codes = posting.listing
            names = {codes.place or codes.party, codes.product} - {""}
            if names <= parts and (not codes.basis or (codes.basis == "net") == ("NET" in parts)):
                found.append(posting)
        listings = Listing.objects.in_bulk(each.listing.id for each in found[:most])
        return [
            Line(listings[each.listing.id], each.effective, each.value, sorted(each.tags), dict(each.details))
            for each in found[:most]
        ]

    @staticmethod
    def _batches() -> QuerySet[Batch]:
        return Batch.objects.select_related("by", "decision__by", "intake__file", "amends").order_by("pk")


def matching(rows: QuerySet[Any], words: str) -> QuerySet[Any]:
    """Results or prices whose symbols have all these words."""
    for word in words.replace("-", " ").split():
        rows = rows.filter(symbol__contains=word.upper() if "." in word and word[0].isalpha() else code_for(word))
    return rows
